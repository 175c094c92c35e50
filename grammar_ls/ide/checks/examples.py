"""`failed-example`: an `accept:` or `reject:` comment that the grammar contradicts."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.diagnostics.findings import Finding, Place
from grammar_ls.ide.display import listing, shortened, show_token
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.examples import Example
from grammar_ls.syntax.parser import Block


class _Outcome(NamedTuple):
    accepted: bool | None
    reason: str = ""
    found: tuple[int, int] | None = None  # The offsets of the token that a rejection stops at.


def _examples(snapshot: Snapshot) -> list[tuple[Block, Example]]:
    # While a rule is half typed, every example that uses it would fail.
    if snapshot.broken_rules or not snapshot.grammar.rules:
        return []
    return [(b, example) for b in snapshot.grammar.noted_blocks for example in b.examples]


def are_examples_run(snapshot: Snapshot) -> bool:
    return all(("example", example.text) in snapshot.answers for _, example in _examples(snapshot))


def run_examples(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    texts = {e.text for _, e in _examples(snapshot) if ("example", e.text) not in snapshot.answers}
    if not texts:
        return
    from grammar_ls.analysis.parsing.parser import Parser

    sets = snapshot.sets
    parsers = [Parser(sets, start, checkpoint=checkpoint) for start in sets.cfg.starts]
    for text in texts:
        results = [parser.parse("" if text == "ε" else text) for parser in parsers]
        rejections = [result.rejection for result in results if result.rejection]
        if len(rejections) < len(results):
            outcome = _Outcome(any(result.accepted for result in results) or None)
        else:
            rejection = max(rejections, key=lambda rejection: rejection.position)
            piece = rejection.found
            words = [_wording(token) for token in rejection.expected]
            reason = f"found {_wording(piece.text if piece else None)}"
            if piece and not piece.is_known:
                reason += ", which is no terminal of the grammar"
            if words:
                reason = f"expected {listing(words, 'or', limit=8)}, but {reason}"
            outcome = _Outcome(False, reason, (piece.start, piece.end) if piece else None)
        snapshot.answers["example", text] = outcome


def _wording(token: str | None) -> str:
    return "the end of input" if token is None else f"`{shortened(show_token(token))}`"


def check_examples(snapshot: Snapshot) -> Iterator[Finding]:
    """The findings of the examples that have been run."""
    for block, example in _examples(snapshot):
        outcome: _Outcome | None = snapshot.answers.get(("example", example.text))
        if outcome is None or outcome.accepted == example.accepted:
            continue
        place, shown = Place.of(block, example), shortened(example.text) or "ε"
        if outcome.accepted is None:
            message = f"Whether `{shown}` is accepted is unknown: the parser ran out of budget."
            yield Finding("failed-example", message, place, severity="information")
        elif outcome.accepted:
            message = f"`{shown}` should be rejected, but the grammar accepts it."
            yield Finding("failed-example", message, place)
        else:
            if outcome.found:
                place = Place(block, *(example.start + offset for offset in outcome.found))
            message = f"`{shown}` should be accepted, but is rejected: {outcome.reason}."
            yield Finding("failed-example", message, place)
