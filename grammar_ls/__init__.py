"""A language server and command line for grammars.

The interface is the `grammar-ls` command and its LSP server. Every Python module is private.
"""

__version__ = "0.1.0"
