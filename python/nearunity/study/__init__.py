"""Monte Carlo studies, and the replication of the papers' tables."""
