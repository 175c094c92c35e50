"""Shortest derivations, sentences and parse trees."""
