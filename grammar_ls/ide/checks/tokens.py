"""`empty-token` and `shadowed-token`: tokens that a lexer never produces as they are written."""

from collections.abc import Iterator

from grammar_ls.grammar.cfg import Terminal, is_keyword
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.automata import all_matches, examples_of
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.skipping import CLOSERS, is_opener
from grammar_ls.ide.display import printable, quoted_list, shortened
from grammar_ls.ide.findings import Code, Finding, Place
from grammar_ls.syntax.nodes import Literal, Opaque, walk

SHADOWED_TOKEN = Code(
    "shadowed-token",
    "warning",
    summary="Another token always wins over this one.",
    explanation="Every text that the token matches is a keyword, and keywords are reserved, so "
    "the lexer never produces it.",
    details="It is also reported when an earlier [token](tokens.md) takes every text, when a "
    "literal opens a skipped comment, and when a parser rule uses a token that is skipped.",
    advice="Use the token in place of the keywords, or take its rule out of the tokens.",
    example="grammar Example;\nstart : IF ID EOF ;\nID : [a-z]+ ;\nIF : 'if' ;",
    example_suffix=".g4",
    needs_intact_rule=True,
)
EMPTY_TOKEN = Code(
    "empty-token",
    "warning",
    summary="A token matches nothing, or the empty text.",
    explanation="A lexer never produces an empty token, so such a token is in effect optional or "
    "missing.",
    advice="Make the token match at least one character, as with `+` in place of `*`.",
    example="grammar Example;\nstart : NUMBER EOF ;\nNUMBER : [0-9]* ;",
    example_suffix=".g4",
    needs_intact_rule=True,
)

_MAX_TEXTS = 50  # A token with more is not made of keywords alone.


def check_tokens(grammar: Grammar) -> Iterator[Finding]:
    table = grammar.tokens
    if table.mode != "tokens":
        return
    for name, role in table.roles.items():
        if role == "token" and grammar.cfg.links.reachable[grammar.rules[name]]:
            block, rule = grammar.definitions[name][0]
            place = Place.of(block, rule.head)
            yield from _check(grammar, rule.head.text, table.pattern(name), place, name)
    for name in () if table.stated else table.inline:
        inline = table.inline_in(name)
        for block, rule in grammar.definitions[name] if inline and inline.leaves else ():
            for node in walk(rule.alternatives):
                if isinstance(node, Opaque) and inline and (pattern := inline.leaves.get(node)):
                    yield from _check(grammar, node.text, pattern, Place.of(block, node), name)
    for opener in filter(is_opener, table.settings.skip or ()):
        if opener not in CLOSERS and grammar.has_terminal(opener):
            yield from _comment_wins(grammar, opener)


def _check(
    grammar: Grammar, text: str, pattern: Pattern, place: Place, rule: str
) -> Iterator[Finding]:
    subject = f"The token `{shortened(text)}`"
    examples = examples_of(pattern, 1)
    if not examples:
        what = "only the empty text" if pattern.nullable else "no text at all"
        yield Finding(EMPTY_TOKEN, f"{subject} matches {what}.", place, rule)
    elif pattern.nullable:
        example = printable(examples[0])
        message = (
            f"{subject} matches the empty text as well as `{shortened(example) or example}`, "
            "so it may be missing wherever it is used."
        )
        yield Finding(EMPTY_TOKEN, message, place, rule)
    elif (texts := all_matches(pattern, _MAX_TEXTS)) and _are_keywords(grammar, texts):
        listed = quoted_list(map(shortened, sorted(texts)[:5]), total=len(texts))
        cause = "is a keyword" if len(texts) == 1 else "are keywords"
        message = f"{subject} is never produced: it matches only {listed}, which {cause} elsewhere."
        yield Finding(SHADOWED_TOKEN, message, place, rule)


def _are_keywords(grammar: Grammar, texts: frozenset[str]) -> bool:
    if not all(is_keyword(text) and grammar.has_terminal(text) for text in texts):
        return False
    cfg = grammar.cfg
    rows = (row for n, row in enumerate(cfg.alternatives) if cfg.links.reachable[n])
    used = {cfg.terminal(s) for row in rows for body in row for s in body if s < 0}
    return used.issuperset(map(Terminal, texts))


def _comment_wins(grammar: Grammar, opener: str) -> Iterator[Finding]:
    for block, rule in grammar.tree.definitions():
        nodes = walk(rule.alternatives) if rule.head.name not in grammar.tokens.roles else ()
        for node in nodes:
            if isinstance(node, Literal) and node.value == opener:
                message = (
                    f"`{node.text}` is produced only at the end of a line: `skip` names it, "
                    f"and so `{opener} x` is a comment, which is the longer match."
                )
                yield Finding(SHADOWED_TOKEN, message, Place.of(block, node), rule.head.name)
                return
