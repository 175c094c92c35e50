"""Make LL(1)."""
