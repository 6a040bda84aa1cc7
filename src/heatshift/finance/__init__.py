"""Pure money formulas."""
