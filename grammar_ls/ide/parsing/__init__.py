"""The data behind `parse`, `sentences` and `generate`."""
