"""Reads an edit in a rule of very many alternatives, without reading them all again.

The general code reads an excerpt: the rule without the runs of alternatives that are far from the
edit and from both ends. The runs are then put back. If the edit may have changed how they read,
there is no result, and the rule is read whole.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple, TypeVar

from grammar_ls.syntax.detect.rule_votes import rule_votes
from grammar_ls.syntax.detect.tally import Voted
from grammar_ls.syntax.moving import moved_alternatives, moved_tokens
from grammar_ls.syntax.nodes import Alternative, Opaque, Problem, items_in
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.blocks import Block, Kept, block_with, written_rule
from grammar_ls.syntax.scan.brackets import CLOSERS, OPENERS, pair_brackets
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import rule_end
from grammar_ls.syntax.scan.tokens import Token
from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.lines import line_end, line_start

MIN_ALTERNATIVES = 300
MARGIN = 500  # Characters. The scanner looks less far ahead, but for a closing quote or comment.
_NEIGHBOURS = 3  # Alternatives, as many as `a | ... | z` folds into one.

T = TypeVar("T", bound=Token | Alternative)
_END = attrgetter("end")


class Reread(NamedTuple):
    block: Block
    # What to count in place of the whole rule's votes, before and after.
    old_votes: Voted
    new_votes: Voted


class _Run(NamedTuple):
    start: int  # In the old text. Both are the end of an alternative.
    end: int
    seam: int  # Where the new excerpt lacks it.
    shift: int  # How far the edit moves it.

    def bounds_in(self, old: Sequence[Token | Alternative]) -> tuple[int, int]:
        """The slice of the old tokens, comments or alternatives that it holds."""
        return bisect_right(old, self.start, key=_END), bisect_right(old, self.end, key=_END)


def is_long(block: Block) -> bool:
    return bool(block.chunk.body) and len(block.rules[0].alternatives) >= MIN_ALTERNATIVES


def reread(
    block: Block, edit: Edit, notation: Notation, scan: Callable[[str], Chunk | None]
) -> Reread | None:
    """`edit` counts from the block. `scan` gives the chunk of a text that stands in its place."""
    old_rule, runs = block.rules[0], _runs(block, edit)
    if not runs or old_rule.code:
        return None
    cuts = [Edit(run.start, run.end, "") for run in runs]
    old, new = scan(apply_edits(block.text, cuts)), scan(apply_edits(block.text, [*cuts, edit]))
    if not (old and new and _is_closed(old, notation) and _is_closed(new, notation)):
        return None
    problems: list[Problem] = []
    short = written_rule(new, rule_end(new, notation), notation, problems)
    if short.code or not all(_fits(run, short.alternatives, old_rule.alternatives) for run in runs):
        return None
    if (problems or block.problems) and not _are_errors_local(block, edit, runs):
        return None

    def placed(offset: int) -> int:
        return offset + sum(run.end - run.start for run in runs if run.seam < offset)

    chunk = new._replace(
        text=apply_edits(block.text, [edit]),
        tokens=_with_runs(new.tokens, block.chunk.tokens, runs, moved_tokens),
        comments=_with_runs(new.comments, block.comments, runs, moved_tokens),
        open_ended=block.chunk.open_ended,
    )
    end = rule_end(chunk, notation)
    if chunk.tokens[end - 1].end != placed(short.end):
        return None
    bodies = _with_runs(short.alternatives, old_rule.alternatives, runs, moved_alternatives)
    rule = replace(short, alternatives=bodies, end=placed(short.end))
    problems = [replace(p, start=placed(p.start), end=placed(p.end)) for p in problems]
    votes, old_votes, new_votes = _votes(block, chunk, old, new, Notation(notation.lexicon))
    result = block_with(chunk, votes, notation, end, rule, problems)
    result.kept = Kept(old_rule, [_indexes(old_rule.alternatives, bodies, run) for run in runs])
    return Reread(result, old_votes, new_votes)


def _runs(block: Block, edit: Edit) -> list[_Run]:
    bodies = block.rules[0].alternatives

    def before(offset: int) -> int:
        return bisect_right(bodies, offset - MARGIN, key=_END) - 1 - _NEIGHBOURS

    def after(offset: int) -> int:
        return bisect_right(bodies, offset + MARGIN, key=_END) + _NEIGHBOURS

    top, bottom = after(bodies[0].start), before(bodies[-1].end)
    runs, removed = [], 0
    for first, last, shift in (
        (top, min(bottom, before(edit.start)), 0),
        (max(top, after(edit.end)), bottom, len(edit.text) - (edit.end - edit.start)),
    ):
        if first < last:
            start, end = bodies[first].end, bodies[last].end
            runs.append(_Run(start, end, start + shift - removed, shift))
            removed += end - start
    return runs


def _is_closed(excerpt: Chunk, notation: Notation) -> bool:
    """Whether nothing that it opens or closes could have its partner in a run."""
    brackets = sum(token.text in CLOSERS or token.text in OPENERS for token in excerpt.tokens)
    pairs = pair_brackets(excerpt.tokens, quoted=notation.lexicon.quoted)
    return bool(excerpt.body) and not excerpt.open_ended and brackets == 2 * len(pairs)


def _fits(run: _Run, short: Sequence[Alternative], old: Sequence[Alternative]) -> bool:
    """Whether the alternatives on both sides of a run's seam read as they did."""
    at = bisect_right(short, run.seam, key=_END)
    first, last = run.bounds_in(old)
    is_between = 0 < at < len(short) and short[at - 1].end == run.seam
    return is_between and (short[at - 1], short[at]) == (old[first - 1], old[last])


def _are_errors_local(block: Block, edit: Edit, runs: Sequence[_Run]) -> bool:
    """A missing quote changes its whole line. Only the first error of a rule is reported."""
    if line_end(block.text, edit.end) - line_start(block.text, edit.start) > MARGIN:
        return False
    items = items_in(block.rules[0].alternatives) if block.problems else ()
    broken = [item for item in items if isinstance(item, Opaque) and item.is_broken]
    errors = (*block.problems, *broken)
    return not any(run.start <= error.start <= run.end for error in errors for run in runs)


def _votes(
    block: Block, chunk: Chunk, old: Chunk, new: Chunk, neutral: Notation
) -> tuple[tuple[object, ...], Voted, Voted]:
    """Those of the whole new rule, and those to take back and to cast."""
    before, after = tuple(rule_votes(old, neutral)), tuple(rule_votes(new, neutral))
    # A rule casts some votes only once, so the runs may have a say in any that comes or goes.
    is_additive = set(before) == set(after) <= set(block.votes)
    # Nor do tokens vote after a line that may be prose, which may lie in a run.
    tails = (len(each.tokens) - rule_end(each, neutral) for each in (chunk, old, new))
    if not is_additive or len(set(tails)) > 1:
        votes = tuple(rule_votes(chunk, neutral))
        return votes, [(block.chunk, block.votes)], [(chunk, votes)]
    kept = [*block.votes]
    for vote in (Counter(before) - Counter(after)).elements():
        kept.remove(vote)
    kept += (Counter(after) - Counter(before)).elements()
    return tuple(kept), [(old, before)], [(new, after)]


def _indexes(
    old: Sequence[Alternative], new: Sequence[Alternative], run: _Run
) -> tuple[range, int]:
    first, last = run.bounds_in(old)
    return range(first, last), bisect_right(new, run.start + run.shift, key=_END)


def _with_runs(
    short: Sequence[T],
    old: Sequence[T],
    runs: Sequence[_Run],
    moved: Callable[[Sequence[T], int], Iterable[T]],
) -> tuple[T, ...]:
    whole: list[T] = []
    taken = removed = 0
    for run in runs:
        at = bisect_right(short, run.seam, key=_END)
        first, last = run.bounds_in(old)
        whole += moved(short[taken:at], removed)
        whole += moved(old[first:last], run.shift) if run.shift else old[first:last]
        taken, removed = at, removed + run.end - run.start
    return (*whole, *moved(short[taken:], removed))
