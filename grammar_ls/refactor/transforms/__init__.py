"""One transformation to a file. Each keeps the language."""
