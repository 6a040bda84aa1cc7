"""Results as HTML, Excel and charts."""
