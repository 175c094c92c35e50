"""What a format's own tool needs of a file, and a rewrite therefore keeps."""

import pytest

from tests.real_files import snapshot_at
from tests.refactor.support import rewrites
from tests.tools import tool_for

HANDLED = "u : ID ;\nfinally { f(); }\n"
CAUGHT = "t_tail : ID 'z' ;\ncatch [Exception e] { g(); }\n"


def test_a_handler_stays_with_its_rule(tmp_path):
    rules = "s : u 'x' | ID 'y' | '(' t ;\nID : [a-z] ;\nt : 'a' 'b' | 'a' t_tail ;\n"
    found = rewrites(snapshot_at(tmp_path / "G.g4", f"grammar G;\n{rules}{CAUGHT}{HANDLED}"))
    assert len(found) > 3
    for text, title in found.items():
        assert HANDLED in text and CAUGHT in text and " u " in text, title


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "G.g4",
            "grammar G;\ns : e EOF ;\ne : e '+' t | e '!' | t ;\nt : N? '.' N* ;\nN : [0-9] ;\n",
        ),
        ("G.lark", 'start: NAME? "=" NAME* item\nitem: "a" | "a" "b"\nNAME: /[c-z]+/\n'),
        ("G.y", "%token N\n%expect 1\n%%\ns : 'i' s | 'i' s 'e' s | a ;\na : N | N '!' ;\n"),
        (
            "G.y",
            "%token <n> N\n%union { int n; }\n%printer { } u\n%%\n"
            "s : u 'x' | N 'y' | v { f($1); } ;\nu : N ;\nv : N '!' | N '?' ;\n%type <n> v ;\n",
        ),
        ("G.atg", 'COMPILER S\nPRODUCTIONS\nS = A "x" | "a" {"y"}.\nA = "a" ["b"].\nEND S.\n'),
    ],
)
def test_the_tool_takes_every_rewrite(name, text, tmp_path):
    path = tmp_path / name
    tool, found = tool_for(path.suffix), rewrites(snapshot_at(path, text))
    assert found
    for version, title in {text: "the original", **found}.items():
        path.write_text(version)
        assert not tool.errors(path), f"{title}:\n{version}"
