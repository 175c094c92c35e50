"""Code actions: one assist to a file."""
