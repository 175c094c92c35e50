"""Railroad diagrams as SVG files that stand alone."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, tostring

from grammar_ls.ide.display import printable
from grammar_ls.ide.model import require_rules
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.reports.panel.diagram import FOR_FILE, diagram

# Fixed colours on a background of its own, as the page around it is not known.
STYLE = (
    ".page{fill:#fff}"
    "path{fill:none;stroke:#6e7681;stroke-width:1.5}"
    ".rule rect{fill:#dfebf7;stroke:#5491d6}"
    ".token rect{fill:#e1ede5;stroke:#5d9e75}"
    "text{fill:#24292f;font:12px Menlo,Consolas,'DejaVu Sans Mono',monospace;"
    "text-anchor:middle;white-space:pre}"
    ".note text{fill:#57606a}"
)

_MAX_NAME = 60  # Characters, of up to 4 bytes each.
_DEVICES = re.compile(r"con|prn|aux|nul|(?:com|lpt)\d", re.IGNORECASE)  # On Windows.


class SvgFile(NamedTuple):
    rule: str
    name: str
    text: str


def svg_files(context: PanelContext, rules: Sequence[int] = ()) -> Iterator[SvgFile]:
    """Of some rules, or else of all. A box links to the file of its rule, if that is among them."""
    require_rules(context.snapshot)
    grammar = context.grammar
    names = file_names(map(grammar.name_of, grammar.rules_in_order))
    wanted = {grammar.name_of(rule): rule for rule in rules or grammar.rules_in_order}
    links = {name: names[name] for name in wanted}
    for name, rule in wanted.items():
        drawn = _as_svg(context.heading(rule)["label"], diagram(context, rule, FOR_FILE), links)
        yield SvgFile(name, names[name], drawn)


def file_names(rules: Iterable[str]) -> dict[str, str]:
    """Names that are safe, and distinct also where case and accents are not told apart."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    # A rule whose name needs no change keeps it.
    for rule in sorted(rules, key=lambda rule: _stem(rule) != rule):
        stem = name = _stem(rule)
        number = 1
        while (key := unicodedata.normalize("NFKD", name).upper().casefold()) in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(key)
        names[rule] = f"{name}.svg"
    return names


def _stem(rule: str) -> str:
    words = re.sub(r"['′’]", "-prime", rule)
    stem = re.sub(r"[^\w-]+", "-", words).strip("-")[:_MAX_NAME] or "rule"
    return f"{stem}-rule" if _DEVICES.fullmatch(unicodedata.normalize("NFKD", stem)) else stem


def _as_svg(title: str, drawn: Data, links: Mapping[str, str]) -> str:
    size = {key: f"{drawn[key]:g}" for key in ("width", "height")}
    view = f"0 0 {size['width']} {size['height']}"
    root = Element("svg", size, xmlns="http://www.w3.org/2000/svg", viewBox=view)
    root.set("class", "railroad")
    SubElement(root, "title").text = printable(title)
    SubElement(root, "style").text = STYLE
    SubElement(root, "rect", {"class": "page", **size})
    SubElement(root, "path", d=drawn["track"])
    for box in drawn["boxes"]:
        link = links.get(box.get("rule", ""))
        _add_box(SubElement(root, "a", href=quote(link)) if link else root, box)
    return tostring(root, encoding="unicode") + "\n"


def _add_box(parent: Element, box: Data) -> None:
    x, y, width, kind = box["x"], box["y"], box["width"], box["kind"]
    group = SubElement(parent, "g", {"class": kind})
    if kind != "note":
        shape = {
            "x": x,
            "y": y - 11,
            "width": width,
            "height": 22,
            "rx": 3 if kind == "rule" else 11,
        }
        SubElement(group, "rect", {key: f"{value:g}" for key, value in shape.items()})
    SubElement(group, "text", x=f"{x + width / 2:g}", y=f"{y + 4:g}").text = box["text"]
