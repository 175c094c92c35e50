"""A document snapshot and its features, as plain data with offsets."""
