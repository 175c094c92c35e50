- id: grammar-ls-check
  name: grammar-ls check
  description: Report syntax errors, conflicts and failed examples in grammars.
  entry: grammar-ls check
  language: python
  files: (?i)\.(bnf|ebnf|abnf|peg)$
- id: grammar-ls-format
  name: grammar-ls format
  description: Line up the rules, alternatives and comments of grammars.
  entry: grammar-ls format --write
  language: python
  files: (?i)\.(bnf|ebnf|abnf|peg)$
