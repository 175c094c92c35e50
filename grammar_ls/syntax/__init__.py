"""Text to tree and back: notation detection, lexing, parsing and printing."""
