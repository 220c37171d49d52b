"""How an interval is computed: the protocols, the engine, test inversion and the methods."""
