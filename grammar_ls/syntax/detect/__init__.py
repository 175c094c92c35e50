"""Guessing the notation, by the votes of lines and of rules."""
