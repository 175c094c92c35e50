"""Pure functions of a context-free grammar."""
