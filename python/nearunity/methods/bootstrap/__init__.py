"""The methods that simulate the distribution of their statistic."""
