"""Heat and electricity demand."""
