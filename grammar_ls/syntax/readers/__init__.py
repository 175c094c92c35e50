"""Scanners and parsers for the formats that are too far from BNF to share those of the rest."""
