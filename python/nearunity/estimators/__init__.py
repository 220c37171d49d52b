"""Point estimators of α."""
