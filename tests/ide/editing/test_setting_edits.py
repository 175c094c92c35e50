import pytest

from grammar_ls.ide.config.file_settings import write_above
from grammar_ls.ide.editing.setting_edits import setting_edits
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import apply_edits
from tests.support import snapshot_of

RULE = "S -> a\n"


def with_setting(text, key, value):
    return apply_edits(text, setting_edits(snapshot_of(text), key, value))


@pytest.mark.parametrize(
    ("before", "key", "value", "after"),
    [
        ("", "k", "2", "# grammar-ls: k=2\n"),
        ("# grammar-ls: k=2 start=S\n", "k", "3", "# grammar-ls: k=3 start=S\n"),
        ("# grammar-ls: k=2 start=S\n", "k", "", "# grammar-ls: start=S\n"),
        ("# grammar-ls: k=2\r\n/* grammar-ls: k=3 */\n", "k", "auto", ""),
        ("/* grammar-ls: k=2\n*/\n", "k", "", "/* grammar-ls:\n*/\n"),
        ("", "k", "", ""),
        ("\ufeff# grammar-ls: k=2\n", "k", "", "\ufeff"),
        ("# grammar-ls: ignoreCase=true\n", "ignore-case", "", ""),
        (
            "# grammar-ls: notation.parens=group\n",
            "parens",
            "terminal",
            "# grammar-ls: parens=terminal\n",
        ),
        ("", "operator", "-->", '# grammar-ls: operator="-->"\n'),
        ("", "comments", "//", "// grammar-ls: comments=//\n"),
    ],
)
def test_writing_and_removing(before, key, value, after):
    assert with_setting(before + RULE, key, value) == after + RULE


@pytest.mark.parametrize("rule", ["S -> a", "S : a\n  ;", "S -> a\n  |", "S ::= ( a\n  )*"])
def test_a_rule_on_the_line_of_a_removed_setting_stays(rule):
    assert with_setting(f"{rule} # grammar-ls: k=2\n", "k", "").startswith(rule)


def test_a_comment_above_the_first_rule_follows_a_byte_order_mark():
    tree = snapshot_of("\ufeff" + RULE).tree
    edit = write_above(tree, tree.blocks[-1], "prefer=first")
    assert apply_edits(tree.text, [edit]) == "\ufeff# grammar-ls: prefer=first\n" + RULE


@pytest.mark.parametrize(
    ("key", "value"),
    [("k", "0"), ("colour", "red"), ("start", "a b"), ("start", "a\nT -> b"), ("skip", "a, */")],
)
def test_a_value_that_would_not_read_back_is_refused(key, value):
    with pytest.raises(Refusal):
        with_setting(RULE, key, value)
