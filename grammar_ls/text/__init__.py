"""Offsets, lines, edits and files. Knows nothing of grammars."""
