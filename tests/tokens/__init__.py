"""The lexical level: guessing it, lexing, and what rests on it."""
