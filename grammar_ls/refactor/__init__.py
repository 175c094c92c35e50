"""Transformations that keep the language: rules in, rules out."""
