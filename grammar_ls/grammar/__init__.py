"""The immutable, interned context-free grammar, and its lowering from the tree."""
