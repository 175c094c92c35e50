"""gocc."""

from dataclasses import replace

from grammar_ls.ranges import ANY_CHARACTER
from grammar_ls.syntax.dialect import Dialect
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Command,
    Group,
    Item,
    Repeat,
    Rule,
    TokenRule,
    walk,
)
from grammar_ls.syntax.scan.chunks import Chunk


def _finish_rule(chunk: Chunk, rule: Rule) -> Rule:
    """Only a capital starts a rule of the syntax. `_a` is a part of tokens, and `!a` is skipped."""
    if rule.head.name[0].isupper():
        return rule
    is_skipped = chunk.tokens[chunk.body - 2].text[0] == "!"
    commands = ((Command("skip"),),) * len(rule.alternatives) * is_skipped
    token = TokenRule(is_fragment=rule.head.name[0] == "_" and not is_skipped, commands=commands)
    return replace(rule, alternatives=_with_lazy_dots(rule.alternatives), token=token)


def _with_lazy_dots(bodies: tuple[Alternative, ...]) -> tuple[Alternative, ...]:
    """A dot matches what nothing else does there, so a loop over it ends as soon as it can."""

    def visit(item: Item, is_last: bool) -> Item:
        if isinstance(item, Group):
            return replace(item, alternatives=_with_lazy_dots(item.alternatives))
        if not isinstance(item, Repeat):
            return item
        inside = walk([Alternative((item,))])
        has_dot = any(isinstance(n, Chars) and n.ranges == ANY_CHARACTER for n in inside)
        return replace(item, item=visit(item.item, is_last), is_lazy=has_dot and not is_last)

    return tuple(
        replace(body, items=tuple(visit(item, item is body.items[-1]) for item in body.items))
        for body in bodies
    )


# Without a lexical part, the tokens are guessed.
_LOOKALIKE = Dialect(
    "gocc",
    "gocc",
    signature=r"<<.*(?:\$T?\d|X\[\d|\bnil\b|\bimport\b)|^<<$|^!\w+\s*:",
    lexer="tokens",
    fixed={"quoted": True, "operators": frozenset()},  # Brackets are only for the lexical part.
    usual_comment="//",
    empty_spelling="empty",
    dot_is_any=True,
    lr_method="lr",
    code_brackets=("<<", ">>"),
    has_declarations=True,
)

DIALECT = replace(
    _LOOKALIKE,
    is_exact=True,
    lookalike=_LOOKALIKE,
    proof=r"^[!_]\w+\s*(?::.*;|$)",
    fixed={
        **_LOOKALIKE.fixed,
        "separator": "|",
        "run_together": False,
        "empty_words": frozenset({"empty"}),
    },
    states_tokens=True,
    quotes_make_tokens=True,
    starts_at_first_rule=True,
    has_free_layout=True,
    foreign_comments=frozenset({";", "!"}),
    classes="never",
    range_sign=r"\s*-\s*",
    finish_rule=_finish_rule,
)
