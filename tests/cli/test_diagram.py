"""`grammar-ls diagram`."""

from xml.etree import ElementTree

from grammar_ls.reports.panel.svg import file_names
from tests.support import run

SVG = "{http://www.w3.org/2000/svg}"


def diagram(folder, text, *options):
    return run("diagram", "-", "-o", folder, *options, stdin=text)


def test_each_rule_gets_a_file_that_stands_alone(tmp_path):
    folder = tmp_path / "spec/diagrams"
    result = diagram(folder, '<a list> ::= <item> { "," <item> }\n<item> ::= "x"\n')
    assert result.returncode == 0
    assert result.stdout.splitlines() == [str(folder / "a-list.svg"), str(folder / "item.svg")]
    root = ElementTree.parse(folder / "a-list.svg").getroot()
    assert root.findtext(f"{SVG}title") == "<a list>"
    assert "var(" not in root.findtext(f"{SVG}style")
    assert [text.text for text in root.iter(f"{SVG}text")] == ["item", ",", "item"]
    assert {link.get("href") for link in root.iter(f"{SVG}a")} == {"item.svg"}


def test_one_rule_has_no_links_to_missing_files(tmp_path):
    assert diagram(tmp_path, "S -> T\nT -> a\n", "--rule", "S").returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["S.svg"]
    assert "href" not in (tmp_path / "S.svg").read_text()


def test_grammar_text_stays_text(tmp_path):
    markup = "</text><script>x()</script>&amp;]]>"
    assert diagram(tmp_path, f's ::= "{markup}" /a\x01\ufffe/\n').returncode == 0
    root = ElementTree.parse(tmp_path / "s.svg").getroot()
    assert next(root.iter(f"{SVG}text")).text == markup
    assert not list(root.iter(f"{SVG}script"))


def test_a_long_rule_is_not_cut_as_in_the_panel(tmp_path):
    diagram(tmp_path, "s ::= " + " | ".join(f'"t{i}"' for i in range(700)))
    assert ">t699<" in (tmp_path / "s.svg").read_text()


def test_file_names_are_safe_and_distinct():
    rules = ["a b", "a-b", "E", "e", "E'", "../../x", "con", "", "?", "x" * 300, "x" * 301]
    assert file_names(rules) == {
        "a-b": "a-b.svg",
        "a b": "a-b-2.svg",
        "E": "E.svg",
        "e": "e-2.svg",
        "E'": "E-prime.svg",
        "../../x": "x.svg",
        "con": "con-rule.svg",
        "": "rule.svg",
        "?": "rule-2.svg",
        "x" * 300: "x" * 60 + ".svg",
        "x" * 301: "x" * 60 + "-2.svg",
    }
    assert list(file_names(["straße", "STRASSE"]).values()) == ["straße.svg", "STRASSE-2.svg"]


def test_what_it_refuses(tmp_path):
    grammar = tmp_path / "S.svg"
    grammar.write_text("S -> a\n")
    for options, cause in [
        (["-o", tmp_path], "would replace"),
        (["-o", grammar], "cannot make the folder"),
        (["-o", "-"], "takes a folder"),
        (["-o", tmp_path / "out", "--rule", "T"], "no rule `T`"),
    ]:
        result = run("diagram", grammar, *options)
        assert (result.returncode, cause in result.stderr) == (2, True), result.stderr
    assert list(tmp_path.iterdir()) == [grammar]
    assert grammar.read_text() == "S -> a\n"
