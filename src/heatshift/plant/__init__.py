"""What really happens in a step."""
