"""Where a grammar stands among LR(0), SLR(1), LALR(1) and LR(1). No LR parser is ever run."""
