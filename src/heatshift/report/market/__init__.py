"""The report of a market file."""
