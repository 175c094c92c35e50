"""Rename follows a name into actions and declarations. `§` stands wherever the name must change."""

import shutil
import subprocess

import pytest

from grammar_ls.ide.editing.references import definitions, occurrences
from grammar_ls.ide.editing.rename import rename
from grammar_ls.refusal import Refusal
from tests.support import applied, at_cursor, mostly_slow, snapshot_of

TOKENS = "%locations\n%token N\n"
BISON = [
    "%%\ntop : § { $$ = $§; } ;\n§ : N ;",
    "%%\ntop : § { f($[§], @§, @[§].first_line, $§.x, $§->y, $§-1); } ;\n§ : N ;",
    "%%\ntop : § { f($<i>§, $<p->i>[§]); } ;\n§ : N ;",
    "%%\n§ : N { $§ = 1; @§ = @1; } | N N { $§ = 2; } ;",
    "%%\n§[r] : N { $r = 1; } | N § { $r = $§; } ;",
    "%%\ntop : §[old] { f($old); } | N §[ old ] { f($old); } | '+' § { f($§); } ;\n§ : N ;",
    "%%\ntop : N[old] { f($old); } | '+' § ;\n§ : N ;",
    "%%\ntop[old] : N { $old = 1; } | '+' §[x] { $old = $x; } ;\n§ : N ;",
    "%%\n§ : N[old] { f($old); } N ;",
    "%%\ntop : § { f($§); } N[old] N ;\n§ : N ;",
    "%%\ntop : { f(); }[old] N { f($old); } § ;\n§ : N ;",
    '%%\ntop : § { f("$old\\"$old", \'"\', $§, old); /* $old */ // $old\n } ;\n§ : N ;',
    "%%\ntop : § older { f($older, $§); } ;\n§ : N ;\nolder : N ;",
    "%glr-parser\n%%\ntop : § %?{ $§ } N %prec N { f($§); } ;\n§ : N ;",
    "%nterm <old> §\n%start §\n%destructor { old($$); } <old> §\n%printer { } §\n%%\n§ : N ;",
    "%type <std::vector<old *>> top <a::old> §\n%define api.prefix {old}\n%%\ntop : § ;\n§ : N ;",
    "%%\ntop : § { $$ = $§; } ;\n%type <i> § top;\n%printer { } § ;\n§ : N ;\n%%\nint old;",
]
ANTLR = [
    "s : § { f($§.text, \"$§.text\"); /* $§.text */ \\$old } t[$§.v] ;\n§ : 'a' ;",
    "s : § ; finally { f($§.text); }\n§ @after { $§.text; } : 'a' ;",
    "s : § ;\n§ locals [int n] : t ;\nt : { $§::n > 0 }? 'a' ;",
]
COCO = """COMPILER T
bool f() { return la.kind == _§; /* _old */ g("_old", old, x_old); }
TOKENS § = "a".
PRODUCTIONS
T = § U (. g(_§, "_old"); .) .
U = IF(la.kind == _§) ANY | "b" .
END T."""
LARK = [
    "start: § x{§} -> old\n§: 'a'\nx{old}: old\n%extend §: 'b'\n".replace("'", '"'),
    "%import common.INT\nstart: §\n§: INT\n%override §: INT INT\n",
]


def renamed(text, family, old="old", new="new"):
    snapshot = snapshot_of(text.replace("§", old), family=family)
    offset = len(text[: text.index("§")])
    return applied(snapshot, rename(snapshot, offset, new))


@pytest.mark.parametrize(
    ("family", "text"),
    [
        *(("yacc", TOKENS + text) for text in BISON),
        *(("antlr", "grammar G;\n" + text) for text in ANTLR),
        *(("lark", text) for text in LARK),
        ("coco", COCO),
        ("coco", 'COMPILER T\nPRODUCTIONS\nT = § (. _old++; .) .\n§ = "a" .\nEND T.'),
    ],
    ids=lambda value: value[-40:],
)
def test_the_name_changes_where_it_means_the_rule(family, text):
    assert renamed(text, family) == text.replace("§", "new")


def test_a_name_with_a_dot_or_a_dash_gets_brackets():
    text = "%%\ntop : § { f($§.x, @[§], $<i>§); } ;\n§ : 'a' ;"
    after = "%%\ntop : a.b-c { f($[a.b-c].x, @[a.b-c], $<i>[a.b-c]); } ;\na.b-c : 'a' ;"
    assert renamed(text, "yacc", new="a.b-c") == after


def test_a_bare_reference_ends_at_a_dot():
    text = "%%\ntop : a § { f($a.b, $[§]); } ;\n§ : 'a' ;\na : 'b' ;"
    assert renamed(text, "yacc", old="a.b") == text.replace("§", "new")


@pytest.mark.skipif(not shutil.which("bison"), reason="Bison is not installed")
@pytest.mark.parametrize("new", mostly_slow(["a.b-c", "new"], quick=1))
@pytest.mark.parametrize("text", BISON, ids=range(len(BISON)))
def test_bison_writes_the_same_actions(tmp_path, text, new):
    def actions(grammar):
        (tmp_path / "g.y").write_text(grammar)
        subprocess.run(["bison", "--no-lines", "g.y"], cwd=tmp_path, check=True)
        lines = (tmp_path / "g.tab.c").read_text().splitlines()
        return [line.strip() for line in lines if line.strip().startswith("{ ")]

    text = TOKENS + text
    assert actions(renamed(text, "yacc", new=new)) == actions(text.replace("§", "old"))


@pytest.mark.parametrize(
    ("family", "text", "new", "says"),
    [
        ("yacc", "%%\ntop : 'a'[x] § { f($x); } ;\n§ : 'b' ;", "x", "a label in `top`"),
        ("yacc", "%%\ntop[x] : § { $x = 1; } ;\n§ : 'b' ;", "x", "a label in `top`"),
        ("yacc", "%%\n§ : 'a'[x] { $§ = $x; } ;", "x", "a label in `old`"),
        ("yacc", "%%\n§ : 'a' %prec LOW ;", "LOW", "declared as a token"),
        ("yacc", "%%\n§ : 'a' ;\n%token T;", "T", "declared as a token"),
        ("yacc", "%%\n§ : 'a' ;", "error", "predefined"),
        ("antlr", "s : § t ;\n§ : 'a' ;\nt : x+='b' ;", "x", "a label in `t`"),
        ("antlr", "s : § # Sum ;\n§ : 'a' ;", "sum", "a label in `s`"),
        ("antlr", "s returns [Map<A, B> m, int x = 0] : § ;\n§ : 'a' ;", "x", "attribute of `s`"),
        ("antlr", "s[x: int] : § ;\n§ : 'a' ;", "x", "attribute of `s`"),
        ("antlr", "s : § { $§.v; } ;\n§ : 'a' ;", "text", "attribute of `s`"),
    ],
)
def test_a_new_name_that_code_has_a_use_for(family, text, new, says):
    with pytest.raises(Refusal, match=says):
        renamed(text, family, new=new)


@pytest.mark.parametrize(
    ("family", "text", "old", "new"),
    [
        ("yacc", "%%\ntop : 'a'[x] { f($x); } | § | §[y] 'c'[x] ;\n§ : 'b' ;", "old", "x"),
        ("antlr", "§ : 'a' { f($start.getLine()); } ;", "start", "file"),
        ("antlr", "s : § { f($text); } ;\n§ : 'a' ;", "old", "text"),
    ],
)
def test_names_that_do_not_meet(family, text, old, new):
    assert renamed(text, family, old, new) == text.replace("§", new)


def test_a_reference_leads_to_its_rule():
    snapshot, cursor = at_cursor("%%\ntop : items { $$ = $it$0ems; } ;\nitems : 'a' ;")
    [head] = definitions(snapshot, cursor.start)
    assert head.span.start == snapshot.text.rindex("items")
    assert len(list(occurrences(snapshot, cursor.start))) == 3
