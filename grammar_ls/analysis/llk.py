"""The least k for which a whole grammar is LL(k), or strong LL(k)."""

from grammar_ls.analysis.budget import TRIED_K, Checkpoint, carry_on
from grammar_ls.analysis.explain import Explainer, LeastK
from grammar_ls.analysis.sets import Sets


def least_k(
    sets: Sets, max_k: int = TRIED_K, checkpoint: Checkpoint = carry_on, *, strong: bool = False
) -> LeastK:
    """The most that any decision needs; None if `max_k` is too little. It is 1 iff `sets.ll1`."""
    if sets.left_recursive:
        return None
    cfg, explainer = sets.cfg, Explainer(sets, checkpoint)
    most, is_known = 1, True
    for head in sorted(sets.conflicts, key=cfg.rank):
        needed = explainer.least_k(head, range(len(cfg.alternatives[head])), max_k, strong=strong)
        if needed is None:
            return None
        if needed == "unknown":
            is_known = False  # A later decision may yet prove that no k is enough.
        else:
            most = max(most, needed)
    return most if is_known else "unknown"
