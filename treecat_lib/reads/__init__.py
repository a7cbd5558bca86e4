"""Evidence from the isolate's own reads."""
