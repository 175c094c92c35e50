"""`limit` and `unsupported-format`: what is left unanalysed or unshown, and why."""

from collections.abc import Iterator, Sequence

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.display import counted
from grammar_ls.ide.findings import SEVERITIES, Code, Diagnostic, Finding, Place
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import line_end

UNSUPPORTED_FORMAT = Code(
    "unsupported-format",
    "warning",
    summary="The file is in a format that is not read.",
    explanation="It belongs to a parser generator whose notation would be misread as BNF.",
    details="See [the list](notations.md#formats-that-are-not-read).",
    advice="Leave the file out, or set `family` to read it anyway.",
    example="PARSER_BEGIN(Example)",
    example_suffix=".jj",
)
LIMIT = Code(
    "limit",
    "error",
    summary="A limit was reached.",
    explanation="The file is too large to analyse, or has more findings than are shown.",
    details="It is a warning if only the tokens are past a [limit](limits.md), and information if "
    "an LR table is too large or findings are left out.",
    advice="Split the grammar. If findings were left out, raise the `max-diagnostics` setting.",
    example="# grammar-ls: max-diagnostics=1\n<pair> ::= <left> <right>",
)


def too_large(limit: str) -> Finding:
    return Finding(LIMIT, f"This file is not analysed: {limit}.", Place(None, 0, 0))


def unsupported(message: str, text: str) -> Finding:
    return Finding(UNSUPPORTED_FORMAT, message, Place(None, 0, line_end(text, 0)))


def check_lexer_limit(grammar: Grammar) -> Iterator[Finding]:
    if not grammar.tokens.stated and (limit := grammar.tokens.limit):
        block, rule = grammar.definitions[limit.rule][0]
        message = (
            f"No lexer can be built: {limit.cause}, which is the limit. "
            "So the grammar is analysed over symbols, and no input is parsed."
        )
        yield Finding(LIMIT, message, Place.of(block, rule.head), severity="warning")


def capped(diagnostics: Sequence[Diagnostic], limit: int) -> Sequence[Diagnostic]:
    """The `limit` most severe in their order, after a note that says how many were left out."""
    if len(diagnostics) <= limit:
        return diagnostics
    by_severity = sorted(
        range(len(diagnostics)), key=lambda i: SEVERITIES.index(diagnostics[i].severity)
    )
    more = len(diagnostics) - limit
    are, them = ("is", "it") if more == 1 else ("are", "them")
    message = (
        f"{counted(more, 'more diagnostic')} {are} left out. "
        f"Set `max-diagnostics` above {limit:,} to see {them}."
    )
    note = Diagnostic(Span(0, 0), "information", Finding(LIMIT, message, Place(None, 0, 0)))
    return [note, *(diagnostics[index] for index in sorted(by_severity[:limit]))]
