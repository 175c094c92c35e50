"""Settings, and the places that they come from."""
