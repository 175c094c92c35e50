"""Gives the operators of an ambiguous rule precedence levels, one rule to a level."""
