"""The LSP adapter. The only package that imports pygls or lsprotocol."""
