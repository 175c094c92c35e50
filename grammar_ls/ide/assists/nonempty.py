"""`s ::= $0{ [ "a" ] } "+"` becomes `s ::= { "a" } "+"`."""

from collections.abc import Iterator

from grammar_ls.ide.assists.assist import Assist, DoesNotApply, Target
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.nullable_repetition import make_nonempty
from grammar_ls.refactor.unfolding import empty_insides


def assists(target: Target) -> Iterator[Assist]:
    def transform(draft: Draft) -> None:
        repeat = next(filter(target.is_on, empty_insides(draft, target.rule)), None)
        if repeat is None:
            raise DoesNotApply
        make_nonempty(draft, target.rule, repeat)

    if target.has_conflict:
        yield Assist("nonempty", "Make the repeated or optional part non-empty", transform)
