"""Builds the lexer of a format that states its tokens."""

import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from grammar_ls.analysis.lexing.indentation import Indenter
from grammar_ls.analysis.lexing.modal import ModalLexer
from grammar_ls.analysis.lexing.regexes import RegexLexer
from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.lexer_rules import Machine, State, TokenRegexes
from grammar_ls.ranges import merged
from grammar_ls.refusal import Refusal
from grammar_ls.without_regex import HOW_TO_GET_REGEX, for_re, lacks_regex

Followers = Callable[[set[str]], Mapping[str, frozenset[str]]]

_SECONDS_TO_MATCH = 2
_CANNOT_BACKTRACK = re.compile(r"(?>(?:\\.|\(\?[a-z]*:|[^\\*+?{|])*)", re.DOTALL)


def stated_scanner(
    stated: Machine | TokenRegexes, terminals: Mapping[str, Terminal], followers: Followers
) -> ModalLexer | RegexLexer:
    """`terminals` are those that the parser knows, by its names for them."""
    if isinstance(stated, Machine):
        names: dict[Terminal | None, str] = {terminal: name for name, terminal in terminals.items()}
        outcomes = [(names.get(token), commands, back) for token, commands, back in stated.outcomes]
        end = names.get(stated.end)
        states = [_as_one_set(state, stated.states) for state in stated.states]
        return ModalLexer(states, outcomes, stated.modes, end, followers({end or ""}))
    indenter = None
    if stated.indentation and terminals.keys() >= set(stated.indentation):
        newline, indent, dedent = stated.indentation
        brackets = ("()", "[]", "{}")
        indenter = Indenter(
            frozenset([newline]), indent, dedent, brackets, margin_is_in_newline=True
        )
    lexer = RegexLexer(
        {name: stated.tokens[t] for name, t in terminals.items() if t in stated.tokens},
        stated.skipped,
        followers(set(terminals)),
        indenter,
    )
    lexer.compile = _timed_matcher
    return lexer


def _as_one_set(state: State, states: Sequence[State]) -> State:
    """A choice of characters as one step. Unicode's letters would else be hundreds of threads."""
    if state.kind != "split":
        return state
    options = [states[target] for target in state.targets]
    if not options or any(o.kind != "match" or o.targets != options[0].targets for o in options):
        return state
    return options[0]._replace(ranges=merged(span for each in options for span in each.ranges))


def _timed_matcher(source: str) -> Callable[[str, int], Any]:
    """A regex can take exponential time, and `re` could neither be stopped nor let others run."""
    with warnings.catch_warnings(action="ignore"):
        match = _match_with_re(source) if lacks_regex() else _match_with_regex(source)

    def matcher(text: str, start: int) -> Any:
        try:
            return match(text, start)
        except TimeoutError:
            raise Refusal(
                f"The input is not parsed: the regex `{source[:60]}` ran past the limit of "
                f"{_SECONDS_TO_MATCH} seconds."
            ) from None

    return matcher


def _match_with_regex(source: str) -> Callable[[str, int], Any]:
    import regex

    try:
        return partial(regex.compile(source).match, timeout=_SECONDS_TO_MATCH, concurrent=True)
    except (regex.error, RecursionError, OverflowError) as error:
        raise Refusal(f"The regex `{source[:60]}` cannot be used: {error}.") from None


def _match_with_re(source: str) -> Callable[[str, int], Any]:
    from grammar_ls.analysis.lexing.re_process import shared_process

    try:
        compiled = re.compile(for_re(source))
    except (re.error, RecursionError, OverflowError) as error:
        message = f"The regex `{source[:60]}` cannot be used: {error}. {HOW_TO_GET_REGEX}"
        raise Refusal(message) from None
    if _CANNOT_BACKTRACK.fullmatch(source):  # Most tokens. They need no other process.
        return compiled.match
    return partial(shared_process().match, compiled.pattern, timeout=_SECONDS_TO_MATCH)
