"""A chunk to its rule."""
