"""The checks, one kind of finding to a file."""
