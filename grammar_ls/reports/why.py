"""Why a token is in FIRST or FOLLOW of a rule, as sentences that point at the grammar's text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from grammar_ls.analysis.budget import Budget, Checkpoint, uninterrupted
from grammar_ls.analysis.why import WHY_STEPS, Reason, why_member, why_nullable
from grammar_ls.grammar.cfg import END
from grammar_ls.grammar.tokens.automata import matches
from grammar_ls.ide.display import END_MARK, listing, printable, shortened, show_set, show_terminal
from grammar_ls.ide.model import require_rules
from grammar_ls.ide.productions import Production, Productions
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.reports.rule_names import deriving_rule
from grammar_ls.reports.sheet_text import WIDTH
from grammar_ls.syntax.notation import EMPTY_SIGNS
from grammar_ls.text.columns import wrapped
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import Lines
from grammar_ls.text.spelling import did_you_mean

SetName = Literal["FIRST", "FOLLOW"]

_MAX_MEMBERS = 16
_CONCLUSION = re.compile(r"(?<=,) (?=so (?:FIRST|FOLLOW)\()")


class Link(NamedTuple):
    text: str
    span: Span  # The symbol that the sentence is about.
    production: Production | None  # None for "is a start symbol".


class Answer(NamedTuple):
    is_member: bool
    headline: str
    links: Sequence[Link] = ()  # Empty if it is no member, or if the budget ran out.


def why(
    snapshot: Snapshot, rule: str, token: str | None, checkpoint: Checkpoint = uninterrupted
) -> list[Answer]:
    """The answers for FIRST and FOLLOW. None or `$` is the end of input, and `ε` is itself."""
    require_rules(snapshot)
    productions = Productions(snapshot, checkpoint)
    head = deriving_rule(snapshot, rule)
    terminals = _terminals_named(snapshot, token)
    if not terminals and (token in EMPTY_SIGNS or token in ("", "epsilon")):
        return [_of_empty(productions, head)]
    if not terminals:
        raise _no_terminal(snapshot, token or "")
    answers = []
    for name in ("FIRST", "FOLLOW"):
        found = [explain(productions, name, head, t, checkpoint) for t in terminals]
        answers += [answer for answer in found if answer.is_member] or found[:1]
    return answers


def explain(
    productions: Productions,
    set_name: SetName,
    nonterminal: int,
    terminal: int,
    checkpoint: Checkpoint = uninterrupted,
) -> Answer:
    """One membership. The nonterminal may be that of an EBNF operator."""
    sets = productions.snapshot.sets
    token = _token(productions, terminal)
    subject = f"{set_name}({_name(productions, nonterminal)})"
    is_first = set_name == "FIRST"
    members = (sets.first if is_first else sets.follow)[nonterminal]
    opening = token[0].upper() + token[1:]
    if not members >> ~terminal & 1:
        nullable = is_first and sets.nullable[nonterminal]
        shown = show_set(sets.cfg, members, nullable=nullable, limit=_MAX_MEMBERS)
        return Answer(False, f"{opening} is not in {subject} = {shown}.")
    reasons = why_member(sets, not is_first, nonterminal, terminal, Budget(WHY_STEPS, checkpoint))
    if reasons is None:
        headline = f"{opening} is in {subject}. Why is unknown: the search ran out of budget."
        return Answer(True, headline)
    links = [_link(productions, reason) for reason in reasons]
    return Answer(True, f"{opening} is in {subject}:", links)


def _name(productions: Productions, symbol: int) -> str:
    return productions.symbol(symbol) if symbol < 0 else productions.decision(symbol).label


def _token(productions: Productions, terminal: int) -> str:
    return "the end of input" if terminal == END else f"`{_name(productions, terminal)}`"


def _link(productions: Productions, reason: Reason) -> Link:
    snapshot, head = productions.snapshot, _name(productions, reason.nonterminal)
    if reason.alternative is None or reason.position is None:
        text = f"`{head}` is a start symbol, so the end of input follows it."
        return Link(text, productions.decision(reason.nonterminal).span, None)
    body = snapshot.sets.cfg.alternatives[reason.nonterminal][reason.alternative]
    at, follower = reason.position, reason.follower
    symbol = _name(productions, body[at])

    def first(member: int) -> str:
        shown = _name(productions, member)
        return f"`{shown}`" if member < 0 else f"all of FIRST({shown})"

    if reason.reason == "begins":
        skipped, fact = body[:at], f"`{head}` can start with `{symbol}`"
        result = f"FIRST({head}) has {first(body[at])}"
    elif follower is not None:
        skipped = body[at + 1 : follower]
        fact = f"`{_name(productions, body[follower])}` can come right after `{symbol}`"
        result = f"FOLLOW({symbol}) has {first(body[follower])}"
    else:
        skipped, fact = body[at + 1 :], f"`{head}` can end with `{symbol}`"
        result = f"FOLLOW({symbol}) has all of FOLLOW({head})"
    if skipped:
        fact += f", as {_listed(productions, skipped)} can be empty"
    choice = snapshot.grammar.origin(reason.nonterminal).choices[reason.alternative]
    production = productions.production(reason.nonterminal, reason.alternative)
    item = choice.items[at if follower is None else follower]
    span = snapshot.tree.span(choice.definition.block, item) if item.start >= 0 else production.span
    return Link(f"{fact}, so {result}.", span, production)


def _listed(productions: Productions, symbols: Sequence[int]) -> str:
    return listing([f"`{_name(productions, symbol)}`" for symbol in dict.fromkeys(symbols)])


def _of_empty(productions: Productions, head: int) -> Answer:
    sets, name = productions.snapshot.sets, _name(productions, head)
    if not sets.nullable[head]:
        return Answer(False, f"ε is not in FIRST({name}): `{name}` cannot be empty.")
    links = []
    for nonterminal, index in why_nullable(sets, head):
        text = f"`{_name(productions, nonterminal)}` can be empty"
        if body := sets.cfg.alternatives[nonterminal][index]:
            text += f", as {_listed(productions, body)} can"
        production = productions.production(nonterminal, index)
        links.append(Link(f"{text}.", production.span, production))
    return Answer(True, f"ε is in FIRST({name}):", links)


def _terminals_named(snapshot: Snapshot, token: str | None) -> list[int]:
    """The terminals that a user may mean: by name, with quotes or brackets, or by a character."""
    if token is None:
        return [END]
    cfg, used = snapshot.sets.cfg, snapshot.sets.cfg.used_terminals
    is_wrapped = len(token) > 2 and token[0] + token[-1] in ('""', "''", "<>")
    for name in [token] + [token[1:-1]] * is_wrapped:
        found = [t for t in used if name in (cfg.terminal(t).name, show_terminal(cfg, t))]
        if len(name) == 1:
            found += (t for t in used if any(a <= ord(name) <= b for a, b in cfg.terminal(t).chars))
        if not found:  # A text stands for the tokens that match it.
            found += (t for t in used if (p := cfg.terminal(t).pattern) and matches(p, name))
        if token == END_MARK:
            return [END, *found]
        if found:
            return list(dict.fromkeys(found))
    return [END] if token == "EOF" else []


def _no_terminal(snapshot: Snapshot, token: str) -> Refusal:
    rule = snapshot.grammar.find(token)
    if rule is not None and snapshot.grammar.is_lexical(rule):
        return Refusal(f"`{token}` is skipped or is a part of a token, so it is in no set.")
    if rule is not None:
        return Refusal(f"`{token}` is a rule, and FIRST and FOLLOW sets hold only terminals.")
    names = (snapshot.sets.cfg.terminal(symbol).name for symbol in snapshot.sets.cfg.used_terminals)
    advice = did_you_mean(token, names) or f" The end of input is `{END_MARK}`."
    return Refusal(f"The grammar has no terminal `{shortened(token)}`.{advice}")


def answers_as_text(answers: Iterable[Answer], lines: Lines, name: str) -> str:
    """`name` is the file's, for places that an editor or a terminal can follow."""

    def paragraph(answer: Answer) -> Iterator[str]:
        yield from wrapped(answer.headline, WIDTH)
        for link in answer.links:
            line, column = lines.position(link.span.start)
            written = shortened(link.production.text, WIDTH) if link.production else ""
            yield f"  {name}:{line + 1}:{column + 1}: {written}"
            # A line may only break between the clauses: a name may hold spaces and commas.
            is_long = len(link.text) > WIDTH - 4
            parts = _CONCLUSION.split(link.text, maxsplit=1) if is_long else [link.text]
            yield from ("    " + part for part in parts)

    return "\n".join(
        "".join(printable(line).rstrip() + "\n" for line in paragraph(answer)) for answer in answers
    )
