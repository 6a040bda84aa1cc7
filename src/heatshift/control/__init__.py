"""Strategies: decide from forecasts and the plant's state."""
