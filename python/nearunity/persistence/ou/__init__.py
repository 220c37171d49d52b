"""The speed of mean reversion of an Ornstein-Uhlenbeck process."""
