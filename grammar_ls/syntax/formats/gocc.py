"""gocc."""

from dataclasses import replace

from grammar_ls.ranges import ANY_CHARACTER
from grammar_ls.syntax.format import Dialect, Format, Matching, Printing, Tool
from grammar_ls.syntax.formats.hooks import Hooks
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
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.chunks import Chunk


def _finish_rule(chunk: Chunk, rule: Rule, notation: Notation) -> Rule:
    """Only a capital starts a rule of the syntax. `_a` is a part of tokens, and `!a` is skipped."""
    if rule.head.name[0].isupper() or not notation.matching.states_tokens:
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
_LOOKALIKE = Format(
    "gocc",
    "gocc",
    dialect=Dialect(
        signature=r"<<.*(?:\$T?\d|X\[\d|\bnil\b|\bimport\b)|^<<$|^!\w+\s*:",
        fixed={"quoted": True, "operators": frozenset()},  # Brackets are only for the lexical part.
        dot_is_any=True,
        code_brackets=("<<", ">>"),
        has_declarations=True,
    ),
    matching=Matching(lexer="tokens"),
    tool=Tool(lr_method="lr"),
    printing=Printing(usual_comment="//", empty_spelling="empty"),
)

FORMAT = replace(
    _LOOKALIKE,
    lookalike=_LOOKALIKE,
    dialect=replace(
        _LOOKALIKE.dialect,
        is_exact=True,
        proof=r"^[!_]\w+\s*(?::.*;|:\s*'|$)",
        fixed={
            **_LOOKALIKE.dialect.fixed,
            "separator": "|",
            "run_together": False,
            "empty_words": frozenset({"empty"}),
        },
        has_free_layout=True,
        foreign_comments=frozenset({";", "!"}),
        classes="never",
        range_sign=r"\s*-\s*",
    ),
    matching=replace(_LOOKALIKE.matching, states_tokens=True, quotes_make_tokens=True),
    tool=replace(_LOOKALIKE.tool, starts_at_first_rule=True, runs_lr_table=True),
)

HOOKS = Hooks(finish_rule=_finish_rule)
