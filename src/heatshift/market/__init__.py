"""Tariffs and the power system model."""
