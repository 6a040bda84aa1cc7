"""One run: resolve the scenario to arrays, loop over control windows, price the flows."""
