"""A parse as text and as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from grammar_ls.ide.display import END_MARK, printable, shortened, show_token
from grammar_ls.ide.productions import Production
from grammar_ls.reports.check.formats import Region, excerpt
from grammar_ls.reports.parse.trace import WINDOW, Trace
from grammar_ls.reports.sheet_text import WIDTH, padded
from grammar_ls.text.columns import cells_wide, wrapped
from grammar_ls.text.lines import Lines

_COLUMN = 40  # Of the stack and of the input.
_MAX_INDENT = 60  # Levels of the tree. Deeper ones are numbered.


def trace_as_data(trace: Trace) -> dict[str, Any]:
    tokens = [lexeme.text for lexeme in trace.tokens]
    used, rejection = trace.productions, trace.rejection
    return {
        "accepted": "unknown" if trace.accepted is None else trace.accepted,
        "ambiguous": "unknown" if trace.ambiguous is None else trace.ambiguous,
        "ambiguity": trace.ambiguity
        and {
            "message": trace.ambiguity.message,
            "offset": trace.ambiguity.span.start,
            "end": trace.ambiguity.span.end,
            "trees": list(trace.ambiguity.trees),
        },
        "productions": None if used is None else [production.number for production in used],
        "steps": [
            {
                "stack": list(step.stack),
                "depth": step.depth,
                "input": tokens[step.position : step.position + WINDOW],
                "position": step.position,
                "action": step.action,
                "production": _label(step.production),
                "text": step.text,
            }
            for step in trace.steps
        ],
        "tokens": tokens,
        "lexer": trace.lexer,
        "k": trace.k,
        "conflict": trace.conflict and trace.conflict.message,
        "tree": [node._asdict() | {"production": _label(node.production)} for node in trace.nodes],
        "rejection": rejection
        and {
            "position": rejection.position,
            "offset": rejection.span.start,
            "found": rejection.found,
            "expected": list(rejection.expected),
            "message": rejection.message,
            "line": rejection.line,
            "column": rejection.column,
            "hint": rejection.hint,
        },
        "caveats": list(trace.caveats),
    }


def _label(production: Production | None) -> str | None:
    return production.label if production else None


def trace_as_text(trace: Trace) -> str:
    """The verdict comes last, where a terminal leaves it in view."""
    remarks = list(trace.caveats)
    if trace.conflict:
        remarks.insert(0, f"{trace.conflict.message} So Earley's parser is used.")
    parts = [
        _titled(f"Steps of the LL({trace.k}) parser", list(_steps(trace))),
        _titled("Leftmost derivation", list(_derivation(trace))),
        _titled("Tree", list(_tree(trace))),
        [
            *(line for text in remarks for line in wrapped(text, WIDTH)),
            *_ambiguity(trace),
            *_verdict(trace),
        ],
    ]
    return "\n".join(map(_joined, filter(None, parts)))


def verdict_as_text(trace: Trace) -> str:
    return _joined(_verdict(trace))


def _joined(lines: list[str]) -> str:
    return "".join(printable(line).rstrip() + "\n" for line in lines)


def _ambiguity(trace: Trace) -> list[str]:
    found = trace.ambiguity
    return [*wrapped(found.message, WIDTH), *(f"  {tree}" for tree in found.trees)] if found else []


def _verdict(trace: Trace) -> list[str]:
    hint = trace.rejection and trace.rejection.hint
    return [
        *wrapped(trace.summary, WIDTH),
        *_excerpt(trace),
        *(wrapped(hint, WIDTH) if hint else ()),
    ]


def _titled(title: str, lines: list[str]) -> list[str]:
    return [title, "=" * len(title), *lines] if lines else []


def _fitted(symbols: Sequence[str], total: int) -> str:
    """As many of the first symbols as fit in a column, and then the end mark."""
    shown: list[str] = []
    room = _COLUMN
    for symbol in symbols:
        room -= len(symbol) + 1
        if room < 0 and shown:
            break
        shown.append(symbol if len(symbol) <= _COLUMN else shortened(symbol, _COLUMN))
    return " ".join([*shown, *["…"] * (len(shown) < total), END_MARK])


def _steps(trace: Trace) -> Iterator[str]:
    tokens = [show_token(lexeme.text) for lexeme in trace.tokens if trace.steps]
    rows = [
        (
            _fitted(step.stack, step.depth),
            _fitted(tokens[step.position : step.position + WINDOW], len(tokens) - step.position),
            step.text,
        )
        for step in trace.steps
    ]
    if rows:
        header = ("Stack (top first)", "Input", "Action")
        widths = [max(cells_wide(row[at]) for row in (header, *rows)) for at in (0, 1)]
        rule = ("-" * widths[0], "-" * widths[1], "-" * len(header[2]))
        for stack, rest, action in (header, rule, *rows):
            yield padded(stack, widths[0]) + padded(rest, widths[1]) + action


def _derivation(trace: Trace) -> Iterator[str]:
    labels = [production.label for production in trace.productions or ()]
    width = max(map(len, labels), default=0)
    for production, symbols in trace.derivation():
        margin = padded(production.label, width) + "⇒ " if production else " " * (width + 4)
        for part in wrapped(" ".join(symbols) or "ε", WIDTH - len(margin)):
            yield margin + part
            margin = " " * (width + 8)
    if labels:
        yield ""
        yield from wrapped("Productions: " + " ".join(labels), WIDTH)


def _tree(trace: Trace) -> Iterator[str]:
    nodes = trace.nodes if trace.accepted else ()
    last_child = {node.parent: index for index, node in enumerate(nodes)}
    bars: list[str] = []  # For each ancestor but the root, whether it has siblings to come.

    def line(depth: int, is_last: bool, label: str) -> str:
        if depth > _MAX_INDENT:
            return f"{''.join(bars[:_MAX_INDENT])}[level {depth}] {label}"
        return "".join(bars[: depth - 1]) + ("└─ " if is_last else "├─ ") + label

    for index, node in enumerate(nodes):
        is_last = last_child[node.parent] == index
        if node.depth:
            yield line(node.depth, is_last, node.label)
            bars[node.depth - 1 :] = ["   " if is_last else "│  "]
        else:
            yield node.label
        if node.production and index not in last_child:
            yield line(node.depth + 1, True, "ε")


def _excerpt(trace: Trace) -> list[str]:
    if (span := trace.error_span) is None or not trace.input.strip():
        return []
    lines = Lines.of(trace.input)
    return ["  " + line for line in excerpt(lines, Region.of(lines, span))]
