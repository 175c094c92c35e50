"""Cuts an input into lexemes.

Generated parsers carry copies of `lexemes`, `splitter` and `lexer`, so those import nothing of ours
but each other.
"""
