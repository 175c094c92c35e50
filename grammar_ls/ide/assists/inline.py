"""`S -> a $0B ⏎ B -> x | y` becomes `S -> a x | a y`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import INLINE, Assist, DoesNotApply, Target
from grammar_ls.ide.display import shortened
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.inline import inline_everywhere, inline_use
from grammar_ls.syntax.nodes import names_in


def assists(target: Target) -> Iterator[Assist]:
    assert target.definition
    grammar, rule, (block, written) = target.grammar, target.rule, target.definition
    use = target.use()
    # Unrolling a rule into itself only makes it longer.
    if use and use.name in grammar.rules and use.name != rule:
        title = f"Inline {shortened(use.text)} here"
        yield Assist("inline-use", title, partial(_inline, target, use.name), INLINE)
    elif target.span.start <= grammar.tree.span(block, written.head).end and rule in grammar.users:
        title = f"Inline {target.head} everywhere and remove it"
        yield Assist("inline-rule", title, partial(inline_everywhere, name=rule), INLINE)


def _inline(target: Target, name: str, draft: Draft) -> None:
    use = next(
        (u for u in names_in(draft[target.rule]) if u.name == name and target.is_on(u)), None
    )
    if use is None:
        raise DoesNotApply
    inline_use(draft, target.rule, use)
