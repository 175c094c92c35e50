"""`lr-conflict`, in words and in place."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.lr_options import expectations, expects_conflicts
from grammar_ls.ide.checks.evidence import example_line, has_two_trees, tree_lines
from grammar_ls.ide.checks.limits import LIMIT
from grammar_ls.ide.display import counted, listing, shortened, show_token
from grammar_ls.ide.findings import LR_METHODS, Code, Finding, Place, Related
from grammar_ls.ide.search_results import Action, LrCause, LrResult

LR_CONFLICT = Code(
    "lr-conflict",
    "warning",
    summary="An LR parser cannot choose its next action.",
    explanation="The table of the chosen `method` has a shift/reduce or reduce/reduce conflict "
    "that neither precedence nor `%expect` settles.",
    details="See [Methods](methods.md#lr-conflict).",
    advice="Declare precedence, or rewrite the rules so that the choice comes later. `grammar-ls "
    "analyze --show lr` prints the states.",
    example="# grammar-ls: method=lalr\nsum -> sum + sum | id",
    needs_intact_rule=True,
)

# By whether a shift takes part.
_KINDS = {True: "shift/reduce", False: "reduce/reduce"}
_KEYWORDS = {True: "%expect", False: "%expect-rr"}
_MAX_CHOICES = 3


class _Item(NamedTuple):
    """An action, in the alternative of a rule as it is written."""

    rule: str
    place: Place
    text: str


def lr_conflicts(grammar: Grammar, method: str, result: LrResult) -> Iterator[Finding]:
    title = LR_METHODS[method]
    if not result.is_known:
        message = f"Whether the grammar is {title} is unknown: its table is too large to build."
        yield Finding(LIMIT, message, Place(None, 0, 0), severity="information")
        return
    counts = {True: result.shift_reduce, False: result.reduce_reduce}
    met = set()  # The kinds whose number is as `%expect` says.
    for is_shift, expected in expectations(grammar).items():
        if expected.conflicts == counts[is_shift]:
            met.add(is_shift)
        elif expected.conflicts:
            message = (
                f"`{_KEYWORDS[is_shift]}` says {expected.conflicts:,}, but the {title} table has "
                f"{counted(counts[is_shift], _KINDS[is_shift] + ' conflict')}."
            )
            yield Finding(LR_CONFLICT, message, Place(None, expected.start, expected.end))
    for cause in result.causes:
        kinds = {True: cause.has_shift_reduce, False: cause.has_reduce_reduce}
        productions = {action.position[:2] for action in (*cause.actions, *cause.others)}
        is_expected = all(kind in met for kind in kinds if kinds[kind])
        if is_expected or any(expects_conflicts(grammar, *each) for each in productions):
            continue
        if not _is_duplicate(grammar, cause):
            yield _finding(grammar, title, result, cause)


def _is_duplicate(grammar: Grammar, cause: LrCause) -> bool:
    """Whether the actions are of one alternative written twice, which has a finding of its own."""
    positions = [action.position for action in (*cause.actions, *cause.others)]
    productions = {(head, grammar.cfg.alternatives[head][index]) for head, index, _ in positions}
    return len(productions) == 1 and len({index for _, index, _ in positions}) > 1


def _finding(grammar: Grammar, title: str, result: LrResult, cause: LrCause) -> Finding:
    items = [_item(grammar, action) for action in (*cause.actions, *cause.others)]
    kind = _KINDS[len(cause.actions) == 1 or cause.actions[-1].kind == "shift"]
    tokens = ["the end of input" if t is None else f"`{show_token(t)}`" for t in cause.tokens]
    lines = [
        f"{kind.capitalize()} conflict on {listing(tokens, 'or')}: an {title} parser can "
        f"{_choices(items[: len(cause.actions)])}."
    ]
    example: dict[str, list[str | None]] | None = None
    if cause.prefix is not None:
        lines.append(example_line(grammar, cause.prefix, [cause.lookahead]))
        example = {"prefix": [*cause.prefix], "lookahead": [cause.lookahead]}
    if witness := cause.witness:
        lines.append(f"The grammar is ambiguous: {has_two_trees(grammar, witness.ambiguity)}.")
        lines += tree_lines(grammar, *witness)
    elif result.least_class:
        method = "lr" if result.least_class == "lr1" else "lalr"
        lines.append(f"The grammar is {LR_METHODS[method]}, so `method={method}` has no conflict.")
    _, *others = dict.fromkeys(items)
    return Finding(
        LR_CONFLICT,
        "\n".join(lines),
        items[0].place,
        items[0].rule,
        tuple(Related(other.place, f"The parser can {other.text}.") for other in others),
        example=example,
        witness=witness.ambiguity if witness else None,
    )


def _choices(items: Sequence[_Item]) -> str:
    texts = list(dict.fromkeys(item.text for item in items))
    if len(items) == 1:  # The other action is the end of the parse, which no production stands for.
        return f"{texts[0]} or accept"
    if len(texts) == 1:  # The EBNF operators of one alternative can share out the input.
        return f"{texts[0]} in more than one way"
    return listing(texts, "or", _MAX_CHOICES)


def _item(grammar: Grammar, action: Action) -> _Item:
    head, index, symbol = action.position
    origin = grammar.origin(head)
    (block, rule), written, items = origin.choices[index]
    if origin.node or not written:  # The choice of an operator is shown within its alternative.
        start = (origin.node or rule).start
        written = next((a for a in rule.alternatives if start < a.end), rule.alternatives[-1])
    end = max((item.end for item in written.items), default=written.start)
    dot = items[symbol].start if action.kind != "reduce" and symbol < len(items) else end
    spans = [(item.start, item.end) for item in written.items]
    before = " ".join(block.shown(a, min(b, dot)) for a, b in spans if a < dot)
    after = " ".join(block.shown(max(a, dot), b) for a, b in spans if b > dot)
    before = " ".join(before.split())
    before = before if len(before) <= 48 else "…" + before[-47:]
    text = " ".join(filter(None, [rule.head.text, "→", before, "•", shortened(after, 32)]))
    verb = {"shift": "shift in", "reduce": "reduce by", "run": "run the action in"}[action.kind]
    place = Place(block, written.items[0].start, end) if written.items else Place.of(block, written)
    if place.start == place.end:
        place = Place.of(block, rule.head)
    return _Item(rule.head.name, place, f"{verb} `{text}`")
