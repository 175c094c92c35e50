"""`A -> $0A a | b` becomes `A -> b A' ⏎ A' -> a A' | ε`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import Assist, Target
from grammar_ls.refactor.transforms.left_recursion import Form, remove_left_recursion


def assists(target: Target) -> Iterator[Assist]:
    forms = {Form.REPETITION: ", with a repetition"} if target.ebnf else {}
    forms[Form.EPSILON] = ""
    # In `b | b tail`, the first alternative would end the loop as soon as it can.
    if not target.grammar.tree.notation.tool.takes_first_match:
        forms[Form.NO_EPSILON] = ", without ε"
    for form, words in forms.items() if target.is_recursive else ():
        title = (
            f"Remove left recursion from {target.head}{words} (left-associative trees change shape)"
        )
        transform = partial(remove_left_recursion, name=target.rule, form=form)
        yield Assist(f"left-recursion-{form.value}", title, transform)
