"""Parsers of inputs."""
