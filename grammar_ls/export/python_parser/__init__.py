"""Writes a standalone recursive-descent parser in Python. `module.generate` is the way in."""
