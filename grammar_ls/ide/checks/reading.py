"""Findings about how the file was read: syntax errors, close guesses, and the start symbol."""

from collections.abc import Iterator

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.start import first_rule
from grammar_ls.ide.config.settings import list_setting
from grammar_ls.ide.findings import Finding, Fix, Place, Related
from grammar_ls.syntax.linking import EXTENDS
from grammar_ls.syntax.scan.tokens import Kind

_DOUBTS = {
    "parens": ("(", "`( )` is read as grouping"),
    "brackets": ("[", "`[ ]` is read as an option"),
    "braces": ("{", "`{ }` is read as repetition"),
    "terminator": (";", "`;` is read as the end of a rule"),
    "postfix": ("*+?", "`* + ?` right after a symbol is read as repetition"),
}


def check_syntax(grammar: Grammar) -> Iterator[Finding]:
    for block in grammar.noted_blocks:
        for problem in block.problems:
            rule = (
                block.rules[0] if block.chunk.body and problem.start <= block.rules[0].end else None
            )
            name = rule.head.name if rule else None
            fixes: tuple[Fix, ...] = ()
            if problem.replacement is not None:
                old = block.text[problem.start : problem.end]
                title = (
                    f"Change to {problem.replacement}" if problem.replacement else f"Remove {old}"
                )
                fixes = (Fix(title, ((Place.of(block, problem), problem.replacement),)),)
            yield Finding(
                "syntax-error", problem.message, Place.of(block, problem), name, fixes=fixes
            )


def check_doubts(grammar: Grammar) -> Iterator[Finding]:
    for block in grammar.noted_blocks:
        for doubt in grammar.doubts_in(block):
            place = Place.of(block, doubt)
            edits = () if doubt.replacement is None else ((place, doubt.replacement),)
            fixes = (Fix(doubt.fix, edits, doubt.setting),) if doubt.fix else ()
            code = "skipped-text" if doubt.is_skipped else "notation"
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
                yield Finding(
                    "notation", message, Place(block, token.start, token.end), fixes=fixes
                )
                break


def check_start(grammar: Grammar) -> Iterator[Finding]:
    tree = grammar.tree
    if grammar.start.reason in ("named", "widest"):
        block, rule = grammar.origin(grammar.cfg.starts[0]).definition
        first = first_rule(grammar)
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
            "start-symbol", message, Place.of(block, rule.head), rule.head.name, fixes=fixes
        )
    elif grammar.start.reason == "first" and _lacks_start(grammar):
        block, rule = grammar.origin(grammar.cfg.starts[0]).definition
        title, tool = tree.notation.format.title, tree.notation.tool
        message = f"{title} starts at a rule named `{tool.start_name}`, and there is none."
        yield Finding("start-symbol", message, Place.of(block, rule.head), rule.head.name)
    elif not grammar.rules and tree.blocks and tree.blocks[0].prose and not tree.blocks[0].problems:
        block = tree.blocks[0]
        token = block.chunk.tokens[0]
        message = "No rules found. A rule looks like `<name> ::= a b | c` or `Name -> a b | c`."
        yield Finding("no-rules", message, Place(block, token.start, token.end))


def _lacks_start(grammar: Grammar) -> bool:
    """A file with a reader of its own may be there to be imported, and a document has excerpts."""
    notation = grammar.tree.notation
    return notation.tool.needs_start_name and not notation.restates and bool(grammar.rules)


def check_links(grammar: Grammar) -> Iterator[Finding]:
    """Imports and calls that lead nowhere, and rules that an exact format takes only once."""
    linked, format = grammar.tree.linked, grammar.tree.notation.format
    for code, problems in ("bad-import", linked.bad_imports), ("syntax-error", linked.bad_calls):
        yield from (Finding(code, p.message, Place.of(block, p)) for block, p in problems)
    for name, found in grammar.definitions.items() if format.tool.keeps_last_definition else ():
        for block, rule in found[1:] if not grammar.tree.notation.restates else ():
            message = (
                f"`{name}` is defined twice. Both are read here, but {format.title} keeps only "
                "the last. Join the two with `|`, or remove one."
            )
            yield Finding("notation", message, Place.of(block, rule.head), name, severity="warning")
    defines_once = format.tool.defines_once and not grammar.tree.notation.restates
    for name, found in grammar.definitions.items() if defines_once else ():
        kinds: set[bool] = set()
        for block, rule in found if len(found) > 1 else ():
            is_set = bool(
                format.matching.has_character_sets and rule.token and rule.token.is_fragment
            )
            if is_set in kinds and EXTENDS not in rule.modifiers and block not in linked.blocks:
                first = Related(Place.of(found[0].block, found[0].rule.head), "It is defined here.")
                message = f"`{name}` is defined twice. Join the two with `|`, or rename one."
                yield Finding("syntax-error", message, Place.of(block, rule.head), name, (first,))
            if EXTENDS not in rule.modifiers:
                kinds.add(is_set)
