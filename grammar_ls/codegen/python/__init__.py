"""Writes a plan as a Python module."""
