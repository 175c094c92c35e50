"""The bundle's `__main__.py`. Run as `python -I -S FOLDER`, it sees no other packages."""

import sys

from grammar_ls.cli.main import main

sys.argv[1:] = ["--stdio"]  # The other commands need packages that the bundle leaves out.
main()
