"""`parse`."""
