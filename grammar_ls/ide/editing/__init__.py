"""Navigating and editing a grammar like code. One feature to a file."""
