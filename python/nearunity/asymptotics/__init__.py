"""The local-to-unity limiting distributions: their simulation and their tables."""
