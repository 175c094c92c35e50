"""Two trees of one sentence, each on a short line that shows where they differ."""

from collections import Counter

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.analysis.derivations.trees import ParseTree, bracketed, walk
from grammar_ls.grammar.cfg import Cfg

_WHOLE = 80  # Trees of up to this many characters are shown as they are.
_MAX_LENGTH = 200
_CONTEXT = 60  # Characters to keep before the first difference.

_Extent = tuple[int, int, int]  # A nonterminal, and the range of tokens that it derives.


def contrasted(
    cfg: Cfg, one: ParseTree, other: ParseTree, checkpoint: Checkpoint
) -> tuple[str, str]:
    texts = [bracketed(cfg, tree, checkpoint) for tree in (one, other)]
    if max(map(len, texts)) > _WHOLE:
        extents = extents_of(one, checkpoint), extents_of(other, checkpoint)
        counts = [Counter(found.values()) for found in extents]
        differing = {*(counts[0] - counts[1]), *(counts[1] - counts[0])}
        short = [
            bracketed(cfg, _only(tree, found, differing), checkpoint)
            for tree, found in zip((one, other), extents, strict=True)
        ]
        texts = short if short[0] != short[1] or texts[0] == texts[1] else texts
    start = 0
    if max(map(len, texts)) > _MAX_LENGTH and texts[0] != texts[1]:
        same = next((i for i, (a, b) in enumerate(zip(*texts, strict=False)) if a != b), 0)
        start = max(texts[0].rfind(" ", 0, max(0, same - _CONTEXT)) + 1, same - 2 * _CONTEXT)
    return _window(texts[0], start), _window(texts[1], start)


def parting(
    cfg: Cfg, one: ParseTree, other: ParseTree, checkpoint: Checkpoint
) -> tuple[ParseTree, ParseTree, int, int]:
    """The first nodes of a rule in which two trees of a sentence differ, and their tokens."""
    extents = extents_of(one, checkpoint) | extents_of(other, checkpoint)
    pending = [(one, other, one, other)]  # Nodes, and the nearest above that are no helpers.
    while True:
        left, right, *owners = pending.pop()
        owners = owners if cfg.is_helper(left.symbol) else [left, right]
        pairs = [
            (a, b) for a, b in zip(left.children, right.children, strict=False) if a.symbol >= 0
        ]
        if left.alternative != right.alternative or any(extents[a] != extents[b] for a, b in pairs):
            return owners[0], owners[1], *extents[owners[0]][1:]
        pending += ((a, b, owners[0], owners[1]) for a, b in reversed(pairs))


def _window(text: str, start: int) -> str:
    end = start + _MAX_LENGTH
    return "…" * (start > 0) + text[start:end] + "…" * (end < len(text))


def extents_of(tree: ParseTree, checkpoint: Checkpoint) -> dict[ParseTree, _Extent]:
    """Of each nonterminal node, children first."""
    extents = {}
    entered: list[tuple[ParseTree, int]] = []
    position = 0
    for node in walk(tree, checkpoint):
        if node is None:
            parent, start = entered.pop()
            extents[parent] = parent.symbol, start, position
        elif node.symbol < 0:
            position += 1
        else:
            entered.append((node, position))
    return extents


def _only(tree: ParseTree, extents: dict[ParseTree, _Extent], differing: set[_Extent]) -> ParseTree:
    """The tree with only its root and the nodes that differ, and of a chain only its ends."""
    kept: dict[ParseTree, tuple[ParseTree, ...]] = {}  # What takes the place of each node.
    for node, extent in extents.items():
        children = tuple(new for old in node.children for new in kept.get(old, (old,)))
        if node is tree or extent in differing:
            if node is not tree and _is_chain(children) and _is_chain(children[0].children):
                children = children[0].children
            children = (ParseTree(node.symbol, node.alternative, children),)
        kept[node] = children
    return kept[tree][0]


def _is_chain(children: tuple[ParseTree, ...]) -> bool:
    return len(children) == 1 and children[0].symbol >= 0
