"""What the user may say: frozen models, loading and error messages."""
