"""`notation` and `skipped-text`: the file may not have been read as its author meant."""

from collections.abc import Iterator

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.findings import Code, Finding, Fix, Place
from grammar_ls.syntax.close_guesses import signs_read_by
from grammar_ls.text.edits import Span

NOTATION = Code(
    "notation",
    "information",
    summary="The notation is in doubt.",
    explanation="The file can be read in more than one way, and the guess between them was close.",
    details="It may be a [guess](notations.md) for the whole file, or a [doubtful "
    "reading](notations.md#doubtful-readings) of one rule.",
    advice="Settle it with the setting that the message names, in a `grammar-ls:` comment or in "
    "grammar-ls.toml.",
    example="program ::= { statement }\nstatement ::= go",
)
SKIPPED_TEXT = Code(
    "skipped-text",
    "information",
    summary="A line that looks like a rule is skipped.",
    explanation="The line is taken for prose between the rules, so the analysis does not see it.",
    advice="Start a rule with its name and the file's operator, or make the line a comment.",
    example='<list> ::= "a" <rest>\nor <list> ::= "b"\n<rest> ::= "c"',
)

_READINGS = {
    "parens": "`( )` is read as grouping",
    "brackets": "`[ ]` is read as an option",
    "braces": "`{ }` is read as repetition",
    "terminator": "`;` is read as the end of a rule",
    "postfix": "`* + ?` right after a symbol is read as repetition",
}


def check_doubts(grammar: Grammar) -> Iterator[Finding]:
    for block in grammar.noted_blocks:
        for doubt in grammar.doubts_in(block):
            place = Place.of(block, doubt)
            edits = () if doubt.replacement is None else ((place, doubt.replacement),)
            fixes = (Fix(doubt.fix, edits, doubt.setting),) if doubt.fix else ()
            code = SKIPPED_TEXT if doubt.is_skipped else NOTATION
            rule = block.written_rule.head.name if block.written_rule else None
            yield Finding(code, doubt.message, place, rule, fixes=fixes)


def check_close_guesses(grammar: Grammar) -> Iterator[Finding]:
    tree = grammar.tree
    for setting in tree.notation.doubts:
        key = setting.partition("=")[0]
        if key in tree.overrides or not (first := next(signs_read_by(tree, key), None)):
            continue
        if setting == "braces=repeat":
            title = "Read them as repetition"
            message = (
                "`{ }` is read as terminals in this file, though one rule suggests "
                f"repetition. For that, write `grammar-ls: {setting}` in a comment."
            )
        else:
            title = "Read them as terminals"
            message = (
                f"{_READINGS[key]} in this file. "
                f"If these are terminals, write `grammar-ls: {setting}` in a comment."
            )
        current = f"{key}={getattr(tree.notation, key)}"
        fixes = (Fix(title, setting=setting), Fix("Keep this reading", setting=current))
        block, span = first
        yield Finding(NOTATION, message, Place(block, *span), fixes=fixes)


def check_redefinitions(grammar: Grammar) -> Iterator[Finding]:
    notation = grammar.tree.notation
    if not notation.tool.keeps_last_definition or notation.restates:
        return
    for name, definitions in grammar.definitions.items():
        for block, rule in definitions[1:]:
            message = (
                f"`{name}` is defined twice. Both are read here, but {notation.format.title} keeps "
                "only the last. Join the two with `|`, or remove one."
            )
            yield Finding(NOTATION, message, Place.of(block, rule.head), name, severity="warning")


def skipped_fence(span: Span) -> Finding:
    message = "This fence is skipped: most of the document's grammar is in another format."
    return Finding(SKIPPED_TEXT, message, Place(None, *span))
