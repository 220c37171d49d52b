"""The autoregression: its mean terms, fits, order, dynamics and rolling windows."""
