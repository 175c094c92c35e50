"""Nullable, FIRST, FOLLOW, PREDICT and LL(1) conflicts, as tables indexed by nonterminal.

Sets of terminals are bitsets. Given the sets of an earlier version of the grammar, `analyze`
redoes only the rows that the edit can have changed; a first analysis is an edit of every row.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from grammar_ls.analysis.derivable import Derivable
from grammar_ls.analysis.propagate import Solution
from grammar_ls.grammar.cfg import END, Cfg
from grammar_ls.grammar.graph import Edges
from grammar_ls.grammar.incremental import bits_of, differences


@dataclass(eq=False)
class Sets:
    cfg: Cfg
    nullability: Derivable = field(default_factory=Derivable)
    productivity: Derivable = field(default_factory=Derivable)
    firsts: Solution = field(default_factory=Solution)
    follows: Solution = field(default_factory=Solution)
    # Nonterminals where one token cannot choose the alternative, and the tokens at fault.
    conflicts: Mapping[int, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.nullable, self.productive = self.nullability.holds, self.productivity.holds
        self.first, self.follow = self.firsts.values, self.follows.values

    @property
    def left_recursive(self) -> Mapping[int, frozenset[int]]:
        """Each left-recursive nonterminal's component in the "can start with" graph."""
        return self.firsts.cycles

    @property
    def ll1(self) -> bool:
        return not self.conflicts and not self.left_recursive

    def first_of(self, symbols: Iterable[int]) -> tuple[int, bool]:
        """FIRST of a string of symbols, and whether it is nullable."""
        first = 0
        for symbol in symbols:
            if symbol < 0:
                return first | 1 << ~symbol, False
            first |= self.first[symbol]
            if not self.nullable[symbol]:
                return first, False
        return first, True

    def predict(self, head: int) -> list[int]:
        """The PREDICT set of each alternative: the row of the LL(1) table."""
        firsts = map(self.first_of, self.cfg.alternatives[head])
        return [first | self.follow[head] if nullable else first for first, nullable in firsts]


def analyze(cfg: Cfg, previous: Sets | None = None) -> Sets:
    if previous is not None and previous.cfg is cfg:
        return previous
    if previous is None or previous.cfg.lineage is not cfg.lineage:
        previous = Sets(Cfg())
    old, links = previous.cfg, cfg.links
    edited = set(differences(old.alternatives, cfg.alternatives))

    def with_neighbours(rows: set[int], of: Iterable[int], edges: Edges) -> set[int]:
        everything = len(rows) == len(edges)
        return rows if everything else rows.union(*(edges[row] for row in of if row < len(edges)))

    nullability = previous.nullability.updated(cfg, edited, with_terminals=False)
    productivity = previous.productivity.updated(cfg, edited, with_terminals=True)
    nullable = nullability.holds
    stale = with_neighbours(edited, differences(previous.nullable, nullable), links.users)
    firsts = previous.firsts.updated(*_first_equations(cfg, nullable, stale), links.users)

    stale = with_neighbours(stale, differences(previous.first, firsts.values), links.users)
    moved = stale.union(differences(old.links.reachable, links.reachable))
    targets = with_neighbours(moved | ({*old.starts} ^ {*cfg.starts}), moved, links.children)
    targets.update(*(old.links.children[row] for row in edited if row < len(old.alternatives)))
    equations = _follow_equations(cfg, nullable, firsts.values, targets)
    follows = previous.follows.updated(*equations, links.children)

    conflicts = dict(previous.conflicts)
    sets = Sets(cfg, nullability, productivity, firsts, follows, conflicts)
    for head in stale.union(differences(previous.follow, follows.values)):
        tokens = _conflict(sets, head) if len(cfg.alternatives[head]) > 1 else None
        if tokens is None:
            conflicts.pop(head, None)
        else:
            conflicts[head] = tokens
    return sets


def analyze_rewrite(sets: Sets, rewritten: Cfg, heads: Iterable[int]) -> Sets:
    """For a copy of `sets.cfg` that has new rows for `heads`, and still has the old links."""
    rows = rewritten.alternatives
    children = {n: frozenset(s for body in rows[n] for s in body if s >= 0) for n in heads}
    links = rewritten.links.with_children(children, len(rows))
    return analyze(replace(rewritten, links=links), sets)


_Equations = tuple[dict[int, int], dict[int, set[int]]]


def _first_equations(cfg: Cfg, nullable: Sequence[bool], heads: Iterable[int]) -> _Equations:
    seeds: dict[int, int] = {}
    sources: dict[int, set[int]] = defaultdict(set)
    for head in heads:
        seed = 0
        for body in cfg.alternatives[head]:
            for symbol in body:
                if symbol < 0:
                    seed |= 1 << ~symbol
                    break
                sources[head].add(symbol)
                if not nullable[symbol]:
                    break
        seeds[head] = seed
    return seeds, sources


def _follow_equations(
    cfg: Cfg, nullable: Sequence[bool], first: Sequence[int], targets: Collection[int]
) -> _Equations:
    users, reachable = cfg.links.users, cfg.links.reachable
    seeds = dict.fromkeys(targets, 0)
    seeds.update((start, 1 << ~END) for start in cfg.starts if start in seeds)
    sources: dict[int, set[int]] = defaultdict(set)
    for head in set[int]().union(*map(users.__getitem__, targets)):
        live = reachable[head]
        for body in cfg.alternatives[head]:
            after, at_end = 0, True
            for symbol in reversed(body):
                if symbol < 0:
                    after, at_end = 1 << ~symbol, False
                    continue
                # An unreachable rule adds nothing to the FOLLOW set of a reachable one.
                if symbol in seeds and (live or not reachable[symbol]):
                    seeds[symbol] |= after
                    if at_end and symbol != head:
                        sources[symbol].add(head)
                if nullable[symbol]:
                    after |= first[symbol]
                else:
                    after, at_end = first[symbol], False
    return seeds, sources


def clashing_tokens(cfg: Cfg, sets: Iterable[int]) -> int:
    """The terminals of each set that can match the same token as one of another set."""
    bitsets = list(sets)
    seen = twice = 0
    for bitset in bitsets:
        twice |= bitset & seen
        seen |= bitset
    clash = twice
    for bitset in bitsets if seen & cfg.classes else ():
        others = seen & ~bitset | twice
        for bit in bits_of(bitset & cfg.classes):
            if met := cfg.overlapping(1 << bit) & others:
                clash |= met | 1 << bit
    return clash


def _conflict(sets: Sets, head: int) -> int | None:
    """The tokens that predict several alternatives, or None if the decision is LL(1)."""
    bodies = sets.cfg.alternatives[head]
    leading = {body[0] for body in bodies if body and body[0] < 0}
    if len(leading) == len(bodies) and not sets.cfg.classes:
        return None  # Each starts with a keyword of its own. A long list is spared its bitsets.
    predicts = []
    empties = 0
    for body in bodies:
        first, nullable = sets.first_of(body)
        predicts.append(first | sets.follow[head] if nullable else first)
        empties += nullable
    clash = clashing_tokens(sets.cfg, predicts)
    # Two nullable alternatives clash even in an unreachable rule, whose FOLLOW set is empty.
    return clash if clash or empties > 1 else None
