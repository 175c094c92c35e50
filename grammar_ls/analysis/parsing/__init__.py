"""Run a grammar on an input. `parser.Parser` is the way in."""
