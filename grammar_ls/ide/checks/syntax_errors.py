"""`syntax-error` and `bad-import`: text that cannot be read, and imports that lead nowhere."""

from collections.abc import Iterator

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.findings import Code, Finding, Fix, Place, Related
from grammar_ls.project.linking import EXTENDS

SYNTAX_ERROR = Code(
    "syntax-error",
    "error",
    summary="A rule cannot be read.",
    explanation="A rule does not follow the file's notation. Its other findings wait until then.",
    details="In other rules' findings, the part of `a` that cannot be read is the token `a…`.",
    advice="Correct the marked text. If the notation was guessed wrong, set it in a `grammar-ls:` "
    "comment or in grammar-ls.toml.",
    example='<list> ::= <item> ( "," <item>\n<item> ::= "a" ( "b" | "c" )',
)
BAD_IMPORT = Code(
    "bad-import",
    "error",
    summary="An import cannot be followed.",
    explanation="An imported grammar is missing, broken or outside the project, lacks the rule "
    "that is asked for, or imports this one in turn.",
    details="Until the [import](formats.md#imports) is corrected, no name is reported as "
    "undefined.",
    advice="Put the file beside the grammar that imports it, or correct the name.",
    example="start: WORD\n%import .missing.WORD",
    example_suffix=".lark",
)


def check_syntax(grammar: Grammar) -> Iterator[Finding]:
    for block in grammar.noted_blocks:
        for problem in block.problems:
            rule = block.written_rule
            name = rule.head.name if rule and problem.start <= rule.end else None
            fixes: tuple[Fix, ...] = ()
            if problem.replacement is not None:
                old = block.text[problem.start : problem.end]
                title = (
                    f"Change to {problem.replacement}" if problem.replacement else f"Remove {old}"
                )
                fixes = (Fix(title, ((Place.of(block, problem), problem.replacement),)),)
            yield Finding(
                SYNTAX_ERROR, problem.message, Place.of(block, problem), name, fixes=fixes
            )


def check_links(grammar: Grammar) -> Iterator[Finding]:
    """Imports, and calls of templates, that lead nowhere."""
    linked = grammar.tree.linked
    for code, problems in (BAD_IMPORT, linked.bad_imports), (SYNTAX_ERROR, linked.bad_calls):
        yield from (Finding(code, p.message, Place.of(block, p)) for block, p in problems)


def check_defined_once(grammar: Grammar) -> Iterator[Finding]:
    notation, imported = grammar.tree.notation, grammar.tree.linked.blocks
    if not notation.tool.defines_once or notation.restates:
        return
    has_sets = notation.matching.has_character_sets
    for name, found in grammar.definitions.items():
        seen: set[bool] = set()  # Coco/R lets a character set and a rule have the same name.
        for block, rule in found if len(found) > 1 else ():
            if EXTENDS in rule.modifiers:
                continue
            is_set = bool(has_sets and rule.token and rule.token.is_fragment)
            if is_set in seen and block not in imported:
                first = Related(Place.of(found[0].block, found[0].rule.head), "It is defined here.")
                message = f"`{name}` is defined twice. Join the two with `|`, or rename one."
                yield Finding(SYNTAX_ERROR, message, Place.of(block, rule.head), name, (first,))
            seen.add(is_set)
