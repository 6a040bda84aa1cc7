"""Optimisers on plain arrays."""
