"""The methods that simulate the law of their statistic."""
