"""Parse trees. They can be as deep as the input is long, so nothing here recurses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.grammar.cfg import Cfg

Expansion = tuple[int, int]  # A nonterminal, and the index of the alternative that replaces it.

_NODES_BETWEEN_CHECKPOINTS = 200


@dataclass(frozen=True, eq=False, slots=True)
class ParseTree:
    """A nonterminal with the index of its alternative, or a terminal with the text it matched."""

    symbol: int
    alternative: int | None = None
    children: tuple["ParseTree", ...] = field(default=(), repr=False)
    text: str = ""


def assembled(
    cfg: Cfg, steps: Iterable[Expansion | ParseTree], checkpoint: Checkpoint = uninterrupted
) -> ParseTree:
    """The tree of a leftmost derivation, given as expansions and finished subtrees in preorder."""
    unfinished: list[tuple[int, int, list[ParseTree]]] = []
    for taken, step in enumerate(steps, 1):
        if not taken % _NODES_BETWEEN_CHECKPOINTS:
            checkpoint()
        if isinstance(step, ParseTree):
            if not unfinished:
                return step
            unfinished[-1][2].append(step)
        else:
            unfinished.append((*step, []))
        while True:
            head, index, children = unfinished[-1]
            if len(children) < len(cfg.alternatives[head][index]):
                break
            unfinished.pop()
            tree = ParseTree(head, index, tuple(children))
            if not unfinished:
                return tree
            unfinished[-1][2].append(tree)
    raise ValueError("The derivation is incomplete.")


def walk(tree: ParseTree, checkpoint: Checkpoint = uninterrupted) -> Iterator[ParseTree | None]:
    """The nodes in preorder, with a None after the children of each nonterminal."""
    pending: list[ParseTree | None] = [tree]
    visited = 0
    while pending:
        node = pending.pop()
        yield node
        if node is not None and node.symbol >= 0:
            pending.append(None)
            pending += reversed(node.children)
        visited += 1
        if not visited % _NODES_BETWEEN_CHECKPOINTS:
            checkpoint()


def leaves(tree: ParseTree, checkpoint: Checkpoint = uninterrupted) -> tuple[str, ...]:
    """The sentence that a tree derives."""
    return tuple(node.text for node in walk(tree, checkpoint) if node and node.symbol < 0)


def spliced(cfg: Cfg, tree: ParseTree, checkpoint: Checkpoint = uninterrupted) -> ParseTree:
    """The tree as the user wrote the grammar: the children of each helper take its place."""
    finished: list[ParseTree] = []
    entered: list[tuple[ParseTree, int]] = []
    for node in walk(tree, checkpoint):
        if node is None:
            parent, start = entered.pop()
            if not entered or not cfg.is_helper(parent.symbol):
                children = tuple(finished[start:])
                finished[start:] = [ParseTree(parent.symbol, parent.alternative, children)]
        elif node.symbol < 0:
            finished.append(node)
        else:
            entered.append((node, len(finished)))
    return finished[0]


def bracketed(cfg: Cfg, tree: ParseTree, checkpoint: Checkpoint = uninterrupted) -> str:
    """A tree on one line: `E[E[id] + E[id]]`, and `A[ε]` for a rule that matched nothing.

    A helper that was not spliced shows as a nameless group, `⟨x⟩`. Text that could be taken for
    the layout itself is quoted.
    """
    parts: list[str] = []
    closers: list[str] = []
    first_child = True
    for node in walk(tree, checkpoint):
        if node is None:
            parts.append("ε" * first_child + closers.pop())
            first_child = False
            continue
        if not first_child:
            parts.append(" ")
        first_child = node.symbol >= 0
        if node.symbol < 0:
            parts.append(_shown(node.text))
        elif cfg.is_helper(node.symbol):
            parts.append("⟨")
            closers.append("⟩")
        else:
            parts.append(f"{cfg.names[node.symbol]}[")
            closers.append("]")
    return "".join(parts)


def _shown(text: str) -> str:
    plain = text not in ("", "ε") and text.isprintable() and set(text).isdisjoint(" []⟨⟩")
    return text if plain else repr(text)
