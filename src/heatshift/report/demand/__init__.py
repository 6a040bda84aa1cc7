"""The reports of a demand and of a building stock."""
