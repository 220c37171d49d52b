"""The local-to-unity limit laws: their simulation and their tables."""
