"""`prefer=first` and `prefer=longest`, wherever they count; and ambiguous inputs."""

import json
import random
from itertools import product

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.productions import Productions
from grammar_ls.ide.status import status
from grammar_ls.refusal import Refusal
from grammar_ls.reports.parse.trace import trace
from tests.refactor.support import check
from tests.reports.support import parser_of
from tests.support import run, snapshot_of, verdicts

DANGLING = "st -> when c st alt | go\n{}alt -> other st | ε\n"
NESTED = "when c when c go other go"
FIRST = "# grammar-ls: prefer=first\n"


def accepts(parser, text):
    try:
        parser.parse(text)
    except parser.ParseError:
        return False
    return True


@pytest.mark.parametrize("comment", [FIRST, "# grammar-ls: ignore=ambiguous\n"])
def test_the_nearest_match_wins_everywhere(comment):
    text = DANGLING.format(comment)
    snapshot = snapshot_of(text)
    assert not full_diagnostics(snapshot)
    row = Productions(snapshot).row(snapshot.grammar.rules["alt"])
    assert {cell.label: [p.body for p in cell.productions] for cell in row} == {
        "other": ["other st"],
        "$": ["ε"],
    }
    stepped = trace(snapshot, NESTED)
    assert (stepped.k, stepped.ambiguous) == (1, False)
    assert [production.number for production in stepped.productions] == [1, 1, 2, 3, 2, 4]
    assert parser_of(text).parse(NESTED).children[3].children == []


def test_a_preference_is_not_ll1():
    text = DANGLING.format(FIRST)
    assert status(snapshot_of(text)).verdict == "LL(1) with 1 preference"
    data = json.loads(run("analyze", "-", "--format", "json", stdin=text).stdout)
    assert (data["ll1"], data["preferences"]) == (False, {"alt": "first"})


def test_the_quick_fix():
    check("nearest match", DANGLING.format("").replace("other", "$0other"), DANGLING.format(FIRST))


@pytest.mark.parametrize(
    ("rules", "lost"),
    [('s -> "a"? "a"', ["a"]), ("s -> a b | a c", ["a", "c"]), ("s -> t , z\nt -> x | ε", None)],
)
def test_a_lost_sentence_is_shown(rules, lost):
    found = full_diagnostics(snapshot_of(FIRST + rules))
    assert [(d.code.name, d.finding.example["sentence"]) for d in found] == [
        ("lossy-preference", lost)
    ] * bool(lost)
    if lost:
        assert "loses it" in trace(snapshot_of(FIRST + rules), " ".join(lost)).caveats[0]
        assert not accepts(parser_of(FIRST + rules), " ".join(lost))


def test_an_ignored_conflict_loses_no_sentence_in_parse():
    ignore = "# grammar-ls: ignore=ll-conflict\n"
    assert accepts(parser_of(ignore + 's -> "a"? "a"'), "a")
    assert verdicts(ignore + "s -> a s a | ε", "a a a a", "a") == [True, False]


def test_earley_honours_a_preference_too():
    text = "p -> q ; | st\nq -> p\n" + DANGLING.format(FIRST)
    result = trace(snapshot_of(text), NESTED + " ;")
    assert (result.method, result.ambiguous) == ("earley", False)
    assert [p.body for p in result.productions if p.head == "alt"] == ["other st", "ε"]


def test_fix_prefers_only_where_nothing_is_lost():
    done = run("fix", "-", "--prefer", stdin="S -> i S | i S e S | x\n")
    assert done.stdout == f"S -> i S S' | x\n{FIRST}S' -> ε | e S\n"
    assert done.returncode == 0 and "now LL(1) with 1 preference" in done.stderr
    assert make_ll1(snapshot_of(done.stdout), prefers=True).after.text == done.stdout
    palindromes = make_ll1(snapshot_of("S -> a S a | b S b | a | b"), prefers=True)
    assert "prefer" not in palindromes.after.text and "would lose" in palindromes.obstacles[0]


def test_backtracking_where_no_lookahead_chooses():
    text = 's ::= (a | b | "!")+\na ::= "(" a ")" | "x"\nb ::= "(" b "]" | "y"\n'
    after = make_ll1(snapshot_of(text), prefers=True).after
    assert "prefer=longest" in after.text and not full_diagnostics(after)
    parser = parser_of(after.text)
    deep = "(" * 60 + "y" + "]" * 60
    assert accepts(parser, f"((x))!{deep}")
    with pytest.raises(parser.ParseError) as error:
        parser.parse("((((((y]]]))")
    assert (error.value.position, error.value.expected) == (10, ("]",))


def random_grammar(rng):
    def body():
        return " ".join(rng.choices("aabSAB", k=rng.randrange(4))) or "ε"

    return "".join(
        f"{h} -> {' | '.join(body() for _ in range(rng.randint(1, 3)))}\n" for h in "SAB"
    )


WORDS = [" ".join(word) for length in range(5) for word in product("ab", repeat=length)]


@pytest.mark.parametrize("seed", range(60))
def test_parse_and_generate_agree_under_preferences(seed):
    text = random_grammar(random.Random(seed))
    plain = verdicts(text, *WORDS, start="S")
    preferring = verdicts(text, *WORDS, start="S", prefer="first")
    assert all(was or not now for was, now in zip(plain, preferring, strict=True))
    try:
        parser = parser_of(f"{text}\n# grammar-ls: start=S prefer=first\n")
    except Refusal:
        assert snapshot_of(text).sets.left_recursive
    else:
        assert [accepts(parser, word) for word in WORDS] == preferring


def count_trees(rules, symbols, word, depth):
    """Up to 2, of those that are no deeper than `depth`."""
    if not symbols:
        return int(not word)
    first, *rest = symbols
    if first not in rules:
        return count_trees(rules, rest, word[1:], depth) if word[:1] == (first,) else 0
    total = 0
    for cut in range(len(word) + 1) if depth else ():
        if after := count_trees(rules, rest, word[cut:], depth):
            key = first, word[:cut], depth
            if key not in rules:
                rules[key] = sum(count_trees(rules, b, word[:cut], depth - 1) for b in rules[first])
            total += after * rules[key]
    return min(total, 2)


@pytest.mark.parametrize("seed", range(80))
def test_an_input_is_called_ambiguous_exactly_if_it_is(seed):
    text = random_grammar(random.Random(-seed))
    lines = (line.split(" -> ") for line in text.splitlines())
    rules = {head: [b.replace("ε", "").split() for b in rest.split("|")] for head, rest in lines}
    snapshot = snapshot_of(text, start="S")
    parsers = Parsers(snapshot)
    for word in WORDS:
        result, trees = parsers.parse(word), count_trees(rules, ["S"], tuple(word.split()), 20)
        assert (result.accepted, result.ambiguous) == (trees > 0, trees > 1), (text, word)
        if result.ambiguous:
            assert result.other_choices != result.choices and trace(snapshot, word).ambiguity


def test_both_trees_are_shown_where_they_differ():
    grammar = "p -> go ; st\n" + DANGLING.format("")
    data = json.loads(run("parse", "-", f"go ; {NESTED}", "--format", "json", stdin=grammar).stdout)
    assert data["ambiguous"] is True and data["ambiguity"]["offset"] == 5
    assert sorted(data["ambiguity"]["trees"]) == [
        "st[when c st[when c st[go] alt[other st[go]]] alt[ε]]",
        "st[when c st[when c st[go] alt[ε]] alt[other st[go]]]",
    ]


@pytest.mark.parametrize(
    "rules",
    [
        's ::= q | "c"\nq ::= "c" q',
        's ::= q | "c"\nq ::= "c" z | "d"\nz ::= "c" z',
        's ::= (q "a")? "c"\nq ::= "c" q',
    ],
)
def test_an_alternative_without_sentences_can_lose_one(rules):
    found = full_diagnostics(snapshot_of(FIRST + rules))
    assert [d.finding.example["sentence"] for d in found if d.code.name == "lossy-preference"] == [
        ["c"]
    ]
    after = make_ll1(snapshot_of(rules), prefers=True).after
    assert verdicts(after.text, "c") == [True]


def test_generate_shows_what_an_ignored_conflict_loses():
    text = '# grammar-ls: ignore=ll-conflict\ns ::= "a" s "a" | ε\n'
    done = run("generate", "-", stdin=text)
    assert done.returncode == 0 and not full_diagnostics(snapshot_of(text))
    assert "rejects `a a`" in done.stderr and "rejects `a a`" in done.stdout


def bracketed(node):
    """A tree of `parse` or of a generated parser, with brackets where a node has several tokens."""
    parts = [*filter(None, map(bracketed, getattr(node, "children", ())))]
    if len(parts) < 2:
        return parts[0] if parts else getattr(node, "text", None)
    return f"[{' '.join(parts)}]"


def depths_of_else(node):
    """For each `e`, how many `i` are still open."""
    text = bracketed(node)
    opened, depths = [], []
    for at, char in enumerate(text):
        if char == "[":
            opened.append(text[at + 1] == "i")
        elif char == "]":
            opened.pop()
        elif char == "e":
            depths.append(sum(opened))
    return depths


SHIFTS = "%nonassoc THEN\n%nonassoc 'e'\n%%\n"


@pytest.mark.parametrize(
    ("text", "is_ambiguous"),
    [
        (SHIFTS + "s : 'i' s %prec THEN | 'i' s 'e' s | 'x' ;", False),
        (SHIFTS + "s : 'i' s t | 'x' ;\nt : %prec THEN | 'e' s ;", False),
        ("%right 'i' 'e'\n%%\np : p s | s ;\ns : 'i' s 'e' s | 'i' s | 'x' ;", False),
        ("grammar A;\ns : 'i' s ('e' s)? | 'x'; WS : ' ' -> skip;", True),
        ('# grammar-ls: prefer=longest\ns ::= "i" s | "i" s "e" s | "x"', True),
    ],
)
def test_else_goes_to_the_nearest_if(text, is_ambiguous):
    parsers, generated = Parsers(snapshot_of(text)), parser_of(text)
    for source, depths in ("i i x e x", [2]), ("i i i i x e x e x", [4, 3]):
        result = parsers.parse(source)
        assert depths_of_else(result.tree) == depths_of_else(generated.parse(source)) == depths
        assert result.ambiguous == is_ambiguous == bool(result.other)


def test_only_a_declared_shift_settles_the_dangling_else():
    def is_ambiguous(header):
        text = f"{header}%%\ns : 'i' s %prec THEN | 'i' s 'e' s | 'x' ;"
        return any(found.code.name == "ambiguous" for found in full_diagnostics(snapshot_of(text)))

    assert not is_ambiguous("%nonassoc THEN\n%nonassoc 'e'\n")
    assert is_ambiguous("%nonassoc THEN\n")


def test_another_ambiguity_still_shows_beside_a_settled_else():
    text = SHIFTS + "s : 'i' s %prec THEN | 'i' s 'e' s | 'x' | 'y' | y ;\ny : 'y' ;"
    assert Parsers(snapshot_of(text)).parse("i i y e x").ambiguous


def test_a_lazy_option_of_antlr_goes_to_the_outer_if():
    text = "grammar A;\ns : 'i' s ('e' s)?? | 'x';"
    assert depths_of_else(Parsers(snapshot_of(text)).parse("iixex").tree) == [1]
    with pytest.raises(Refusal):
        parser_of(text)


def test_antlr_is_not_taken_as_greedy_where_that_loses_a_sentence():
    with pytest.raises(Refusal, match="conflict"):
        parser_of("grammar A;\ns : 'a' s 'a' | ;")


def test_an_unused_left_recursion_does_not_hide_a_loss():
    text = '# grammar-ls: prefer=longest\ns ::= "a" s "b" | "b"+\nq ::= q q "a"'
    assert "lossy-preference" in {
        d.code.name for d in full_diagnostics(snapshot_of(text, start="s"))
    }


@pytest.mark.parametrize("starts", [["st", "word"], ["word", "st"]])
def test_a_sentence_of_any_start_symbol_is_not_lost(starts):
    assert not full_diagnostics(snapshot_of(DANGLING.format(FIRST) + "word -> x", start=starts))


def test_the_nearest_match_in_a_list_that_nests_more_deeply_than_python_recurses():
    text = "grammar G;\np : s* EOF ;\ns : 'i' s 'e' s | 'i' s | 'x' ;"
    result = Parsers(snapshot_of(text)).parse("x" * 1500 + "iixex")
    # The outer `i` takes the `e`, since that alternative comes first.
    assert list(result.choices[-5:]) == [0, 1, 2, 2, 1]
