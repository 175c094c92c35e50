"""`$0s ::= "a"? "+"` becomes `s ::= s_opt "+" ⏎ s_opt ::= "a" | ""`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import Assist, Target
from grammar_ls.refactor.transforms.expand_ebnf import expand_rule, has_operators


def assists(target: Target) -> Iterator[Assist]:
    if any(has_operators(d.rule.alternatives) for d in target.grammar.definitions[target.rule]):
        title = f"Expand {target.head} to plain BNF"
        yield Assist("expand-rule", title, partial(expand_rule, name=target.rule))
