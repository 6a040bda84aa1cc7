"""Pure formulas for heat pumps, sources, networks, tanks, sun and wind."""
