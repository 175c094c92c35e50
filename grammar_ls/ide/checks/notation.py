"""`notation` and `skipped-text`: the file may not have been read as its author meant."""

from collections.abc import Iterator

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.findings import Code, Finding, Fix, Place
from grammar_ls.syntax.scan.tokens import Kind
from grammar_ls.text.edits import Span

NOTATION = Code(
    "notation",
    "information",
    summary="The notation is in doubt.",
    explanation="A [guess](notations.md) about the notation was close, or one rule has a "
    "[doubtful reading](notations.md#doubtful-readings).",
    advice="Use the quick fix, or write the setting that the message names in a `grammar-ls:` "
    "comment or in `grammar-ls.toml`.",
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

_DOUBTS = {
    "parens": ("(", "`( )` is read as grouping"),
    "brackets": ("[", "`[ ]` is read as an option"),
    "braces": ("{", "`{ }` is read as repetition"),
    "terminator": (";", "`;` is read as the end of a rule"),
    "postfix": ("*+?", "`* + ?` right after a symbol is read as repetition"),
}


def check_doubts(grammar: Grammar) -> Iterator[Finding]:
    for block in grammar.noted_blocks:
        for doubt in grammar.doubts_in(block):
            place = Place.of(block, doubt)
            edits = () if doubt.replacement is None else ((place, doubt.replacement),)
            fixes = (Fix(doubt.fix, edits, doubt.setting),) if doubt.fix else ()
            code = SKIPPED_TEXT if doubt.is_skipped else NOTATION
            rule = block.rules[0].head.name if block.chunk.body else None
            yield Finding(code, doubt.message, place, rule, fixes=fixes)


def check_notation(grammar: Grammar) -> Iterator[Finding]:
    tree = grammar.tree
    for setting in tree.notation.doubts:
        key = setting.partition("=")[0]
        if key in tree.overrides:
            continue
        signs, reading = _DOUBTS[key]
        for block in tree.blocks:
            tokens = block.chunk.tokens[block.chunk.body :] if block.chunk.body else ()
            found = (t for t in tokens if t.kind is Kind.PUNCTUATION and t.text in signs)
            if token := next((t for t in found if key != "postfix" or not t.gap), None):
                current = f"{key}={getattr(tree.notation, key)}"
                message = (
                    f"{reading} in this file. "
                    f"If these are terminals, write `grammar-ls: {setting}` in a comment."
                )
                title = "Read them as terminals"
                if setting == "braces=repeat":
                    title = "Read them as repetition"
                    message = (
                        "`{ }` is read as terminals in this file, though one rule suggests "
                        f"repetition. For that, write `grammar-ls: {setting}` in a comment."
                    )
                fixes = (
                    Fix(title, setting=setting),
                    Fix("Keep this reading", setting=current),
                )
                yield Finding(NOTATION, message, Place(block, token.start, token.end), fixes=fixes)
                break


def check_redefinitions(grammar: Grammar) -> Iterator[Finding]:
    format = grammar.tree.notation.format
    for name, found in grammar.definitions.items() if format.tool.keeps_last_definition else ():
        for block, rule in found[1:] if not grammar.tree.notation.restates else ():
            message = (
                f"`{name}` is defined twice. Both are read here, but {format.title} keeps only "
                "the last. Join the two with `|`, or remove one."
            )
            yield Finding(NOTATION, message, Place.of(block, rule.head), name, severity="warning")


def skipped_fence(span: Span) -> Finding:
    message = "This fence is skipped: most of the document's grammar is in another format."
    return Finding(SKIPPED_TEXT, message, Place(None, *span))
