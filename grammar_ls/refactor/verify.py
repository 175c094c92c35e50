"""Parses a rewrite again, to see that it says what was meant and that nothing was lost."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import filterfalse

from grammar_ls.grammar.lowering import lower
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import Meaning
from grammar_ls.syntax.nodes import Rule, names_in
from grammar_ls.syntax.parser import Block
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit, apply_edits

# Parsing again covers all that lies between two edits, so a few distant ones go one by one.
_FAR, _FEW = 5000, 30


def reparsed(tree: Tree, edits: Sequence[Edit]) -> Tree:
    cuts = [i for i in range(1, len(edits)) if edits[i].start - edits[i - 1].end > _FAR]
    end = len(edits)
    for start in reversed([0, *cuts] if len(cuts) < _FEW else [0]):
        tree = tree.edited(apply_edits(tree.text, edits[start:end]))
        end = start
    return tree


def reads_back(draft: Draft, tree: Tree, starts: Sequence[str]) -> bool:
    """Whether `tree` holds the draft's rules and the old start symbols. `starts` are declared."""
    old = draft.grammar.tree
    come = list(filterfalse(old.offsets.__contains__, tree.blocks))
    gone = old.offsets.keys() - tree.blocks
    return (
        tree.notation.ordered == old.notation.ordered
        and sum(len(block.problems) for block in come) <= sum(len(b.problems) for b in gone)
        and _asides(gone) <= _asides(come)
        and _same_rules(draft, tree, gone, come)
        and _same_starts(draft, tree, starts)
    )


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


def _same_starts(draft: Draft, tree: Tree, starts: Sequence[str]) -> bool:
    old = draft.grammar
    if old.start_reason == "declared" or _first_rule_still_leads(draft):
        return True
    new = lower(tree, starts, old)
    return [new.cfg.names[n] for n in new.cfg.starts] == [old.cfg.names[n] for n in old.cfg.starts]


def _first_rule_still_leads(draft: Draft) -> bool:
    """Whether it surely reaches half of the rules. This spares a large grammar a new lowering."""
    grammar, changed = draft.grammar, draft.changed
    before = {
        use.name for n in changed if n not in draft.new for use in names_in(draft.original(n))
    }
    after = {use.name for alternatives in changed.values() for use in names_in(alternatives)}
    if grammar.start_reason != "first" or any(map(draft.is_rule, before - after - draft.copied)):
        return False
    unreached = grammar.cfg.links.reachable.count(False)
    return 2 * (unreached + len(changed) + len(draft.copied)) < len(grammar.rules)
