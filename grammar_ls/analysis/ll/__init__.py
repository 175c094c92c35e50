"""LL(k): lookahead, tables and counterexamples."""
