"""Carries out a rewrite on a snapshot: no edit leaves here unless it reads back as intended."""

from collections.abc import Iterator

from grammar_ls.analysis.budget import Budget
from grammar_ls.ide.assists.lr_check import check_lr_table, needs_lr_check
from grammar_ls.ide.checks.notation import NOTATION
from grammar_ls.ide.config.comments import preference_comments
from grammar_ls.ide.config.file_settings import with_settings
from grammar_ls.ide.guesses import token_names
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.linking import link
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.verify import is_written, is_written_nearby, require_direct_recursion
from grammar_ls.refactor.write.edits import edits_of
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.directives import list_setting
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.tree import TooLarge
from grammar_ls.text.edits import Edit, apply_edits


def draft_of(snapshot: Snapshot, budget: Budget) -> Draft:
    commented = preference_comments(snapshot.tree, snapshot.directives)
    pinned = {*snapshot.ignores.codes, *filter(None, commented)}
    ignored = {
        rule: [code.name for code in codes] for rule, codes in snapshot.ignores.codes.items()
    }
    confirmed = {rule for rule, codes in snapshot.ignores.codes.items() if NOTATION in codes}
    return Draft(
        snapshot.grammar,
        snapshot.sets,
        ignored,
        confirmed,
        budget,
        snapshot.decisions.preferences,
        pinned,
    )


def checked_edits(snapshot: Snapshot, draft: Draft) -> list[Edit]:
    """If the new text would change a guess about the file, a comment pins the old reading."""
    require_direct_recursion(draft)
    edits = _read_back(snapshot, draft)
    snapshot.require_fences(edits)
    checks_fences = snapshot.is_markdown and not draft.merged
    checks_table = needs_lr_check(snapshot)
    if edits and (checks_fences or checks_table):
        after = snapshot.edited(apply_edits(snapshot.text, edits))
        if checks_fences:
            _require_same_fences(snapshot, after, draft)
        if checks_table:
            edits = sorted([*edits, *check_lr_table(snapshot, after, draft)])
    return edits


def _require_same_fences(before: Snapshot, after: Snapshot, draft: Draft) -> None:
    """The prose around a fence speaks of its rules, so none may move to another fence."""
    from grammar_ls.syntax.markdown import heads_by_fence

    moved = heads_by_fence(before.text, before.tree) - heads_by_fence(after.text, after.tree)
    for name in sorted({name for _, name in moved}.difference(draft.removed)):
        raise Refusal(
            f"`{draft.head(name).text}` has alternatives in several code fences, and one fence "
            "would lose them. Merge its definitions first."
        )


def _read_back(snapshot: Snapshot, draft: Draft) -> list[Edit]:
    edits = edits_of(draft)
    try:
        if not edits or is_written_nearby(draft, edits):
            return edits
        draft.budget.spend(len(snapshot.tree.blocks))
        tree = snapshot.tree.edited(apply_edits(snapshot.tree.text, edits))
    except TooLarge as error:
        raise Refusal(f"The result would have {error}.") from None
    tree = link(tree, snapshot.tree.linked, snapshot.files, snapshot.file)
    if is_written(draft, tree, snapshot.settings.start, snapshot.settings.tokens):
        return edits
    for settings in _pins(snapshot, tree.notation):
        draft.budget.checkpoint()
        pinned = with_settings(snapshot.tree, edits, settings)
        after = snapshot.edited(apply_edits(snapshot.text, pinned))
        if is_written(draft, after.tree, after.settings.start, after.settings.tokens):
            return pinned
    raise Refusal("In this file's notation, the result would not read back as the same rules.")


def _guesses(notation: Notation) -> set[str]:
    lexicon = notation.lexicon
    values = {
        "family": lexicon.format.family,
        "comments": ",".join(sorted(lexicon.comments)) or "none",
        **notation.settings(),
    }
    del values["escapes"]  # It is guessed from the family alone.
    return {f"{key}={value}" for key, value in values.items()}


def _pins(snapshot: Snapshot, notation: Notation) -> Iterator[list[str]]:
    """Settings that may restore the old reading, the fewest first."""
    grammar = snapshot.grammar
    changed = sorted(_guesses(snapshot.tree.notation) - _guesses(notation))
    if grammar.start.reason != "declared":
        changed.append(list_setting("start", [grammar.cfg.names[n] for n in grammar.cfg.starts]))
    yield from ([setting] for setting in changed)
    if len(changed) > 2:
        yield changed[:-1]
    if len(changed) > 1:
        yield changed
    lexer = [f"lexer={grammar.tokens.mode}"]
    tokens = [list_setting("tokens", token_names(grammar))] * (grammar.tokens.mode == "tokens")
    yield from (lexer, lexer + tokens, changed + lexer + tokens)
