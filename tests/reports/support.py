"""Helpers for the tests of analyze, why, parse, sentences and generate."""

import json
import sys
import types

from grammar_ls.codegen.generate import generate
from grammar_ls.reports.analyze.formats import render_analysis
from grammar_ls.reports.analyze.overview import Request
from tests.support import snapshot_of

EXPRESSION = "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | a\n"
NOT_STRONG = "S -> a A a a | b A b a\nA -> b | ε\n"
LIST = 'list ::= "(" [ item { "," item } ] ")"\nitem ::= "x"+ | list\n'


def analysis(text, output="text", **request):
    return render_analysis(snapshot_of(text), Request(**request), output)


def analysis_data(text, **request):
    return json.loads(analysis(text, "json", **request))


def loaded(code):
    """A generated parser as a module."""
    module = types.ModuleType("generated_parser")
    sys.modules[module.__name__] = module  # dataclasses look their module up.
    try:
        exec(compile(code, "parser.py", "exec"), module.__dict__)
    finally:
        del sys.modules[module.__name__]
    return module


def parser_of(text, **settings):
    return loaded(generate(snapshot_of(text, **settings), "test.bnf"))
