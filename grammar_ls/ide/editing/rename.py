"""Renaming a rule. The new text is read back, and must give the same rules under the new name."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.display import shortened
from grammar_ls.ide.editing.alignment import realigned
from grammar_ls.ide.editing.references import (
    Occurrence,
    occurrence_at,
    occurrences_of_rule,
    rule_named,
)
from grammar_ls.ide.refusal import Refusal
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.nodes import Alternative, Group, Lookahead, Name, Opaque, Repeat, walk
from grammar_ls.syntax.parser import Block
from grammar_ls.syntax.tokens import CLOSE_ANGLES, OPEN_ANGLES, name_of
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit, Span, apply_edits

_BRACKETED = re.compile(rf"([{OPEN_ANGLES}] *)(.*?)( *[{CLOSE_ANGLES}])[^{CLOSE_ANGLES}]*")
# In LBNF, `Exp2` is a precedence level of `Exp`, and `[Exp]` is a list of it.
_LBNF_CATEGORY = re.compile(r"(\[*)(.*?)(\d*\]*)")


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
    parts = _BRACKETED.fullmatch(text)
    shown = name_of(text)
    if (category := _category(grammar, name)) and category[2] in grammar.rules:
        parts, name, shown = category, category[2], category[2]
    start, end = parts.span(2) if parts else (0, len(text))
    return Target(name, Span(found.span.start + start, found.span.start + end), shown)


def rename(snapshot: Snapshot, offset: int, typed: str) -> list[Edit]:
    """`typed` is the new name, with or without brackets."""
    grammar, tree = snapshot.grammar, snapshot.tree
    old = prepare_rename(snapshot, offset).name
    typed = typed.strip()
    parts = _BRACKETED.fullmatch(typed)
    spelled = parts[2] + typed[parts.end(3) :] if parts else typed
    if not spelled:
        raise Refusal("The new name is empty.")
    spellings = {old: spelled, **_derived_names(grammar, old, spelled)}
    fold_case = tree.notation.lexicon.family == "abnf"
    names = {name: name_of(text, fold_case=fold_case) for name, text in spellings.items()}
    for name, new in names.items():
        if new != name:
            _check_free(grammar, new, spellings[name])

    edits = sorted(
        Edit(*found.span, _respelled(found, text))
        for name, text in spellings.items()
        for found in occurrences_of_rule(snapshot, name)
        # A name that a pragma implies has no text of its own.
        if snapshot.text[found.span.start : found.span.end] == found.node.text
    )
    if not _reads_alike(tree, tree.edited(apply_edits(snapshot.text, edits)), names):
        message = f"With the name `{shortened(spelled)}`, the file would be read as other rules."
        if tree.notation.run_together:
            message += " Its symbols are run together, so use one capital, as in `A`, `A'` or `A1`."
        elif " " in spelled and not tree.notation.lexicon.spaced_heads:
            message += " Only a name in angle brackets can hold spaces."
        raise Refusal(message)
    aligned = sorted([*edits, *realigned(tree, edits)])
    # Indentation can decide where a rule ends.
    if aligned != edits and _reads_alike(tree, tree.edited(apply_edits(tree.text, aligned)), names):
        edits = aligned
    return [edit for edit in edits if snapshot.text[edit.start : edit.end] != edit.text]


def _category(grammar: Grammar, name: str) -> re.Match[str] | None:
    is_lbnf = grammar.tree.notation.lexicon.family == "lbnf"
    return _LBNF_CATEGORY.fullmatch(name) if is_lbnf else None


def _derived_names(grammar: Grammar, old: str, new: str) -> dict[str, str]:
    if not _category(grammar, old):
        return {}
    categories = (_category(grammar, name) for name in (*grammar.rules, *grammar.undefined))
    return {
        parts[0]: parts[1] + new + parts[3] for parts in categories if parts and parts[2] == old
    }


def _check_free(grammar: Grammar, name: str, spelled: str) -> None:
    if name in grammar.rules:
        raise Refusal(f"A rule is already named `{spelled}`.")
    if name in grammar.undefined:
        role = "means ε" if name in grammar.tree.notation.empty_words else "is a terminal"
        raise Refusal(f"`{spelled}` {role} in this file, and would come to mean this rule.")


def _respelled(found: Occurrence, name: str) -> str:
    if parts := _BRACKETED.fullmatch(found.node.text):
        return parts[1] + name + parts[3]
    return f"<{name}>" if found.is_setting and " " in name else name


def _reads_alike(old: Tree, new: Tree, names: Mapping[str, str]) -> bool:
    return (
        len(old.blocks) == len(new.blocks)
        and old.notation.ordered == new.notation.ordered
        and all(
            before is after or list(_shape(before, names)) == list(_shape(after, {}))
            for before, after in zip(old.blocks, new.blocks, strict=True)
        )
    )


def _shape(block: Block, names: Mapping[str, str]) -> Iterator[Hashable]:
    """All that a block means, with some names replaced."""

    def renamed(nodes: Iterable[Name]) -> tuple[str, ...]:
        return tuple(names.get(node.name, node.name) for node in nodes)

    yield len(block.comments), len(block.problems), renamed(block.starts)
    for rule in block.rules:
        yield renamed((rule.head, *rule.mentions)), rule.modifiers, len(rule.alternatives)
        for node in walk(rule.alternatives):
            match node:
                case Name():
                    yield renamed([node])
                case Alternative():
                    yield "sequence", len(node.items)
                case Group():
                    yield "group", len(node.alternatives)
                case Repeat():
                    yield "repeat", node.low, node.high
                case Lookahead():
                    yield "lookahead", node.sign
                case Opaque():  # Its text may hold the name.
                    yield "opaque", len(node.mentions)
                case _:
                    yield node
