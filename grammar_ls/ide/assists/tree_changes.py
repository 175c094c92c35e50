"""What a rewrite means for code that walks the parse trees, or that uses rules by name."""

from collections import defaultdict
from collections.abc import Iterable

from grammar_ls.grammar.cfg import Cfg
from grammar_ls.ide.display import counted, listing
from grammar_ls.ide.snapshot import Snapshot

_MAX_NAMES = 30  # In one list.
_MAX_STATES = 2000  # In the comparison of a rule with its new form.

# What may still come in a rule, in each of the ways in which its first children can be read.
_Rests = frozenset[tuple[int, ...]]


def effects_on_code(before: Snapshot, after: Snapshot) -> list[str]:
    """The rules that went, came or changed, and what to do. Nothing if the format has no code."""
    tool = before.tree.notation.tool
    if not tool.code_advice:
        return []
    old, new = _parser_rules(before), _parser_rules(after)
    kept = [name for name in old if name in new]
    old_cfg, new_cfg = before.grammar.cfg, after.grammar.cfg
    unused = [
        name
        for name in kept
        if old_cfg.links.reachable[old[name]] and not new_cfg.links.reachable[new[name]]
    ]
    edited = [name for name in kept if _texts(before, name) != _texts(after, name)]
    reshaped = [n for n in edited if not _same_children(old_cfg, old[n], new_cfg, new[n])]
    groups = {
        "Removed": [name for name in old if name not in new],
        "Added": [name for name in new if name not in old],
        "Trees change shape in": reshaped,
        "Kept for code and imports, but no longer in any tree": unused,
    }
    lines = [
        f"{title} ({counted(len(names), 'rule')}): {_listed(names)}."
        for title, names in groups.items()
        if names
    ]
    if not lines:
        return ["Every rule keeps its name, and its trees keep their shape."]
    return [*lines, tool.code_advice]


def _listed(names: list[str]) -> str:
    return listing([f"`{name}`" for name in names], limit=_MAX_NAMES)


def _texts(snapshot: Snapshot, rule: str) -> list[str]:
    return [block.text for block, _ in snapshot.grammar.definitions[rule]]


def _parser_rules(snapshot: Snapshot) -> dict[str, int]:
    grammar = snapshot.grammar
    return {grammar.name_of(n): n for n in grammar.parser_rules}


def _same_children(old: Cfg, old_rule: int, new: Cfg, new_rule: int) -> bool:
    """Whether the node of a rule can have the same sequences of children in both grammars.

    Brackets make no nodes, so `a b | a c` is the same as `a (b | c)`. The sequences are a regular
    language, and the two automata are run side by side.
    """
    pairs = [(frozenset(old.alternatives[old_rule]), frozenset(new.alternatives[new_rule]))]
    seen = set(pairs)
    for old_rests, new_rests in pairs:
        old_steps, new_steps = _next_children(old, old_rests), _next_children(new, new_rests)
        if old_steps.keys() != new_steps.keys() or len(pairs) > _MAX_STATES:
            return False
        unseen = {(old_steps[child], new_steps[child]) for child in old_steps} - seen
        seen |= unseen
        pairs += unseen
    return True


def _next_children(cfg: Cfg, rests: Iterable[tuple[int, ...]]) -> dict[object, _Rests]:
    """Each child that can come next, with what may follow it. None stands for the end."""
    steps: dict[object, set[tuple[int, ...]]] = defaultdict(set)
    pending = list(rests)
    seen = set(pending)
    for rest in pending:
        if not rest:
            steps[None] = set()
        elif rest[0] < 0:
            steps["token", cfg.terminal(rest[0]).name].add(rest[1:])
        elif not cfg.is_helper(rest[0]):
            steps["rule", cfg.names[rest[0]]].add(rest[1:])
        else:
            unseen = {body + rest[1:] for body in cfg.alternatives[rest[0]]} - seen
            seen |= unseen
            pending += unseen
    return {child: frozenset(following) for child, following in steps.items()}
