"""Many runs: compare, sweep, size, sensitivity, national integration."""
