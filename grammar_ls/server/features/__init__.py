"""One LSP feature to a file. Each has `register(server)`."""
