"""`start-symbol` and `no-rules`: where the grammar starts."""

from collections.abc import Iterator

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.start import first_rule
from grammar_ls.ide.findings import Code, Finding, Fix, Place
from grammar_ls.syntax.directives import list_setting

START_SYMBOL = Code(
    "start-symbol",
    "information",
    summary="The start symbol was guessed.",
    explanation="The first rule was not taken as the start symbol. FOLLOW sets and reachability "
    "depend on this choice.",
    advice="Name the start symbol with the comment `grammar-ls: start=NAME`.",
    example="item -> id\nlist -> item list | ε\nprogram -> begin list end",
)
NO_RULES = Code(
    "no-rules",
    "warning",
    summary="The file has no rules.",
    explanation="The file has text, but nothing in it was read as a rule.",
    advice="Write each rule as a name, a definition sign such as `::=` or `->`, and its "
    "alternatives.",
    example="A list is made of items.",
)


def check_start(grammar: Grammar) -> Iterator[Finding]:
    tree = grammar.tree
    if grammar.start.reason in ("named", "widest"):
        block, rule = grammar.origin(grammar.cfg.starts[0]).definition
        first = first_rule(grammar, grammar.tokens)
        reason = (
            f" for its name, in place of the first rule, `{first.text}`."
            if grammar.start.reason == "named"
            else f": the first rule, `{first.text}`, reaches under half of the rules, "
            "and this one reaches the most."
        )
        message = f"`{rule.head.text}` is taken as the start symbol{reason}"
        fixes = tuple(
            Fix(
                f"Declare {head.text} as the start symbol",
                setting=list_setting("start", [head.name]),
            )
            for head in (rule.head, first)
        )
        yield Finding(
            START_SYMBOL, message, Place.of(block, rule.head), rule.head.name, fixes=fixes
        )
    elif grammar.start.reason == "first" and _lacks_start(grammar):
        block, rule = grammar.origin(grammar.cfg.starts[0]).definition
        title, tool = tree.notation.format.title, tree.notation.tool
        message = f"{title} starts at a rule named `{tool.start_name}`, and there is none."
        yield Finding(START_SYMBOL, message, Place.of(block, rule.head), rule.head.name)
    elif not grammar.rules and tree.blocks and tree.blocks[0].prose and not tree.blocks[0].problems:
        block = tree.blocks[0]
        token = block.chunk.tokens[0]
        message = "No rules found. A rule looks like `<name> ::= a b | c` or `Name -> a b | c`."
        yield Finding(NO_RULES, message, Place(block, token.start, token.end))


def _lacks_start(grammar: Grammar) -> bool:
    """A file with a reader of its own may be there to be imported, and a document has excerpts."""
    notation = grammar.tree.notation
    return notation.tool.needs_start_name and not notation.restates and bool(grammar.rules)
