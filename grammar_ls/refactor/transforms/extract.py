"""Extracting some items of one alternative, or some whole alternatives, to a rule."""

from dataclasses import replace

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import Site, in_place_of, sites_in, with_items
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, body_of
from grammar_ls.syntax.nodes import Alternative, Item, Node, Repeat
from grammar_ls.text.edits import Span


def extract(draft: Draft, rule: str, selection: Span) -> None:
    def overlaps(node: Node) -> bool:
        return node.start < selection.end and selection.start < node.end

    def covers(node: Node) -> bool:
        return selection.start <= node.start and node.end <= selection.end

    inner_first = reversed(list(sites_in(rule, draft[rule])))
    site = next(s for s in inner_first if s.group is None or _holds(s.group, selection))
    choices = draft.choices(site)
    touched = [index for index, choice in enumerate(choices) if overlaps(choice) or covers(choice)]
    if len(touched) > 1 and all(covers(choices[index]) for index in touched):
        low, high = touched[0], touched[-1] + 1
        name = draft.add_helper(rule, "part", choices[low:high])
        draft.set_choices(
            site, (*choices[:low], in_place_of(choices[low], [name]), *choices[high:])
        )
        return
    items = choices[touched[0]].items if len(touched) == 1 else ()
    places = [place for place, item in enumerate(items) if overlaps(item)]
    only = items[places[0]] if len(places) == 1 else None
    if isinstance(only, Repeat) and covers(only.item) and not covers(only):
        draft.replace_item(rule, only.item, draft.add_helper(rule, "part", body_of(only.item)))
        return
    if not places or not all(covers(items[place]) for place in places):
        raise Refusal("Select whole symbols within one alternative, or whole alternatives.")
    _extract_items(draft, site, touched[0], places[0], places[-1] + 1)


def _holds(group: Node, selection: Span) -> bool:
    return group.start < selection.start and selection.end < group.end


def _extract_items(draft: Draft, site: Site, index: int, low: int, high: int) -> None:
    choices = draft.choices(site)
    items = choices[index].items
    name = draft.add_helper(site.rule, "part", _as_rule(items[low:high]))
    # With the offsets of what it replaces, the name keeps the spacing around it.
    use = replace(name, start=items[low].start, end=items[high - 1].end)
    shorter = with_items(choices[index], (*items[:low], use, *items[high:]))
    draft.set_choices(site, (*choices[:index], shorter, *choices[index + 1 :]))


def _as_rule(items: tuple[Item, ...]) -> Alternatives:
    return body_of(items[0]) if len(items) == 1 else (Alternative(items),)
