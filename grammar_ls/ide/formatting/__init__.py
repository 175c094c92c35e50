"""The formatter. It changes white space only; `formatter.format_edits` is the way in."""
