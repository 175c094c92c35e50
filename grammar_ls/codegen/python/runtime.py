"""What every generated parser is made of. This module is copied, not imported.

The grammar's own code replaces the `grammar` region, and its lexer's source the `lexer` region.
A `lookahead` region is left out of a parser that never looks at more than one token, and a
`backtracking` region out of one that never tries an alternative.
"""

import gc
import io
import re
import sys
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Generic, NamedTuple, TypeVar, cast

# region lexer
from grammar_ls.analysis.lexing.lexemes import Scanner

# endregion

T = TypeVar("T")
Terminal = str | None
END = None  # The end of input.

MAX_DEPTH = 200_000  # Of rules within rules.
_CALLS_PER_VISIT = 10  # That a visitor may nest for each level of a tree.


class Token(NamedTuple):
    """A lexer of your own gives the terminal as `kind`: `Token("id", "total", 12)`."""

    kind: str
    text: str
    offset: int | None = None

    @property
    def line(self) -> int | None:
        """From 1, as is the column. Only a token that was read from a text has them."""
        return None

    @property
    def column(self) -> int | None:
        return None


class _Lines:
    def __init__(self, text: str) -> None:
        self._starts = [0, *(found.end() for found in re.finditer(r"\r\n?|\n", text))]

    def place(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._starts, offset)
        return line, offset - self._starts[line - 1] + 1


class _Placed(Token):
    """Still a tuple of three. Each text has a subclass, so that no token has to hold `lines`."""

    lines: _Lines

    @property
    def line(self) -> int:
        return self.lines.place(self.offset or 0)[0]

    @property
    def column(self) -> int:
        return self.lines.place(self.offset or 0)[1]

    def __repr__(self) -> str:
        return repr(Token(*self))

    def __reduce__(self) -> tuple[object, ...]:
        return _placed, (self.lines, *self), vars(self)


def _placed(lines: _Lines, kind: str, text: str, offset: int) -> Token:
    token = _Placed(kind, text, offset)
    token.lines = lines
    return token


@dataclass(eq=False)
class Node:
    """A rule and what it matched. Groups, options and repetitions make no nodes."""

    rule: str
    children: "list[Node | Token]" = field(default_factory=list, repr=False)

    def walk(self) -> "Iterator[tuple[int, Node | Token]]":
        """This node and all below it, in the order of the input, with their depths."""
        pending: list[tuple[int, Node | Token]] = [(0, self)]
        while pending:
            depth, item = pending.pop()
            yield depth, item
            if isinstance(item, Node):
                pending += ((depth + 1, child) for child in reversed(item.children))

    def __str__(self) -> str:
        lines = []
        for depth, item in self.walk():
            margin = "  " * depth if depth <= 60 else f"{'  ' * 60}[level {depth}] "
            lines.append(margin + (item.rule if isinstance(item, Node) else repr(item.text)))
        return "\n".join(lines)


class BaseVisitor(Generic[T]):
    """`T` is what a visit gives. What is not overridden gives None, or the result of a child."""

    _has_room = False  # Whether the recursion limit is raised already.

    def visit(self, item: Node | Token) -> T:
        if not isinstance(item, Node):
            return self.visit_token(item)
        method: Callable[[Node], T] = getattr(self, METHODS[item.rule])
        if self._has_room:
            return method(item)
        # A flat `1 - 1 - 1` gives a tree that is as deep as the input is long.
        limit, depth = sys.getrecursionlimit(), max(depth for depth, _ in item.walk())
        sys.setrecursionlimit(limit + _CALLS_PER_VISIT * depth)
        self._has_room = True
        try:
            return method(item)
        finally:
            self._has_room = False
            sys.setrecursionlimit(limit)

    def visit_token(self, token: Token) -> T:
        return cast(T, None)

    def visit_children(self, node: Node) -> list[T]:
        return [self.visit(child) for child in node.children]

    def default(self, node: Node) -> T:
        """The last result of a child that is not None."""
        results = [result for result in self.visit_children(node) if result is not None]
        return results[-1] if results else cast(T, None)


class ParseError(ValueError):
    """`position` counts tokens from 0. END in `expected`, or as `found`, is the end of input."""

    line: int | None = None  # From 1, as is the column, if a text was parsed.
    column: int | None = None
    counts_tokens = False  # Whether the message says which token it is, and not where.

    def __init__(self, position: int, found: Token | None, expected: Iterable[Terminal]) -> None:
        options = set(expected)
        names = sorted(name for name in options if name is not END)
        self.position, self.found = position, found
        self.expected: tuple[Terminal, ...] = (*names, END) if END in options else tuple(names)
        super().__init__(position, found, self.expected)

    def __str__(self) -> str:
        place = f"token {self.position + 1}"
        if self.found and self.found.offset is not None:
            place += f" (offset {self.found.offset})"
        if self.line and not self.counts_tokens:
            place = f"line {self.line}, column {self.column}"
        if not self.expected:
            return f"{place}: {_named(self.found and self.found.text)} cannot follow here"
        *others, last = (_named(terminal) for terminal in self.expected)
        wanted = f"{', '.join(others)} or {last}" if others else last
        return f"{place}: expected {wanted}, but found {_named(self.found and self.found.text)}"


class TooDeep(ParseError):
    """The input may be right, but it nests more rules than MAX_DEPTH."""

    def __str__(self) -> str:
        return f"token {self.position + 1}: rules are nested more than {MAX_DEPTH:,} deep"


def _named(text: str | None) -> str:
    return "the end of input" if text is None else repr(text)


@cache
def _classes_of(character: str) -> frozenset[str]:
    code = ord(character)
    return frozenset(
        name for name, ranges in CLASSES.items() if any(a <= code <= b for a, b in ranges)
    )


@cache
def _terminals_of(kinds: frozenset[str], character: str) -> frozenset[Terminal]:
    """The terminals that match a token. `character` is its text, if it has just one."""
    found: set[Terminal] = {*kinds, *(_classes_of(character) if character else ())}
    # region lookahead
    for name, (needed, barred) in PARTS.items():
        if found.issuperset(needed) and found.isdisjoint(barred):
            found.add(name)
    # endregion
    return frozenset(found)


# region backtracking
Alternative = Callable[["Reader", Node], None]


class Attempt(NamedTuple):
    end: int  # -1 if it failed.
    children: list[Node | Token]


def nothing(reader: "Reader", node: Node) -> None:
    """The empty alternative."""


# endregion
class Reader:
    """The input, and how far the rules have got in it."""

    def __init__(self, tokens: Sequence[Token], matches: Sequence[frozenset[Terminal]]) -> None:
        """`matches` has the terminals that each token can be."""
        self.tokens, self.position = tokens, 0
        self.matches = [*matches, *[frozenset([END])] * LOOKAHEAD]
        self.tried: list[Terminal] = []  # Since the last token was taken.
        self.errors: list[ParseError] | None = None  # A list, if the parse goes on after them.
        self._quiet_until = -1  # An error up to this position would only echo the one before.
        self._recoveries: set[tuple[int, tuple[Terminal, ...]]] = set()
        # region backtracking
        self.attempts: dict[tuple[object, int], Attempt] = {}
        self.furthest: ParseError | None = None  # Of the attempts that failed.
        # endregion
        # region lookahead
        # From this position on, `sees` does not decide: it repeats `guesses`, and then says no.
        self.unsure_from = len(tokens) + 1
        self.guesses: list[bool] = []
        self.guessed = 0
        # endregion

    def at(self, terminal: Terminal) -> bool:
        """Whether the next token is this."""
        self.tried.append(terminal)
        return terminal in self.matches[self.position]

    def at_any(self, *terminals: Terminal) -> bool:
        self.tried += terminals
        return not self.matches[self.position].isdisjoint(terminals)

    # region lookahead
    def sees(self, *words: tuple[Terminal, ...]) -> bool:
        """Whether the input goes on with one of these strings of terminals."""
        if not self.at_any(*(word[0] for word in words)):
            return False
        if self.position >= self.unsure_from:
            self.guessed += 1
            self.guesses += [False] * (self.guessed - len(self.guesses))
            return self.guesses[self.guessed - 1]
        ahead = self.matches[self.position : self.position + LOOKAHEAD]
        return any(all(t in ahead[i] for i, t in enumerate(word)) for word in words)

    # endregion
    def take(self, terminal: str) -> Token:
        """Consume the next token, which must be this."""
        position = self.position
        if terminal not in self.matches[position]:
            self.tried.append(terminal)
            raise self.error()
        self.tried.clear()
        self.position = position + 1
        token = self.tokens[position]
        if not token.kind and isinstance(token, _Placed):  # It is of several, and this decides.
            return token._replace(kind=terminal)
        return token

    def take_any(self, *terminals: str) -> Token:
        matches = self.matches[self.position]
        for terminal in terminals:
            if terminal in matches:
                return self.take(terminal)
        self.tried += terminals
        raise self.error()

    # region backtracking
    def longest(self, node: Node, alternatives: "Sequence[Alternative]", *follow: Terminal) -> bool:
        """Take the longest that stops before one of `follow`. Returns whether it read anything."""
        start, errors, tried, self.errors = self.position, self.errors, self.tried, None
        try:
            attempts = [self._attempt(each, start, tried) for each in alternatives]
        finally:
            self.position, self.errors, self.tried = start, errors, tried
        best = max(
            attempts,
            key=lambda a: (a.end >= 0 and not self.matches[a.end].isdisjoint(follow), a.end),
        )
        if best.end < 0:
            raise self.error()
        node.children += best.children
        self.position, self.tried = best.end, tried if best.end == start else []
        return best.end > start

    def _attempt(self, alternative: "Alternative", start: int, tried: list[Terminal]) -> Attempt:
        if (alternative, start) not in self.attempts:
            self.position, self.tried, node = start, [*tried], Node("")
            try:
                alternative(self, node)
                self.attempts[alternative, start] = Attempt(self.position, node.children)
                self.error()  # What it could have gone on with may be the furthest.
            except ParseError:
                self.attempts[alternative, start] = Attempt(-1, [])
        return self.attempts[alternative, start]

    # endregion
    def refuse(self, *terminals: Terminal) -> None:
        """The next token must not be one of these."""
        if not self.matches[self.position].isdisjoint(terminals):
            self.tried.clear()
            raise self.error()

    def recover(self, error: ParseError, *follow: Terminal) -> None:
        """Note an error and skip to what can follow the rule, or else pass the error on."""
        if self.errors is None:
            raise error.with_traceback(None)
        self.position = max(self.position, error.position)
        if self.position > self._quiet_until:
            self.errors.append(error.with_traceback(None))
        is_stuck = (self.position, follow) in self._recoveries
        self._recoveries.add((self.position, follow))
        self.position += is_stuck and not self.at(END)
        while not self.at_any(END, *follow):
            self.position += 1
        self.tried.clear()
        # If it resumes at the token at fault, that may only look like the start of what follows.
        self._quiet_until = self.position + (self.position == error.position)

    def error(self) -> ParseError:
        # An implied token, such as `EOF` or `INDENT`, has no text to point at.
        rest = (self.tokens[at] for at in range(self.position, len(self.tokens)))
        found = next(
            (token for token in rest if token.text or not isinstance(token, _Placed)), None
        )
        position, expected = self.position, self.tried
        # region backtracking
        if self.furthest and self.furthest.position >= position:
            expected = [*self.furthest.expected, *expected * (self.furthest.position == position)]
            position, found = self.furthest.position, self.furthest.found
        self.furthest = ParseError(position, found, expected)
        # endregion
        return ParseError(position, found, expected)


Reading = tuple[list[Token], list[frozenset[Terminal]]]


class Start(NamedTuple):
    rule: Callable[[Reader], Node]
    scanner: Scanner


# region grammar
LOOKAHEAD = 1
OVER_SYMBOLS = True
PARTS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {}
CLASSES: dict[str, tuple[tuple[int, int], ...]] = {}
METHODS: dict[str, str] = {}
STARTS: dict[str, Start] = {}
# endregion


def parse(source: str | Iterable[str | Token], start: str | None = None) -> Node:
    """The tree of a text, or of a list of tokens. Raises ParseError.

    Without `start`, the first start symbol that accepts the input is used.
    """
    outcome = _parsed(source, start, recovers=False)
    if isinstance(outcome, ParseError):
        raise outcome
    return outcome[0]


def parse_with_recovery(
    source: str | Iterable[str | Token], start: str | None = None
) -> tuple[Node, list[ParseError]]:
    """A tree, which lacks what was skipped, and the errors in order. Raises only TooDeep.

    After an error, tokens are skipped up to one that can follow the rule that it is in.
    """
    outcome = _parsed(source, start, recovers=True)
    if isinstance(outcome, ParseError):
        raise outcome
    return outcome


def _parsed(
    source: str | Iterable[str | Token], start: str | None, *, recovers: bool
) -> tuple[Node, list[ParseError]] | ParseError:
    if start is not None and start not in STARTS:
        raise ValueError(f"{start!r} is not one of the start symbols {list(STARTS)}")
    given = [] if isinstance(source, str) else [*source]
    tokens = [Token(token, token) if isinstance(token, str) else token for token in given]
    listed = tokens, [_terminals_of(frozenset([k]), k * (len(k) == 1)) for k, _, _ in tokens]
    failures = []
    limit, collects = sys.getrecursionlimit(), gc.isenabled()
    sys.setrecursionlimit(limit + MAX_DEPTH)
    if collects:  # A tree has no cycles, and the collector would scan it again and again.
        gc.disable()
    try:
        for rule, scanner in STARTS.values() if start is None else [STARTS[start]]:
            for reading in _readings(source, scanner) if isinstance(source, str) else [listed]:
                outcome = _run(rule, Reader(*reading))
                if isinstance(outcome, Node):
                    return outcome, []
                # region lookahead
                outcome = _exact(outcome, rule, reading)
                # endregion
                failures.append((outcome, rule, reading))
        error, rule, reading = max(failures, key=lambda failure: _progress(failure[0]))
        if isinstance(error, TooDeep):
            return error
        tree, later = _recovered(rule, Reader(*reading)) if recovers else (None, [])
    except RecursionError:
        return TooDeep(0, None, ())
    finally:
        sys.setrecursionlimit(limit)
        if collects:
            gc.enable()
    errors = [error, *(other for other in later[1:] if other.position > error.position)]
    if isinstance(source, str):
        lines = _Lines(source)
        for each in errors:
            each.line, each.column = lines.place(
                (each.found.offset or 0) if each.found else len(source)
            )
            each.counts_tokens = OVER_SYMBOLS and each.line == 1 and not recovers
    return error if tree is None else (tree, errors)


def _recovered(rule: Callable[[Reader], Node], reader: Reader) -> tuple[Node, list[ParseError]]:
    """If the start rule ends before the input does, it starts again after the next token."""
    reader.errors = []
    tree = rule(reader)
    while not reader.at(END):
        reader.recover(reader.error(), *reader.matches[reader.position + 1])
        tree.children += rule(reader).children
    return tree, reader.errors


def _run(rule: Callable[[Reader], Node], reader: Reader) -> Node | ParseError:
    try:
        tree = rule(reader)
    except ParseError as error:
        return error.with_traceback(None)
    except RecursionError:
        return TooDeep(reader.position, None, ())
    return tree if reader.at(END) else reader.error()


def _progress(error: ParseError) -> tuple[bool, bool, int]:
    offset = error.found.offset if error.found else None
    return isinstance(error, TooDeep), not error.found, offset or error.position


# region lookahead
def _exact(error: ParseError, rule: Callable[[Reader], Node], reading: Reading) -> ParseError:
    """The last choices looked at tokens that may be wrong, so try each of them both ways."""
    if isinstance(error, TooDeep):
        return error
    errors = []
    pending: list[list[bool]] = [[]]
    for guesses in pending:
        reader = Reader(*reading)
        reader.unsure_from, reader.guesses = error.position - LOOKAHEAD + 1, [*guesses]
        if isinstance(outcome := _run(rule, reader), ParseError):
            errors.append(outcome)
        pending += ([*reader.guesses[:i], True] for i in range(len(guesses), reader.guessed))
    last = max(errors, key=lambda other: other.position)
    expected = (t for other in errors if other.position == last.position for t in other.expected)
    return ParseError(last.position, last.found, expected)


# endregion
def _readings(text: str, scanner: Scanner) -> Iterator[Reading]:
    placed: type[Token] = type("Token", (_Placed,), {"lines": _Lines(text)})
    new = tuple.__new__  # Twice as fast as calling the class.
    for lexemes in scanner.readings(text, lambda: None):
        tokens, matches = [], []
        known: dict[frozenset[str], tuple[str, frozenset[Terminal]]] = {}
        for word, offset, kinds in lexemes:
            if kinds in known:  # The text makes no difference to those.
                kind, terminals = known[kinds]
            else:
                kind = _kind_of(word, kinds)
                terminals = _terminals_of(kinds, word * (len(word) == 1))
                if len(kinds) == 1 and not CLASSES:
                    known[kinds] = kind, terminals
            tokens.append(new(placed, (kind, word, offset)))
            matches.append(terminals)
        yield tokens, matches
    if text.strip() == "ε":
        yield [], []


def _kind_of(text: str, kinds: frozenset[str]) -> str:
    """Its text, for unknown text and for a character of a class. Empty if the parser decides."""
    if kinds <= {text, *CLASSES}:
        return text
    return min(kinds) if len(kinds) == 1 else ""


def _standard_input() -> str:
    """As UTF-8 if it is that, and else in the system's encoding."""
    if not isinstance(sys.stdin, io.TextIOWrapper):
        return sys.stdin.read()
    native = sys.stdin.encoding
    sys.stdin.reconfigure(encoding="latin-1")  # Unlike `buffer`, this translates line ends.
    data = sys.stdin.read().encode("latin-1")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode(native, errors="replace")


def main() -> int:
    """Parse the arguments, or else standard input, and print the tree in UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    recovers = sys.argv[1:2] == ["--recover"]
    words = sys.argv[1 + recovers :]
    try:
        text = " ".join(words) if words else _standard_input()
        tree, errors = parse_with_recovery(text) if recovers else (parse(text), [])
    except ValueError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    print(tree)
    sys.stderr.writelines(f"error: {error}\n" for error in errors)
    return int(bool(errors))


if __name__ == "__main__":
    sys.exit(main())
