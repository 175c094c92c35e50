"""The panel's view as one page that needs no server, no network and no other file."""

import base64
import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from importlib.resources import files

import jinja2

from grammar_ls import __version__
from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.assists.conflict_fixes import PREFERENCE
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.model import require_rules
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.reports.panel.parts import PARTS, outline, page, reasons
from grammar_ls.reports.panel.preview import preview_fix
from grammar_ls.reports.panel.ranking import ranking
from grammar_ls.reports.panel.reading import reading
from grammar_ls.reports.panel.source import coloured_lines
from grammar_ls.reports.panel.svg import STYLE, file_names
from grammar_ls.reports.panel.trace import traced
from grammar_ls.reports.why import SetName

MAX_RULES = 3000
MAX_REASONS = 2000  # If the sets have more members in all, the page explains none.
MAX_PREVIEWED = 20_000  # Characters of source. Each preview analyses the whole grammar again.
MAX_PREVIEWS = 30

_STYLES = ("frame.css", "tables.css", "drawings.css", "parse.css", "report.css")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
_SETS: dict[SetName, str] = {"FIRST": "first", "FOLLOW": "follow"}


def report(
    snapshot: Snapshot,
    title: str,
    inputs: Sequence[str] = (),
    checkpoint: Checkpoint = uninterrupted,
) -> str:
    require_rules(snapshot)
    full_diagnostics(snapshot, checkpoint)
    data = _data(PanelContext(snapshot, "utf-16", checkpoint), title, inputs)
    script, style = _joined("report.js", set()), "".join(map(_asset, _STYLES))
    environment = jinja2.Environment(autoescape=True, keep_trailing_newline=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.from_string(_asset("report.html.jinja")).render(
        report=data,
        version=__version__,
        script=script,
        script_hash=_hash(script),
        style=style,
        style_hash=_hash(style),
    )


def _data(context: PanelContext, title: str, inputs: Sequence[str]) -> Data:
    top = outline(context)
    index = top["index"]
    if (total := len(index["rules"])) > MAX_RULES:
        top["notes"].append(f"This report holds only the first {MAX_RULES:,} of {total:,} rules.")
    for key in PARTS.values():
        del index[key][MAX_RULES:]
    parts = {part: page(context, part, index[key]) for part, key in PARTS.items()}
    ranked, kept = ranking(context), set(index["conflicted"])
    for group in ranked["groups"]:
        group["rules"] = [each for each in group["rules"] if each[0] in kept]
    return {
        "title": title,
        "source": context.snapshot.text,
        "colours": coloured_lines(context, MAX_RULES),
        "outline": top,
        "ranking": ranked,
        "previews": _previews(context, parts["conflicts"]),
        "reading": reading(context),
        "svg": {"style": STYLE, "names": list(file_names(index["rules"]).items())},
        "parts": parts,
        "whys": _whys(context, parts["sets"]),
        "traces": [traced(context, text) for text in dict.fromkeys(inputs)],
    }


def _previews(context: PanelContext, conflicts: Data) -> list[object]:
    fixes = [
        {"rule": rule["name"], "at": conflict["at"], "fix": fix["id"]}
        for rule in conflicts["rules"]
        for conflict in rule["conflicts"]
        for fix in conflict["fixes"]
        if fix["id"] != PREFERENCE  # Its search for lost sentences is slow.
    ]
    previews: list[object] = []
    for fix in fixes[:MAX_PREVIEWS] if len(context.snapshot.text) <= MAX_PREVIEWED else ():
        with suppress(Refusal):
            previews.append([fix, preview_fix(context, *fix.values()).as_data()])
    return previews


def _whys(context: PanelContext, sets: Data) -> list[object] | None:
    lists = [
        (rule["name"], set_name, sets["tokens"][rule[key]]["members"])
        for rule in sets["rules"]
        for set_name, key in _SETS.items()
    ]
    if sum(len(members) for _, _, members in lists) > MAX_REASONS:
        return None
    return [
        [name, set_name, member, reasons(context, name, set_name, member)]
        for name, set_name, members in lists
        for member in members
    ]


def _asset(name: str) -> str:
    return (files(__package__) / "web" / name).read_text(encoding="utf-8")


def _joined(module: str, seen: set[str]) -> str:
    """A module after those that it imports. They come to share one scope, so names must differ."""
    if module in seen:
        return ""
    seen.add(module)
    text = _asset(module)
    return "".join(_joined(name, seen) for name in _IMPORT.findall(text)) + _IMPORT.sub("", text)


def _hash(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
