"""Left factoring through rules: what hides a common prefix is inlined first."""

from collections.abc import Iterable

from grammar_ls.analysis.sets import clashing_tokens
from grammar_ls.grammar.graph import closure
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import Site, size_of
from grammar_ls.refactor.transforms.left_factor import Factoring, families
from grammar_ls.refactor.unfolding import can_unfold, with_first_unfolded
from grammar_ls.refactor.values import WouldLose
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, body_of, ungrouped
from grammar_ls.syntax.nodes import Alternative, Item, Name, Repeat

EVERYTHING = -1
_EMPTY = 1  # The bit of the end of input is free in a FIRST set, and stands for ε here.
_MAX_UNFOLDINGS = 40  # Where no lookahead suffices, inlining would never end.


def starts_of(draft: Draft, alternatives: Iterable[Alternative]) -> int:
    first, nullable = draft.first_of_any(alternatives)
    return first | _EMPTY * nullable


def hidden_clash(draft: Draft, alternatives: Alternatives) -> int:
    """The tokens that start alternatives which do not look alike."""
    groups = families(draft, alternatives).values()
    starts = (starts_of(draft, (alternatives[index] for index in group)) for group in groups)
    return clashing_tokens(draft.grammar.cfg, starts)


def clash_groups(draft: Draft, alternatives: Alternatives) -> list[int]:
    """The tokens of `hidden_clash`, in sets that no alternative spans."""
    clash = hidden_clash(draft, alternatives)
    groups: list[int] = []
    for alternative in alternatives if clash else ():
        if tokens := starts_of(draft, [alternative]) & clash:
            draft.budget.spend(len(groups))
            joined = tokens | sum(group for group in groups if group & tokens)
            groups = [*(group for group in groups if not group & tokens), joined]
    return groups


def factor_hidden_prefix(
    draft: Draft, site: Site, tokens: int, *, in_place: bool, thorough: bool = True
) -> None:
    """Factor the alternatives that clash on `tokens`. If thorough, also what follows the prefix."""
    untangling = Untangling(draft, site.rule, in_place=in_place, thorough=thorough)
    draft.set_choices(site, untangling.run(draft.choices(site), tokens))


class Untangling:
    def __init__(self, draft: Draft, rule: str, *, in_place: bool, thorough: bool = True) -> None:
        if draft.notation.ordered:
            raise Refusal("Choice is ordered here, so this could change what the rule matches.")
        self._draft, self._unfoldings = draft, 0
        prepare = self._exposed if thorough else tuple
        self._factoring = Factoring(draft, rule, in_place=in_place, prepare=prepare)

    def run(self, alternatives: Alternatives, tokens: int) -> Alternatives:
        draft = self._draft
        exposed = self._exposed(alternatives, tokens)
        starts = {
            start
            for start, group in families(draft, exposed).items()
            if starts_of(draft, (exposed[index] for index in group)) & tokens
        }
        return self._factoring.run(exposed, starts)

    def _exposed(self, alternatives: Alternatives, tokens: int = EVERYTHING) -> Alternatives:
        """Unfold first items until alternatives that can start alike do so visibly."""
        draft, cfg = self._draft, self._draft.grammar.cfg
        while clash := hidden_clash(draft, alternatives) & tokens:
            draft.budget.spend(size_of(alternatives))
            if any(cfg.terminal(token).kind == "opaque" for token in cfg.terminals_in(clash)):
                raise Refusal("These alternatives start with prose or patterns, which may differ.")
            leaders = [
                item
                for alternative in alternatives
                if cfg.shared(starts_of(draft, [alternative]), clash)
                and (item := next(ungrouped(alternative.items), None))
                and can_unfold(draft, item)
            ]
            if not leaders:
                raise Refusal(
                    "These alternatives start with character sets or tokens that overlap."
                )
            self._unfoldings += 1
            if self._unfoldings > _MAX_UNFOLDINGS:
                raise Refusal("Inlining does not bring these alternatives to a common prefix.")
            # The outermost goes first, so that a rule which all of them start with stays whole.
            chosen = draft.meaning.item(max(leaders, key=self._depth))
            group = set(families(draft, alternatives)[chosen])
            alternatives = draft.meaning.distinct(
                new
                for index, old in enumerate(alternatives)
                for new in (with_first_unfolded(draft, old) if index in group else [old])
            )
        return alternatives

    def _depth(self, item: Item) -> int:
        """A measure that is greater than that of anything the item can start with."""
        draft, sets = self._draft, self._draft.sets
        if not can_unfold(draft, item):
            return 0
        if isinstance(item, Name) and item.name not in draft.new:
            below = closure([draft.grammar.rules[item.name]], sets.firsts.sources.__getitem__)
            draft.budget.spend(len(below))
            if draft.grammar.rules[item.name] in sets.left_recursive:
                raise Refusal(f"`{item.text}` is left-recursive. Remove that first.")
            if not sets.productive[draft.grammar.rules[item.name]]:
                raise WouldLose(f"`{item.text}` derives no sentence. Finish that rule first.")
            return len(below)
        if isinstance(item, Name):
            return 1
        bodies = body_of(item.item if isinstance(item, Repeat) else item)
        return 1 + max((self._depth(body.items[0]) for body in bodies if body.items), default=0)
