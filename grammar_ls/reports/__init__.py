"""What `analyze`, `check`, `parse`, `why`, `sentences` and the panel show."""
