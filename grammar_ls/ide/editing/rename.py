"""Renaming a rule. The new text is read back, and must give the same rules under the new name."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.start import USUAL_NAMES
from grammar_ls.grammar.tokens.find_lexer import declared_tokens, skip_setting
from grammar_ls.ide.config.file_settings import with_settings
from grammar_ls.ide.display import shortened
from grammar_ls.ide.editing.alignment import realigned
from grammar_ls.ide.editing.mentions import mentions_in
from grammar_ls.ide.editing.references import (
    Occurrence,
    blocks_naming,
    occurrence_at,
    occurrences_of_rule,
    rule_named,
)
from grammar_ls.ide.guesses import token_names
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.directives import list_setting
from grammar_ls.syntax.format import Format
from grammar_ls.syntax.meaning import Meaning, reads_back
from grammar_ls.syntax.nodes import Name
from grammar_ls.syntax.scan.tokens import CLOSE_ANGLES, OPEN_ANGLES, name_of
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit, Span, apply_edits
from grammar_ls.text.places import FileEdits

_BRACKETED = re.compile(rf"([{OPEN_ANGLES}] *)(.*?)( *[{CLOSE_ANGLES}])[^{CLOSE_ANGLES}]*")


class Target(NamedTuple):
    name: str
    span: Span  # Of the text that the user edits: the name, without any brackets.
    placeholder: str


def prepare_rename(snapshot: Snapshot, offset: int) -> Target:
    grammar = snapshot.grammar
    found = occurrence_at(snapshot, offset)
    if found is None:
        raise Refusal("Put the cursor on the name of a rule to rename it.")
    name, text = rule_named(grammar, found.node), found.node.text
    if name is None:
        raise Refusal(
            f"No rule defines `{shortened(text)}`. Renaming a terminal would change the language."
        )
    if name == grammar.tree.notation.tool.start_name:
        raise Refusal(
            f"A {grammar.tree.notation.format.title} grammar starts at the rule named `{name}`. "
            "With another name, its tool would not know where to start."
        )
    for user in (name, *sorted(grammar.users.get(name, ()))):
        if any(grammar.tree.source_of(block) for block, _ in grammar.definitions[user]):
            verb = "comes from" if user == name else "is used in"
            raise Refusal(f"`{text}` {verb} an imported grammar, which is never changed.")
    parts = _BRACKETED.fullmatch(text)
    shown = name_of(text)
    if (category := _category(grammar, name)) and category[2] in grammar.rules:
        parts, name, shown = category, category[2], category[2]
    start, end = parts.span(2) if parts else (0, len(text))
    return Target(name, Span(found.span.start + start, found.span.start + end), shown)


def rename(snapshot: Snapshot, offset: int, typed: str) -> FileEdits:
    """`typed` is the new name, with or without brackets."""
    grammar, tree = snapshot.grammar, snapshot.tree
    old = prepare_rename(snapshot, offset).name
    spelled = without_brackets(typed)
    if not spelled:
        raise Refusal("The new name is empty.")
    spellings = {old: spelled, **_derived_names(grammar, old, spelled)}
    names = {name: tree.notation.name_of(text) for name, text in spellings.items()}
    for name, new in names.items():
        if new != name:
            _check_legal(tree.notation.format, spellings[name])
            _check_free(grammar, name, new, spellings[name])

    edits = sorted(
        Edit(*found.span, _respelled(found, text))
        for name, text in spellings.items()
        for found in occurrences_of_rule(snapshot, name)
        # A name that a pragma implies has no text of its own.
        if snapshot.text[found.span.start : found.span.end] == found.node.text
    )
    changes_kind = _is_capital(spelled) != _is_capital(old) and _changes_tokens(tree, edits)
    if changes_kind or not _reads_alike(tree, edits, names):
        message = f"With the name `{shortened(spelled)}`, the file would be read as other rules."
        if tree.notation.run_together:
            message += " Its symbols are run together, so use one capital, as in `A`, `A'` or `A1`."
        elif " " in spelled and not tree.notation.lexicon.spaced_names:
            message += " Only a name in angle brackets can hold spaces."
        elif changes_kind:
            message += " Its case says whether it is a token."
        raise Refusal(message)
    aligned = sorted([*edits, *realigned(tree, edits)])
    # Indentation can decide where a rule ends.
    if aligned != edits and _reads_alike(tree, aligned, names):
        edits = aligned
    edits = [edit for edit in edits if snapshot.text[edit.start : edit.end] != edit.text]
    edits = _with_same_guesses(snapshot, edits, spellings)
    snapshot.require_fences(edits)
    return {snapshot.file: edits}


def without_brackets(typed: str) -> str:
    typed = typed.strip()
    parts = _BRACKETED.fullmatch(typed)
    return parts[2] + typed[parts.end(3) :] if parts else typed


def _with_same_guesses(
    snapshot: Snapshot, edits: list[Edit], spellings: Mapping[str, str]
) -> list[Edit]:
    """Names such as `comment` and `program` steer guesses, which may have to be pinned."""
    grammar, table = snapshot.grammar, snapshot.grammar.tokens
    may_change_lexer = not (table.stated or table.spellings.keys().isdisjoint(spellings))
    names = {*spellings, *map(snapshot.tree.notation.name_of, spellings.values())}
    may_change_start = not (snapshot.settings.start or names.isdisjoint(USUAL_NAMES))
    if not (edits and (may_change_lexer or may_change_start)):
        return edits
    after = snapshot.edited(apply_edits(snapshot.text, edits)).grammar
    pins = _lexer_pins(grammar, after, spellings) if may_change_lexer else []
    pins += _start_pins(grammar, after, spellings) if may_change_start else []
    return with_settings(snapshot.tree, edits, pins) if pins else edits


def _lexer_pins(before: Grammar, after: Grammar, spellings: Mapping[str, str]) -> list[str]:
    table, name_for = before.tokens, before.tree.notation.name_of
    roles = {name_for(spellings.get(name, name)): role for name, role in table.roles.items()}
    if (after.tokens.mode, after.tokens.roles) == (table.mode, roles):
        return []
    pins = [f"lexer={table.mode}"]
    if table.mode == "tokens":
        for key, words in ("tokens", token_names(before)), ("skip", skip_setting(before)):
            pins.append(list_setting(key, [spellings.get(name_for(word), word) for word in words]))
    return pins


def _start_pins(before: Grammar, after: Grammar, spellings: Mapping[str, str]) -> list[str]:
    starts = [spellings.get(name, name) for name in map(before.name_of, before.cfg.starts)]
    is_same = list(map(after.find, starts)) == list(after.cfg.starts)
    return [] if is_same else [list_setting("start", starts)]


def _category(grammar: Grammar, name: str) -> re.Match[str] | None:
    pattern = grammar.tree.notation.name_pattern
    return re.fullmatch(pattern, name) if pattern else None


def _derived_names(grammar: Grammar, old: str, new: str) -> dict[str, str]:
    if not _category(grammar, old):
        return {}
    categories = (_category(grammar, name) for name in (*grammar.rules, *grammar.undefined))
    return {
        parts[0]: parts[1] + new + parts[3] for parts in categories if parts and parts[2] == old
    }


def _check_legal(format: Format, name: str) -> None:
    if not re.fullmatch(format.tool.legal_name, name, re.DOTALL):
        raise Refusal(f"A name in {format.title} has only {format.tool.legal_name_in_words}.")
    if name in format.tool.reserved_names:
        raise Refusal(f"`{name}` is reserved in {format.title}, so no rule can have that name.")


def _check_free(grammar: Grammar, old: str, name: str, spelled: str) -> None:
    if name in grammar.rules:
        raise Refusal(f"A rule is already named `{spelled}`.")
    if name in grammar.undefined:
        role = "means ε" if name in grammar.tree.notation.empty_words else "is a terminal"
        raise Refusal(f"`{spelled}` {role} in this file, and would come to mean this rule.")
    if _is_declared(grammar, name):
        raise Refusal(f"`{spelled}` is declared as a token, and would come to mean this rule.")
    for block in grammar.tree.blocks:
        if use := grammar.tree.hooks.taken_names(block, old).get(name):
            raise Refusal(f"`{spelled}` is {use}, so this rule cannot have that name.")
    for user in sorted(grammar.users.get(old, ())):
        for _, rule in grammar.definitions[user]:
            if name in rule.parameters:
                raise Refusal(
                    f"`{spelled}` is a parameter of `{rule.head.text}`, and would hide this rule."
                )


def _is_declared(grammar: Grammar, name: str) -> bool:
    """As a token, even if no rule uses it. A start symbol does not count."""
    stated = grammar.tokens.stated
    names = {*declared_tokens(grammar), *(stated.declared if stated else ())}
    for block in blocks_naming(grammar, [name]):
        nodes = (node for node, rule in mentions_in(block, grammar.tree) if not rule)
        names.update(node.name for node in nodes if isinstance(node, Name))
    starts = (start.name for block in grammar.noted_blocks for start in block.starts)
    return name in names.difference(starts)


def _respelled(found: Occurrence, name: str) -> str:
    if parts := _BRACKETED.fullmatch(found.node.text):
        return parts[1] + name + parts[3]
    if found.is_bare_reference and ("." in name or "-" in name):
        return f"[{name}]"
    return f"<{name}>" if found.is_setting and " " in name else name


def _is_capital(name: str) -> bool:
    return name.strip("_")[:1].isupper()


def _changes_tokens(old: Tree, edits: Iterable[Edit]) -> bool:
    """Whether a rule becomes a token, or stops being one."""
    trees = old, old.edited(apply_edits(old.text, edits))
    before, after = (sum(bool(rule.token) for _, rule in t.own_definitions()) for t in trees)
    return before != after


def _reads_alike(old: Tree, edits: Iterable[Edit], names: Mapping[str, str]) -> bool:
    new = old.edited(apply_edits(old.text, edits))
    gone, come = new.changes_since(old)
    same = reads_back(gone, come, Meaning(renamed=names), Meaning(renamed={}))
    return same and old.notation.ordered == new.notation.ordered
