"""Take a command, call the library, show the answer."""
