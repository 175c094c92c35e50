import pytest

from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.editing.completion import complete
from grammar_ls.ide.editing.suggestions import best_matches
from grammar_ls.ide.editing.terminals import TerminalIndex
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import apply_edits
from tests.support import at_cursor, snapshot_of

ANGLES = '<expr> ::= <term> "+" <expr> | ""\n<term> ::= "id" | <number>\n'
BARE = 'expr ::= term "+" expr | ""\nterm ::= "id" | number\n'


def labels(fixture):
    snapshot, cursor = at_cursor(fixture)
    return [item.label for item in complete(snapshot, cursor.start).items]


@pytest.mark.parametrize(
    ("rules", "typed", "label", "result"),
    [
        (ANGLES, "<s> ::= <ex$0", "<expr>", "<s> ::= <expr>"),
        (ANGLES, "<s> ::= <ex$0> x", "<expr>", "<s> ::= <expr> x"),
        (ANGLES, "<s> ::= <e$0xtra> x", "<expr>", "<s> ::= <expr> x"),
        (ANGLES, "<s> ::= <$0>", "<term>", "<s> ::= <term>"),
        (ANGLES, "<s> ::= <$0 <term>", "<expr>", "<s> ::= <expr> <term>"),
        (ANGLES, "<s> ::= <term><ex$0", "<expr>", "<s> ::= <term><expr>"),
        (ANGLES, "<s> ::= ex$0", "<expr>", "<s> ::= <expr>"),
        (ANGLES, "<s> ::= $0", '"+"', '<s> ::= "+"'),
        (ANGLES, '<s> ::= "i$0', '"id"', '<s> ::= "id"'),
        (ANGLES, '<s> ::= "$0" <term>', '"id"', '<s> ::= "id" <term>'),
        (ANGLES, "<s> ::= '$0'", '"id"', '<s> ::= "id"'),
        (ANGLES, '<s> ::= "$0 <term> "x"', '"id"', '<s> ::= "id" <term> "x"'),
        (ANGLES, "<s> ::= <term>\n  | ep$0", '""', '<s> ::= <term>\n  | ""'),
        (ANGLES, "<nu$0", "<number>", "<number> ::= "),
        (ANGLES, "\n<nu$0>", "<number>", "\n<number>"),
        (ANGLES, "$0", "<number>", "<number> ::= "),
        (ANGLES, "<nu$0> ::= x", "<number>", "<number> ::= x"),
        (BARE, "s ::= te$0", "term", "s ::= term"),
        (BARE, "s ::= (te$0rx)*", "term", "s ::= (term)*"),
        (BARE, "s ::= nu$0", "number", "s ::= number"),
        (BARE, "nu$0", "number", "number ::= "),
        ('a ::= <b> "+" <a>\nb ::= "x"\n', "s ::= $0", "<b>", "s ::= <b>"),
        ("<table name> ::= x\n", "<s> ::= <table n$0", "<table name>", "<s> ::= <table name>"),
        ("⟨expr⟩ → x\n", "⟨s⟩ → e$0", "⟨expr⟩", "⟨s⟩ → ⟨expr⟩"),
        ("S -> a S\n", "  | $0", "ε", "  | ε"),
        (BARE, "# grammar-ls: sta$0", "start", "# grammar-ls: start="),
        (BARE, "# grammar-ls: k=2 par$0e=group", "parens", "# grammar-ls: k=2 parens=group"),
        (BARE, "# grammar-ls: start=expr,t$0", "term", "# grammar-ls: start=expr,term"),
        (ANGLES, "# grammar-ls: start=<t$0>", "term", "# grammar-ls: start=<term>"),
        (BARE, "(* grammar-ls: braces=r$0 *)", "repeat", "(* grammar-ls: braces=repeat *)"),
        (BARE, "# grammar-ls: ignore=ll$0", "ll-conflict", "# grammar-ls: ignore=ll-conflict"),
        (
            BARE,
            "# grammar-ls: severity.ambiguous=$0",
            "off",
            "# grammar-ls: severity.ambiguous=off",
        ),
    ],
)
def test_accepting(rules, typed, label, result):
    snapshot, cursor = at_cursor(rules + typed)
    [item] = [item for item in complete(snapshot, cursor.start).items if item.label == label]
    assert apply_edits(snapshot.text, [item.edit]) == rules + result
    # An editor hides an item that does not match what it would replace.
    before = snapshot.text[item.edit.start : cursor.start]
    assert item.edit.end >= cursor.start and item.filter_text.startswith(before)


@pytest.mark.parametrize(
    ("fixture", "expected"),
    [
        (BARE + "s ::= term $0", ["expr", "s", "term", '"+"', '"id"', "number", '""']),
        (ANGLES + "<s> ::= <$0", ["<expr>", "<s>", "<term>", "<number>"]),
        (BARE + 's ::= "$0"', ['"+"', '"id"']),
        (BARE + "s ::= zz$0", []),
        (BARE + "# te$0", []),
        ("E -> T | E <$0", []),
        (BARE + "# grammar-ls: k=2 -- sta$0", []),
        (BARE + "\nThis is a note about the te$0", []),
        ("%%\ne : e ID { $$ = e$0; } ;\n", []),
        ("S -> a\n  | b\nnu$0 x", []),
        ("$0", []),
    ],
)
def test_what_is_offered(fixture, expected):
    assert labels(fixture) == expected


def test_the_terminals_follow_edits_and_other_documents():
    index = TerminalIndex()

    def offered(snapshot):
        return [item.label for item in complete(snapshot, len(snapshot.text), index).items]

    first = snapshot_of("T -> apricot\nS -> apple ap")
    assert offered(first) == ["apple", "apricot"]
    assert offered(first.edited("T -> apex\nS -> apple ap")) == ["apex", "apple"]
    assert offered(first.edited("T -> apart\nS -> apple ap")) == ["apart", "apple"]
    assert offered(snapshot_of("S -> apt ap")) == ["apt"]


def test_long_lists_are_cut_and_say_so():
    rules = "".join(f"rule{n} -> x\n" for n in range(300))
    for typed, is_cut in (("ru", True), ("rule299", False)):
        snapshot, cursor = at_cursor(f"{rules}S -> {typed}$0")
        found = complete(snapshot, cursor.start)
        assert (found.is_incomplete, len(found.items)) == (is_cut, 50 if is_cut else 1)


def test_order_of_matches():
    names = ["index", "expr_list", "other", "Expr", "else_max"]
    assert best_matches("ex", names, 9) == ["Expr", "expr_list", "index", "else_max"]
    assert best_matches("^]\\", ["a^b]c\\", "abc"], 9) == ["a^b]c\\"]


@pytest.mark.parametrize("last", ["rest: li", "// grammar-ls: start=li"])
def test_only_names_that_can_be_written_are_offered(tmp_path, last):
    (tmp_path / "lib.lark").write_text('line: other\nother: "o"\n')
    text = f"start: list{{line}}\nlist{{x}}: x+\n%import .lib.line\n{last}"
    snapshot = Snapshot.of(text, Config(path=tmp_path / "g.lark"))
    assert {"lib__other", "list{line}"} < snapshot.grammar.rules.keys()
    assert [item.label for item in complete(snapshot, len(text)).items] == ["line", "list"]
