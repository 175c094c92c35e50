"""Rename leaves a file that the format's tool takes. `§` stands for the name."""

import pytest

from grammar_ls.refusal import Refusal
from tests.ide.editing.test_rename_in_code import renamed
from tests.tools import antlr, bison, coco, lark

TOOLS = {
    "yacc": (bison, "G.y"),
    "antlr": (antlr, "G.g4"),
    "coco": (coco, "G.atg"),
    "lark": (lark, "G.lark"),
}
# A grammar, the old name, new names that the tool takes, and those that it rejects.
CASES = [
    ("yacc", "%%\ns : § ;\n§ : 'a' ;", "old", "a.b-c .a _1", "e' é aé 1a -a"),
    (
        "antlr",
        "grammar G;\ns : § ;\n§ : 'a' ;",
        "old",
        "é skip rule",
        "options tokens channels mode import fragment returns _a aµ a² a\U0001d44e",
    ),
    (
        "antlr",
        "grammar G;\ns : § ;\n§ : 'a' ;",
        "OLD",
        "É Skip",
        "SKIP MORE HIDDEN DEFAULT_MODE DEFAULT_TOKEN_CHANNEL MIN_CHAR_VALUE MAX_CHAR_VALUE",
    ),
    (
        "coco",
        'COMPILER G\nPRODUCTIONS\nG = § .\n§ = "a" .\nEND G.',
        "old",
        "_a out",
        "é aé 1a a-b EOF ANY IF SYNC WEAK TO FROM NESTED CONTEXT COMPILER IGNORECASE PRAGMAS",
    ),
    ("lark", 'start: §\n§: "a"\n', "old", "_a a1", "é aB __a _1 a-b"),
    ("lark", 'start: §\n?§: "a"\n', "old", "a", "_a"),
    ("lark", 'start: §\n§: "a" -> b\n', "old", "a", "_a"),
]


@pytest.mark.parametrize(("family", "text", "old", "legal", "illegal"), CASES)
def test_only_names_that_the_tool_takes(family, text, old, legal, illegal):
    for new in legal.split():
        assert renamed(text, family, old, new) == text.replace("§", new)
    for new in illegal.split():
        with pytest.raises(Refusal):
            renamed(text, family, old, new)


@pytest.mark.slow
@pytest.mark.parametrize(("family", "text", "old", "legal", "illegal"), CASES)
def test_the_tool_agrees(tmp_path, family, text, old, legal, illegal):
    tool, file = TOOLS[family]
    if not tool.is_installed():
        pytest.skip("The tool is not installed")
    for new in [old, *legal.split(), *illegal.split()]:
        (tmp_path / file).write_text(text.replace("§", new), encoding="utf-8")
        assert bool(tool.errors(tmp_path / file)) == (new in illegal.split()), new


@pytest.mark.parametrize(
    ("family", "text", "old"), [("lark", '§: "a"\n', "start"), ("gbnf", '§ ::= "a"\n', "root")]
)
def test_the_rule_that_the_tool_starts_at(family, text, old):
    with pytest.raises(Refusal, match=f"starts at the rule named `{old}`"):
        renamed(text, family, old)
