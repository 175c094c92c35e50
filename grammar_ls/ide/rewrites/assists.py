"""Which refactorings apply at a diagnostic or at the cursor. None is carried out here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from grammar_ls.analysis.budget import OutOfBudget
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.diagnostics.findings import Diagnostic
from grammar_ls.ide.display import shortened
from grammar_ls.refactor import operators
from grammar_ls.refactor.create_rule import create_rule
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.duplicates import remove_duplicates
from grammar_ls.refactor.expand_ebnf import expand_rule, has_operators
from grammar_ls.refactor.extract import extract
from grammar_ls.refactor.hidden_prefix import factor_hidden_prefix, hidden_clash, starts_of
from grammar_ls.refactor.inline import inline_everywhere, inline_use
from grammar_ls.refactor.left_factor import families, left_factor, shared_starts
from grammar_ls.refactor.left_recursion import Form, remove_left_recursion
from grammar_ls.refactor.merge_heads import merge_heads
from grammar_ls.refactor.nullable_repetition import make_nonempty
from grammar_ls.refactor.optional_end import factor_optional_end
from grammar_ls.refactor.rules import Refused, Site, sites_in
from grammar_ls.refactor.unfolding import empty_insides
from grammar_ls.refactor.unproductive import remove_unproductive
from grammar_ls.refactor.unreachable import remove_all_unreachable, remove_unreachable
from grammar_ls.syntax.characters import ABNF_CORE
from grammar_ls.syntax.nodes import Name, Node, names_in
from grammar_ls.syntax.symbols import CAPITAL_HEAD
from grammar_ls.text.edits import Span

REWRITE, INLINE, EXTRACT = "refactor.rewrite", "refactor.inline", "refactor.extract"

_RESHAPES = "left-associative trees change shape"


class DoesNotApply(Exception):
    """There is nothing here for a refactoring to work on, so it is not even shown."""


@dataclass(frozen=True)
class Assist:
    title: str
    transform: Callable[[Draft], None]
    kind: str = REWRITE


class Spot:
    """A place in a rule. Each method gives the assists of one refactoring."""

    def __init__(self, grammar: Grammar, rule: str, span: Span) -> None:
        self.grammar, self.rule, self.span = grammar, rule, span
        self.number = grammar.rules[rule]
        self.head = shortened(grammar.definitions[rule][0].rule.head.text)
        self.ebnf = operators.is_ebnf(grammar.tree.notation)

    def left_recursion(self) -> Iterator[Assist]:
        forms = {Form.EPSILON: "", Form.NO_EPSILON: ", without ε"}
        if self.ebnf:
            forms = {Form.REPETITION: ", with a repetition", **forms}
        for form, words in forms.items():
            title = f"Remove left recursion from {self.head}{words} ({_RESHAPES})"
            yield Assist(title, partial(remove_left_recursion, name=self.rule, form=form))

    def common_prefix(self) -> Iterator[Assist]:
        if self.ebnf:
            yield Assist(f"Left factor {self.head} in place", partial(self._factor, in_place=True))
        yield Assist(f"Left factor {self.head}", partial(self._factor, in_place=False))

    def hidden_prefix(self) -> Iterator[Assist]:
        yield Assist(f"Left factor {self.head} by inlining what hides the prefix", self._untangle)

    def optional_end(self, tokens: int) -> Iterator[Assist]:
        def transform(draft: Draft) -> None:
            try:
                factor_optional_end(draft, self.rule, tokens, in_place=self.ebnf)
            except (Refused, OutOfBudget):  # A long shot is not worth a place in the list.
                raise DoesNotApply from None

        yield Assist(f"Left factor {self.head} with what follows the optional part", transform)

    def empty_inside(self) -> Iterator[Assist]:
        def transform(draft: Draft) -> None:
            found = [repeat for repeat in empty_insides(draft, self.rule) if self._is_on(repeat)]
            if not found:
                raise DoesNotApply
            make_nonempty(draft, self.rule, found[0])

        yield Assist("Make the repeated or optional part non-empty", transform)

    def duplicates(self) -> Iterator[Assist]:
        title = f"Remove duplicate alternatives from {self.head}"
        yield Assist(title, partial(remove_duplicates, name=self.rule))

    def unproductive(self) -> Iterator[Assist]:
        title = f"Remove {self.head} and the alternatives that need it"
        yield Assist(title, partial(remove_unproductive, name=self.rule))

    def unreachable(self) -> Iterator[Assist]:
        grammar = self.grammar
        used = grammar.writers.get(self.rule, frozenset()) - {self.rule}
        title = f"Remove unreachable rule {self.head}{' and the rules that use it' * bool(used)}"
        yield Assist(title, partial(remove_unreachable, name=self.rule))
        if sum(map(grammar.cfg.links.reachable.__getitem__, grammar.rules.values())) + 1 < len(
            grammar.rules
        ):
            yield Assist("Remove all unreachable rules", remove_all_unreachable)

    def missing_rule(self, use: Name) -> Iterator[Assist]:
        title = f"Create rule {shortened(use.text)}"
        yield Assist(title, partial(create_rule, user=self.rule, use=use))

    def inlining(self, use: Name) -> Iterator[Assist]:
        def transform(draft: Draft) -> None:
            uses = (u for u in names_in(draft[self.rule]) if u.name == use.name and self._is_on(u))
            found = next(uses, None)
            if found is None:
                raise DoesNotApply
            inline_use(draft, self.rule, found)

        yield Assist(f"Inline {shortened(use.text)} here", transform, INLINE)

    def _is_on(self, node: Node) -> bool:
        return node.start <= self.span.start <= node.end

    def _sites(self, draft: Draft) -> Iterator[tuple[Site, int | None]]:
        """The choices around the spot, inner ones first, with the alternative that it is on.

        After those comes every choice of the rule, with no alternative in particular.
        """
        sites = list(sites_in(self.rule, draft[self.rule]))
        for site in reversed(sites):
            on = (index for index, a in enumerate(draft.choices(site)) if self._is_on(a))
            if (index := next(on, None)) is not None:
                yield site, index
        yield from ((site, None) for site in sites)

    def _factor(self, draft: Draft, *, in_place: bool) -> None:
        for site, index in self._sites(draft):
            choices = draft.choices(site)
            starts = shared_starts(draft, choices)
            if index is not None:
                starts = [start for start in families(draft, [choices[index]]) if start in starts]
            # Factoring a left recursion would only hide it.
            own = draft.meaning.item(draft.head(self.rule))
            if starts := [start for start in starts if site.group or start != own]:
                left_factor(draft, site, set(starts), in_place=in_place)
                if in_place and draft.new:
                    raise DoesNotApply  # It is too long for brackets, or the file has none.
                return
        raise DoesNotApply

    def _untangle(self, draft: Draft) -> None:
        for site, index in self._sites(draft):
            choices = draft.choices(site)
            tokens = hidden_clash(draft, choices)
            if tokens := tokens if index is None else tokens & starts_of(draft, [choices[index]]):
                try:
                    with draft.attempt():
                        factor_hidden_prefix(draft, site, tokens, in_place=self.ebnf)
                except Refused:
                    factor_hidden_prefix(draft, site, tokens, in_place=self.ebnf, thorough=False)
                return
        raise DoesNotApply


def assists_for(grammar: Grammar, sets: Sets, diagnostic: Diagnostic) -> Iterator[Assist]:
    """The most useful first."""
    finding, code = diagnostic.finding, diagnostic.code
    if finding.rule not in grammar.rules or finding.rule is None:
        return
    spot = Spot(grammar, finding.rule, diagnostic.span)
    recursive = spot.number in sets.left_recursive
    if code == "left-recursion":
        yield from spot.left_recursion()
    elif code == "common-prefix":
        yield from spot.common_prefix()
        yield from spot.hidden_prefix()
    elif code in ("ll-conflict", "ambiguous") and finding.decision and not recursive:
        yield from spot.empty_inside()
        yield from spot.hidden_prefix()
        yield from spot.optional_end(sets.conflicts.get(finding.decision.head, 0))
    elif code == "nullable-repetition":
        yield from spot.empty_inside()
    elif code == "duplicate-alternative":
        yield from spot.duplicates()
    elif code == "unproductive":
        yield from spot.unproductive()
    elif code == "unreachable":
        yield from spot.unreachable()
    elif code == "undefined-symbol" and (use := _use_at(grammar, diagnostic.span.start)):
        yield from spot.missing_rule(use)


def assists_at(grammar: Grammar, sets: Sets, span: Span) -> Iterator[Assist]:
    tree = grammar.tree
    definition = tree.definition_at(span.start)
    if definition is None:
        return
    block, rule = definition
    name = rule.head.name
    spot = Spot(grammar, name, span)
    if span.start < span.end and span.start >= tree.span(block, rule.operator).end:
        yield Assist("Extract to a new rule", partial(extract, rule=name, selection=span), EXTRACT)
    conflicts = [n for n in (spot.number, *grammar.helpers(name)) if n in sets.conflicts]
    if spot.number in sets.left_recursive:
        yield from spot.left_recursion()
    if conflicts:
        yield from spot.common_prefix()
        if spot.number not in sets.left_recursive:
            yield from spot.hidden_prefix()
        yield from spot.duplicates()
        yield from spot.empty_inside()
    if not sets.productive[spot.number]:
        yield from spot.unproductive()
    if not grammar.cfg.links.reachable[spot.number]:
        yield from spot.unreachable()

    use = _use_at(grammar, span.start)
    if use and use.name in grammar.rules:
        if use.name != name:  # Unrolling a rule into itself only makes it longer.
            yield from spot.inlining(use)
    elif use and _looks_like_rule(grammar, use, rule.head):
        yield from spot.missing_rule(use)
    elif span.start <= tree.span(block, rule.head).end and name in grammar.writers:
        title = f"Inline {spot.head} everywhere and remove it"
        yield Assist(title, partial(inline_everywhere, name=name), INLINE)
    definitions = grammar.definitions[name]
    if len(definitions) > 1:
        title = f"Merge the {len(definitions):,} definitions of {spot.head}"
        yield Assist(title, partial(merge_heads, name=name))
    if any(has_operators(other.rule.alternatives) for other in definitions):
        yield Assist(f"Expand {spot.head} to plain BNF", partial(expand_rule, name=name))


def _use_at(grammar: Grammar, offset: int) -> Name | None:
    definition = grammar.tree.definition_at(offset)
    if definition is None:
        return None
    offset -= grammar.tree.offsets[definition.block]
    around = [a for a in definition.rule.alternatives if a.start <= offset <= a.end]
    touching = [use for use in names_in(around) if use.start <= offset <= use.end]
    return touching[-1] if touching else None


def _looks_like_rule(grammar: Grammar, use: Name, head: Name) -> bool:
    """Where terminals are bare, most undefined names are meant as terminals."""
    notation = grammar.tree.notation
    core = notation.lexicon.family == "abnf" and use.name in ABNF_CORE
    if core or use.name in notation.empty_words:
        return False
    if use.bracketed or head.bracketed:
        return use.bracketed
    if CAPITAL_HEAD.fullmatch(head.text):
        return use.text[0].isupper()
    return notation.lexicon.quoted or len(use.text) > 1
