"""The lexical level of a grammar: which rules are tokens, and what each token matches."""
