"""The data behind `analyze`, `why` and the panel, in the terms that the user wrote."""
