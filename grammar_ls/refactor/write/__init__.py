"""A draft to edits, in the file's own style."""
