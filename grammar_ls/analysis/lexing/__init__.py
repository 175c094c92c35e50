"""Cuts an input into lexemes.

Generated parsers carry copies of `lexemes`, `indentation` and one lexer's module, so those import
nothing else of ours.
"""
