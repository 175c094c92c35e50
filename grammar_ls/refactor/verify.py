"""Parses a rewrite again, to see that it says what was meant and that nothing was lost."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter

from grammar_ls.grammar.lowering import lower
from grammar_ls.grammar.start import USUAL_NAMES
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import Meaning
from grammar_ls.syntax.lexer import DISTANT_CLOSERS
from grammar_ls.syntax.nodes import Rule, names_in
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parser import Block
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit, apply_edits

_STEPS_TO_PARSE = 10  # One block.
_MARGIN = 4  # Blocks around an edit that an excerpt takes in.


def reads_back(draft: Draft, tree: Tree, starts: Sequence[str]) -> bool:
    """Whether `tree` holds the draft's rules and the old start symbols. `starts` are declared."""
    old = draft.grammar
    if not _says_the_same(draft, old.tree, tree):
        return False
    if _start_is_safe(draft):
        return True
    new = lower(tree, starts, old)
    return [new.cfg.names[n] for n in new.cfg.starts] == [old.cfg.names[n] for n in old.cfg.starts]


def reads_back_nearby(draft: Draft, edits: Sequence[Edit]) -> bool:
    """A quick `reads_back` that parses only around the edits. Where it says no, it may be wrong."""
    tree = draft.grammar.tree
    excerpt, moved = _excerpt(tree, edits)
    if len(excerpt.blocks) == len(tree.blocks) or not _start_is_safe(draft):
        return False
    after = excerpt.edited(apply_edits(excerpt.text, moved))
    if after.notation != tree.notation:
        draft.budget.spend(_STEPS_TO_PARSE * len(tree.blocks))  # The caller must parse them all.
        return False
    reaches_out = any(block.chunk.open_ended for block in after.blocks) or (
        any(closer in after.text for closer in DISTANT_CLOSERS)
        and any(map(attrgetter("chunk.open_ended"), tree.blocks))
    )
    whole_end = excerpt.blocks[-1] is tree.blocks[-1] or after.blocks[-1] is excerpt.blocks[-1]
    return whole_end and not reaches_out and _says_the_same(draft, excerpt, after)


def _excerpt(tree: Tree, edits: Sequence[Edit]) -> tuple[Tree, list[Edit]]:
    """The blocks around the edits. They keep the votes of the whole file, and so its notation."""
    indexes: dict[int, None] = {}
    for start, end, _ in edits:
        low, high = tree.index_at(start) - _MARGIN, tree.index_at(end) + _MARGIN
        indexes |= dict.fromkeys(range(max(0, low), min(len(tree.blocks), high + 1)))
    blocks = [tree.blocks[index] for index in indexes]
    starts = list(accumulate((len(block.text) for block in blocks[:-1]), initial=0))
    shifts = {index: at - tree.starts[index] for index, at in zip(indexes, starts, strict=True)}
    moved = []
    for start, end, text in edits:
        shift = shifts[tree.index_at(start)]
        moved.append(Edit(start + shift, end + shift, text))
    text = "".join(block.text for block in blocks)
    return replace(tree, text=text, blocks=blocks, starts=starts), moved


def _says_the_same(draft: Draft, old: Tree, new: Tree) -> bool:
    gone, come = new.changes_since(old)
    return (
        _kind(new.notation) == _kind(old.notation)
        and sum(len(block.problems) for block in come) <= sum(len(b.problems) for b in gone)
        and _asides(gone) <= _asides(come)
        and _same_rules(draft, new, set(gone), come)
    )


def _kind(notation: Notation) -> tuple[object, ...]:
    """Other guesses may tip, as long as every rule reads the same."""
    return notation.lexicon.family, notation.lexicon.quoted, notation.ordered


def _asides(blocks: Iterable[Block]) -> Counter[str]:
    """All the text that is not grammar: comments, code and prose."""
    found: Counter[str] = Counter()
    for block in blocks:
        found.update(comment.text.rstrip() for comment in block.comments)
        found.update(block.text[code.start : code.end] for r in block.rules for code in r.code)
        if prose := block.prose:
            found.update(token.text for token in block.chunk.tokens if token.start >= prose.start)
    return found


def _same_rules(draft: Draft, tree: Tree, gone: set[Block], come: Sequence[Block]) -> bool:
    grammar, changed = draft.grammar, draft.changed
    if any(not changed.keys() >= grammar.writers.get(name, set()) for name in draft.removed):
        return False
    actual = Meaning(
        lambda name: bool(changed[name]) if name in changed else name in grammar.rules,
        lambda name: (
            name in tree.notation.empty_words
            and (name not in grammar.rules or draft.meaning.means_empty(name))
        ),
    )

    def productions(meaning: Meaning, rules: Iterable[Rule]) -> Counter[tuple[str, Hashable]]:
        return Counter(
            (rule.head.name, key)
            for rule in rules
            for key in meaning.choices(meaning.read(rule.alternatives))
        )

    bystanders = (rule for block in gone for rule in block.rules if rule.head.name not in changed)
    meant = productions(draft.meaning, bystanders)
    meant.update((name, key) for name in changed for key in draft.meaning.choices(changed[name]))
    read = [rule for block in come for rule in block.rules]
    read += (r for n in changed for b, r in grammar.definitions.get(n, ()) if b not in gone)
    return meant == productions(actual, read)


def _start_is_safe(draft: Draft) -> bool:
    """Whether it is declared, or is the first rule and surely still reaches half of the rules."""
    grammar, changed = draft.grammar, draft.changed
    if grammar.start.reason != "first":
        return grammar.start.reason == "declared"
    if any(draft.is_rule(name) and not draft.is_start(name) for name in USUAL_NAMES):
        return False
    old = (name for name in changed if name not in draft.new)
    before = {use.name for n in old for use in names_in(draft.original(n)) if use.name != n}
    after = {use.name for alternatives in changed.values() for use in names_in(alternatives)}
    if any(map(draft.is_rule, before - after - draft.copied - set(draft.removed))):
        return False
    unreached = grammar.cfg.links.reachable.count(False)
    return 2 * (unreached + len(changed) + len(draft.copied)) < len(grammar.rules)
