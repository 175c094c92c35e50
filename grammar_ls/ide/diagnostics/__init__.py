"""From the findings of `checks` to the diagnostics that are shown."""
