"""`method`: the note for a file whose own tool is an LR parser generator."""

from collections.abc import Iterator

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.lr_options import declared_method
from grammar_ls.ide.findings import LR_METHODS, Code, Finding, Fix, Place

METHOD = Code(
    "method",
    "information",
    summary="The grammar may not be meant for an LL parser.",
    explanation="The file is in the format of an LR parser generator, but is checked as LL.",
    details="This applies to yacc, gocc and LBNF, if no [`method`](methods.md#method) is set.",
    advice="Write `grammar-ls: method=lalr`, or `method=ll` to keep the LL warnings, in a comment.",
    example="%token ID\n%%\nsum : sum '+' ID | ID ;",
    example_suffix=".y",
)


def check_method(grammar: Grammar) -> Iterator[Finding]:
    if not grammar.tree.notation.tool.lr_method:
        return
    method = declared_method(grammar)
    message = (
        f"This is checked as an LL grammar, but {grammar.tree.notation.format.title} grammars are "
        f"usually for an {LR_METHODS[method]} parser. With `method={method}` you get that "
        "parser's conflicts, and the LL findings become hints."
    )
    fixes = (
        Fix(f"Check as {LR_METHODS[method]} (method={method})", setting=f"method={method}"),
        Fix("Keep checking as LL (method=ll)", setting="method=ll"),
    )
    block, rule = grammar.origin(grammar.cfg.starts[0]).definition
    yield Finding(METHOD, message, Place.of(block, rule.head), fixes=fixes)
