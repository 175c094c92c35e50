"""Parses a rewrite again, to see that it says what was meant and that nothing was lost."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter

from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.lowering import Grammar, lower
from grammar_ls.grammar.start import USUAL_NAMES
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.table import TokenSettings
from grammar_ls.refactor.annotations import without_code
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.unfolding import corners
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Meaning, reads_back
from grammar_ls.syntax.nodes import Alternative, names_in
from grammar_ls.syntax.scan.scanner import DISTANT_CLOSERS
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit, apply_edits

_STEPS_TO_PARSE = 10  # One block.
_MARGIN = 4  # Blocks around an edit that an excerpt takes in.


def is_written(draft: Draft, tree: Tree, starts: Sequence[str], tokens: TokenSettings) -> bool:
    """Whether `tree` holds the draft's rules, under these settings with the old start and lexer."""
    old = draft.grammar
    if not _says_the_same(draft, old.tree, tree):
        return False
    if _start_is_safe(draft) and _lexer_is_safe(draft):
        return True
    new = lower(tree, starts, old, tokens)
    before, after = ([g.cfg.names[n] for n in g.cfg.starts] for g in (old, new))
    return before == after and _same_lexer(old, new)


def require_direct_recursion(draft: Draft) -> None:
    """ANTLR takes a left recursion only where an alternative starts with its own rule."""
    tool, rules = draft.notation.tool, draft.grammar.rules

    def leaders(alternatives: Iterable[Alternative]) -> Iterator[str]:
        return (name for each in alternatives for name in corners(draft, without_code(each.items)))

    for name in draft.changed.keys() - draft.new.keys() if tool.rewrites_left_recursion else ():
        if len(draft.sets.left_recursive.get(rules[name], ())) == 1:
            head = draft.head(name)
            others = (a for a in draft[name] if next(without_code(a.items), None) != head)
            if name in closure(leaders(others), lambda n: leaders(draft.changed.get(n, ()))):
                title = draft.notation.format.title
                raise Refusal(f"{title} would refuse the left recursion of `{head.text}`.")


def is_written_nearby(draft: Draft, edits: Sequence[Edit]) -> bool:
    """A quick `is_written` that parses only around the edits. Where it says no, it may be wrong."""
    tree = draft.grammar.tree
    if not tree.notation.is_guessed:  # An excerpt would lack its sections and imports.
        return False
    excerpt, moved = _excerpt(tree, edits)
    if len(excerpt.blocks) == len(tree.blocks) or not (
        _start_is_safe(draft) and _lexer_is_safe(draft)
    ):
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
    grammar, changed = draft.grammar, draft.changed
    # Other guesses may change, as long as every rule reads the same.
    kinds = {(n.format, n.lexicon.quoted, n.ordered) for n in (old.notation, new.notation)}
    users = (grammar.users.get(name, frozenset()) for name in draft.removed)
    if len(kinds) > 1 or not all(changed.keys() >= names for names in users):
        return False
    actual = Meaning(
        lambda name: bool(changed[name]) if name in changed else draft.meaning.is_rule(name),
        lambda name: (
            (
                name in new.notation.empty_words
                and (name not in grammar.rules or draft.meaning.means_empty(name))
            )
            or draft.spells_empty(name)
        ),
    )
    gone, come = new.changes_since(old)
    untouched = {b for name in changed for b, _ in grammar.definitions.get(name, ())} - set(gone)
    return reads_back(
        [*gone, *untouched],
        [*come, *untouched],
        draft.meaning,
        actual,
        changed,
        draft.spent_code,
        restates=draft.notation.restates,
    )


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


def _lexer_is_safe(draft: Draft) -> bool:
    """Whether the rewrite is far from all that deals in characters."""
    grammar, table = draft.grammar, draft.grammar.tokens
    if table.settings.lexer == "symbols" or grammar.tree.notation.matching.lexer == "characters":
        return True
    if table.stated:  # A string that goes may leave its text to another token.
        return False
    old = (name for name in draft.changed if name not in draft.new)
    near = {used for name in old for used in (name, *grammar.uses.get(name, ()))}
    near.update(use.name for bodies in draft.changed.values() for use in names_in(bodies))
    is_guessed = grammar.chosen_lexer is None
    is_spelled = (n in table.sources or n in table.spellings or n in table.inline for n in near)
    return not (any(is_spelled) or (is_guessed and draft.removed))


def _same_lexer(old: Grammar, new: Grammar) -> bool:
    """A name that was undefined may become a token, and one that is removed may go."""

    def outline(grammar: Grammar) -> tuple[dict[str, str], set[Pattern]]:
        table = grammar.tokens
        names = [n for n, role in table.roles.items() if role == "token"] + [*table.skipped]
        kept = (n for n in names if n in new.rules and n not in old.undefined)
        spelled = filter(None, map(table.inline_in, () if table.stated else table.inline))
        return {n: table.roles[n] for n in kept}, {p for s in spelled for p in s.runs.values()}

    if (before := old.tokens.stated) and (after := new.tokens.stated):
        return (
            set(before.vocabulary) == set(after.vocabulary) or before.matching.method != "longest"
        )
    (roles, runs), (new_roles, new_runs) = outline(old), outline(new)
    return (old.tokens.mode, roles) == (new.tokens.mode, new_roles) and new_runs <= runs
