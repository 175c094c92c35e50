"""Generated parsers: a plan that knows no target language, and a writer for each."""
