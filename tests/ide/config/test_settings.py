import pytest

from grammar_ls.ide.checks.useless import UNREACHABLE
from grammar_ls.ide.config.file_settings import write_above, write_setting
from grammar_ls.ide.config.project import project_settings
from grammar_ls.ide.config.settings import Config, read_table
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.guesses import guesses
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import apply_edits
from tests.support import snapshot_of
from tests.syntax.test_notations import CASES, read


def codes(text, **settings):
    return [d.code.name for d in full_diagnostics(snapshot_of(text, **settings))]


def test_flags_beat_comments_beat_the_project_beats_the_editor():
    def k(text, **layers):
        return Snapshot.of(text, Config(**{n: {"k": k} for n, k in layers.items()})).settings.k

    comment = "# grammar-ls: k=4\nS -> a"
    assert k("S -> a", editor=2) == 2
    assert k("S -> a", editor=2, project=3) == 3
    assert k(comment, editor=2, project=3) == 4
    assert k(comment, editor=2, project=3, flags=5) == 5


@pytest.mark.parametrize(
    "comment",
    ["# {}", "// {}", "; {}", "-- {}", "/* {} */", "(* {} *)", "<!-- {} -->", "/*\n * {}\n */"],
)
def test_any_comment_can_hold_settings(comment):
    text = (
        comment.format("grammar-ls: start=<b c>, d k=2") + "\n<a> ::= x\n<b c> ::= <a>\n<d> ::= y"
    )
    snapshot = snapshot_of(text)
    assert (snapshot.settings.start, snapshot.settings.k) == (("<b c>", "d"), 2)
    assert snapshot.diagnostics == []


def test_a_string_holds_no_settings():
    assert snapshot_of('a ::= "# grammar-ls: k=2" | "grammar-ls: k=3"').settings.k == 1


@pytest.mark.parametrize(
    ("setting", "says"),
    [
        ("k=zero", "`k` must be a whole number from 1 to 16, not `zero`"),
        ("k=0", "`k` must be"),
        ("strat=S", "Unknown setting `strat`. Did you mean `start`?"),
        ("braces=maybe", "`braces` must be one of `repeat`"),
        ("k", "Expected `name=value`"),
        ("start=Nope", "`start` names `Nope`, which no rule defines"),
        ("ignore=ll-conflct", "Did you mean `ll-conflict`?"),
        ("severity.unreachable=loud", "`severity.unreachable` must be one of"),
    ],
)
def test_a_bad_setting_is_named(setting, says):
    snapshot = snapshot_of(f"# grammar-ls: {setting}\nS -> a")
    (found,) = snapshot.diagnostics
    assert (found.code.name, snapshot.text[slice(*found.span)]) == ("bad-setting", setting)
    assert says in found.message


def test_severities():
    text = "S -> a | a b\nU -> c"
    snapshot = snapshot_of(text, severity={"common-prefix": "error", "unreachable": "off"})
    assert [(d.code.name, d.severity) for d in snapshot.diagnostics] == [("common-prefix", "error")]


def test_ignore_silences_one_rule():
    rules = "S -> A B C\n{}A -> a | a b{}\nB -> c | c d\nC -> e"
    above, beside = (
        "# grammar-ls: ignore=common-prefix -- why\n",
        " # grammar-ls: ignore=common-prefix",
    )
    assert codes(rules.format("", "")) == ["common-prefix"] * 2
    assert codes(rules.format(above, "")) == codes(rules.format("", beside)) == ["common-prefix"]
    assert codes(rules.format(above + "\n", "")) == ["bad-setting", *["common-prefix"] * 2]


@pytest.mark.parametrize("code", ["ll-conflict", "ambiguous"])
def test_a_deliberate_dangling_else(code):
    assert codes(f"s -> if c s t | x\n# grammar-ls: ignore={code}\nt -> else s | ε") == []


@pytest.mark.parametrize("name", CASES)
def test_written_comments_are_read_back_and_change_nothing_else(name):
    text, expected = CASES[name]
    snapshot = snapshot_of(text)
    block, rule = next(snapshot.tree.definitions())
    ignoring = apply_edits(text, [write_above(snapshot.tree, block, "ignore=unreachable")])
    assert snapshot_of(ignoring).ignores.codes == {rule.head.name: {UNREACHABLE}}
    assert read(ignoring) == expected
    for guess in guesses(snapshot.grammar):
        text = apply_edits(text, [write_setting(snapshot.tree, snapshot.directives, guess.setting)])
        snapshot = snapshot_of(text)
    assert "bad-setting" not in [d.code.name for d in snapshot.diagnostics]
    assert read(text) == expected


def test_editor_tables():
    layer, errors = read_table({"inlayHints": True, "k": None, "notation": {"leadingBar": "auto"}})
    assert (layer, errors) == ({"inlay-hints": True}, [])


def test_the_nearest_project_file_wins_and_its_good_settings_survive(tmp_path):
    inner = tmp_path / "a/b"
    inner.mkdir(parents=True)
    (tmp_path / "grammar-ls.toml").write_text("k = 2")
    assert project_settings(inner) == ({"k": 2}, [])
    (tmp_path / "a/grammar-ls.toml").write_text(
        'start = ["s"]\nk = true\n[severity]\nambiguous = "off"'
    )
    layer, (error,) = project_settings(inner)
    assert layer == {"start": ("s",), "severity.ambiguous": "off"}
    assert "grammar-ls.toml: `k` must be" in error
    (inner / "grammar-ls.toml").write_text("k = ")
    assert "not valid TOML" in project_settings(inner)[1][0]
