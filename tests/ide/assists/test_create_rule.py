import pytest

from grammar_ls.ide.assists.code_actions import code_actions
from tests.support import applied, at_cursor


def created(text):
    snapshot, cursor = at_cursor(text, family="yacc")
    actions = (a for a in code_actions(snapshot, cursor) if a.title.startswith(("Create", "Write")))
    return [applied(snapshot, action.edits) for action in actions]


@pytest.mark.parametrize(
    "text",
    [
        "%token A\n%%\ns : $0A ;\n",
        "%token NUMBER\n%%\ns : $0NUMBER ;\n",
        "%left PLUS\n%%\ns : $0PLUS ;\n",
        "%%\ns : 'a' | $0error ;\n",
    ],
)
def test_a_token_of_yacc_gets_no_rule(text):
    assert created(text) == []


def test_a_name_that_has_only_a_type_gets_one():
    [after] = created("%type <n> item\n%%\ns : $0item ;\n")
    assert "\nitem :" in after
