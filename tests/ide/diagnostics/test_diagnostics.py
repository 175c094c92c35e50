import random
import threading

import pytest

from grammar_ls.analysis.ll.explain import least_k
from grammar_ls.ide.assists.code_actions import code_actions
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.checks.limits import capped
from grammar_ls.ide.diagnostics.explanations import (
    full_diagnostics,
    is_fully_known,
    known_diagnostics,
)
from tests.ide.test_incremental import random_rule
from tests.support import TEXTBOOK, applied, at_cursor, snapshot_of


def found(text, *, deep=False, **settings):
    """Each diagnostic as (code, marked text), with the diagnostics and the snapshot."""
    snapshot = snapshot_of(text, **settings)
    diagnostics = full_diagnostics(snapshot) if deep else snapshot.diagnostics
    return [(d.code.name, text[slice(*d.span)]) for d in diagnostics], diagnostics, snapshot


def check(text, *expected, says="", **options):
    marks, diagnostics, snapshot = found(text, **options)
    assert marks == list(expected)
    assert says in "\n".join(d.message for d in diagnostics)
    return diagnostics, snapshot


def related(diagnostic, snapshot):
    spans = ((at.span(snapshot.tree), note) for at, note in diagnostic.finding.related)
    return [(snapshot.lines.position(s.start), snapshot.text[slice(*s)], note) for s, note in spans]


def sets_of(snapshot, name):
    sets, head = snapshot.sets, snapshot.grammar.rules[name]

    def names(bitset):
        return {sets.cfg.terminal(symbol).name or None for symbol in sets.cfg.terminals_in(bitset)}

    return {
        "nullable": sets.nullable[head],
        "first": names(sets.first[head]),
        "follow": names(sets.follow[head]),
        "predict": [names(bitset) for bitset in sets.predict(head)],
    }


@pytest.mark.parametrize("case", TEXTBOOK, ids=lambda case: case["name"])
def test_textbook(case):
    snapshot = snapshot_of(case["text"])
    assert snapshot.sets.ll1 == case["ll1"]
    assert (snapshot.diagnostics == []) == case["ll1"]
    assert {d.severity for d in snapshot.diagnostics} <= {"warning"}
    for name, expected in case["nonterminals"].items():
        assert sets_of(snapshot, name) == {
            "nullable": expected["nullable"],
            "first": set(expected["first"]),
            "follow": set(expected["follow"]),
            "predict": [set(tokens) for tokens in expected["predict"]],
        }


class TestPitfalls:
    def test_follow_goes_round_a_cycle(self):
        _, snapshot = check("S -> A z ; A -> x B | ε ; B -> y A | ε")
        assert sets_of(snapshot, "A")["follow"] == sets_of(snapshot, "B")["follow"] == {"z"}

    def test_nullable_left_recursion(self):
        _, snapshot = check("S -> a L c ; L -> L b | ε", ("left-recursion", "L"))
        sets = sets_of(snapshot, "L")
        assert (sets["nullable"], sets["first"], sets["follow"]) == (True, {"b"}, {"b", "c"})

    def test_nullable_alternative_predicts_the_end(self):
        _, snapshot = check("S -> A ; A -> a | ε")
        assert sets_of(snapshot, "S")["predict"] == [{"a", None}]

    def test_two_nullable_alternatives(self):
        text = "S -> A a ; A -> B | C ; B -> ε ; C -> ε"
        check(text, ("ll-conflict", "B"), says="`B` and `C` of `A` can both be empty")

    def test_conflict_is_reported_where_the_choice_is(self):
        check("S -> A a ; A -> B ; B -> a | ε", ("ll-conflict", "a"), says="conflict in `B`")

    def test_unreachable_rule_adds_nothing_to_follow(self):
        _, snapshot = check("S -> A b ; A -> a | ε ; U -> A a", ("unreachable", "U"))
        assert snapshot.sets.ll1
        assert sets_of(snapshot, "A")["follow"] == {"b"}

    def test_nullable_repetition(self):
        check('S ::= E* "z" ; E ::= "e"?', ("nullable-repetition", "E*"), deep=True)

    def test_unproductive(self):
        check("S -> S a | S b", ("unproductive", "S"), ("left-recursion", "S"), deep=True)

    def test_still_ambiguous_without_the_recursion(self):
        text = "S -> ( S ) R | n R\nR -> + S R | * S R | ε"
        check(text, ("ambiguous", "+ S R"), deep=True)

    def test_repetition_needs_two_tokens(self):
        text = 'T ::= "l" "n" ("c" "n")* "c"? "r"'
        check(text, ("ll-conflict", '("c" "n")*'), deep=True, says="2 tokens of lookahead resolve")
        check(text, k=2, deep=True)


class TestLeftRecursion:
    def test_direct(self):
        (found,), snapshot = check(
            "E -> E + a | E - a | a",
            ("left-recursion", "E"),
            says="its alternative `E + a` starts with `E`.",
        )
        assert found.span.start == 5
        assert related(found, snapshot) == [((0, 13), "E", "`E` can start with `E` here.")]

    def test_a_cycle_is_one_cause(self):
        text = "A -> B x | a\nB -> A y | b"
        (found,), snapshot = check(
            text, ("left-recursion", "B"), says="with `B`, which can start with `A`"
        )
        assert related(found, snapshot) == [((1, 5), "A", "`B` can start with `A` here.")]

    def test_a_knot_of_cycles_is_one_cause(self):
        text = "S -> A a | B b | c\nA -> A d | S e\nB -> S f"
        says = "runs through 3 rules: `S`, `A` and `B`."
        (found,), snapshot = check(text, ("left-recursion", "A"), says=says)
        assert {place[0][0] for place in related(found, snapshot)} == {0, 1, 2}

    def test_each_rule_of_a_knot_keeps_its_ambiguity(self):
        text = "S -> A a\nA -> A + A | S e | x"
        check(text, ("left-recursion", "A"), ("ambiguous", "A"), deep=True)
        check(f"{text} # grammar-ls: ignore=ambiguous", ("left-recursion", "A"), deep=True)

    def test_hidden(self):
        text = "A -> B A x | y\nB -> b | ε"
        check(text, ("left-recursion", "A"), says="because `B` can be empty")

    def test_through_operators(self):
        check('a ::= "-"? (a "+" | "(") "x"', ("left-recursion", "a"), says="can start with `a`")

    def test_other_alternatives_keep_their_own_faults(self):
        check("S -> S a | b c | b d", ("left-recursion", "S"), ("common-prefix", "b"))


class TestDecisions:
    def test_longest_prefix_over_repeated_heads(self):
        (found,), snapshot = check("S -> a b c\nS -> x | a b d", ("common-prefix", "a b"))
        assert [place[:2] for place in related(found, snapshot)] == [((1, 9), "a b")]

    def test_prefix_of_operators(self):
        text = 's ::= ("a" | "b")* "," "x" | ( "a"|"b" )* "," "y"'
        check(text, ("common-prefix", '("a" | "b")* ","'))

    def test_quoted_and_bare_are_one_terminal(self):
        check('s ::= "a" "+" | a "-"', ("common-prefix", '"a"'))

    def test_first_first(self):
        text = "S -> A | B | c\nA -> a | b\nB -> a x | b y"
        check(text, ("ll-conflict", "A"), says="`A` and `B` can both start with `a` or `b`")

    def test_first_follow_points_to_the_use(self):
        text = "S -> B a\nB -> x A\nA -> a | ε"
        (found,), snapshot = check(text, ("ll-conflict", "a"), says="FIRST/FOLLOW")
        note = "`a` can follow `B` here, and it can end with `A`."
        assert related(found, snapshot)[-1] == ((0, 5), "B", note)

    def test_long_lists_are_cut(self):
        text = "S -> A | B\nA -> T\nB -> T\nT -> " + " | ".join(f"t{n}" for n in range(30))
        check(text, ("ll-conflict", "A"), says="or 24 more.")

    def test_duplicates_explain_their_conflict(self):
        check("S -> a b | c | a  b", ("duplicate-alternative", "a  b"), deep=True)

    def test_classes_overlap(self):
        check('s ::= [a-z] "+" | "k" "-" | [0-9]', ("ll-conflict", '[a-z] "+"'))
        check('s ::= [a-m] "+" | [k-z] "-"', ("ll-conflict", '[a-m] "+"'))
        check('s ::= [a-m] "+" | [n-z] "-" | "ab" | /[0-9]+/')
        check('s ::= [a-m] "+" | "ab" | /[a-z]+/', ("ll-conflict", '[a-m] "+"'))

    def test_only_shared_characters_are_named(self):
        check('s ::= [0-9] | [0-4] "+"', ("ll-conflict", "[0-9]"), says="start with `[0-4]`.")

    def test_a_dollar_is_not_the_end_of_input(self):
        check("S -> a A\nA -> $ | ε")

    def test_bnf_and_ebnf_agree(self):
        for text in ('s ::= "a"? "a" "+"', 's ::= o "a" "+"\no ::= "a" | ""'):
            assert [code for code, _ in found(text)[0]] == ["ll-conflict"]

    def test_unreachable_rules_are_still_checked(self):
        check("S -> a\nU -> b | b c", ("unreachable", "U"), ("common-prefix", "b"))

    def test_a_rule_that_is_not_meant_to_be_used_is_not_unreachable(self):
        check('S. Stm ::= "a" ;\ninternal T. Typ ::= "b" ;', family="lbnf")
        check("!ws : ' '\n | 'x' ;\nS : \"a\" << X[0], nil >> ;")
        check('start: "a"\n!spare: "b"', ("unreachable", "spare"), family="lark")

    def test_ordered_choice_gets_hints(self):
        diagnostics, _ = check("A <- 'a' 'b' / 'a'", ("common-prefix", "'a'"))
        assert diagnostics[0].severity == "hint"

    def test_full_rather_than_strong_lookahead(self):
        text = "S -> a A a a | b A b a\nA -> b | ε"
        check(text, ("ll-conflict", "b"))
        check(text, k=2)
        check("S -> a b c | a b d", ("common-prefix", "a b"), k=2, says="remains with 2 tokens")


class TestExplanations:
    def test_example_and_continuations(self):
        text = "S -> x A a\nA -> a b | ε"
        (found,), _ = check(text, ("ll-conflict", "a b"), deep=True, says="Example: `x • a`")
        assert found.finding.example == {"prefix": ["x"], "lookahead": ["a"]}
        assert "with `a b`, it goes on `• a b a`" in found.message

    def test_no_k_helps(self):
        text = "S -> A | B\nA -> a A b | 0\nB -> a B b b | 1"
        check(text, ("ll-conflict", "A"), deep=True, says="no k up to 4")

    def test_the_bullet_is_explained(self):
        check("S -> a | a b", ("common-prefix", "a"), deep=True, says="• marks the point at which")

    @pytest.mark.parametrize(
        ("text", "helps"),
        [
            ("S -> L x | L y\nL -> a L | b", True),
            ("S -> A | B\nA -> L x\nB -> L y\nL -> a L | b", True),
            ('s ::= "a"* "+" | "a"* "-"', True),
            ("S -> A | B\nA -> a A b | 0\nB -> a B b b | 1", False),
            ("S -> L A | L B\nL -> l L | ;\nA -> a A b | 0\nB -> a B b b | 1", False),
        ],
    )
    def test_factoring_is_advised_where_it_works(self, text, helps):
        _, (conflict,), snapshot = found(text, deep=True)
        assert "More lookahead does not help" in conflict.message
        assert ("Left factoring does." in conflict.message) == helps == make_ll1(snapshot).ll1

    def test_large_trees_show_where_they_differ(self):
        levels = "".join(f"level{n} -> level{n + 1}\n" for n in range(30))
        text = f"st -> if level0 st | if level0 st else st | go\n{levels}level30 -> x"
        _, diagnostics, _ = found(text, deep=True)
        assert sorted(diagnostics[0].message.split("\n")[1:]) == [
            "  `st[if x st[if x go else go]]`",
            "  `st[if x st[if x go] else go]`",
        ]

    def test_long_trees_are_cut_around_the_difference(self):
        _, diagnostics, _ = found(f"S -> {'token ' * 90} A A\nA -> a | ε", deep=True)
        _, one, other = diagnostics[0].message.split("\n")
        assert {one[-12:], other[-12:]} == {"ken a A[ε]]`", "ken A[ε] a]`"}

    def test_trees_that_look_alike_name_their_alternatives(self):
        check('s ::= [a-z] | "k"', ("ambiguous", "[a-z]"), deep=True, says='`s[k]` with `"k"`')

    def test_a_broken_rule_goes_by_its_name_in_other_messages(self):
        text = 's ::= t "x" | u\nu ::= t "y"\nt ::= ( "half" "typed"'
        _, (conflict, _), _ = found(text, deep=True)
        assert "half" not in conflict.message
        assert "start with `t…`" in conflict.message

    def test_ambiguity_takes_the_place_of_the_conflict(self):
        text = "s -> if c s t | x\nt -> else s | ε"
        check(text, ("ll-conflict", "else s"))
        (found,), _ = check(text, ("ambiguous", "else s"), deep=True)
        assert " ".join(found.finding.example["sentence"]) == "if c if c x else x"

    def test_ambiguity_beside_a_left_recursion(self):
        marks = ("ambiguous", "E"), ("left-recursion", "E")
        check("E -> E + E | id", *marks, deep=True, says="E[E[E[id] + E[id]] + E[id]]")

    def test_a_duplicate_is_no_witness(self):
        _, diagnostics, _ = found("E -> E + E | a | a", deep=True)
        assert diagnostics[0].finding.conflict.alternatives == (0, 1)
        assert diagnostics[0].finding.example == {"sentence": ["a", "+", "a", "+", "a"]}

    def test_examples_in_comments(self):
        text = "# accept: a b\n# accept: a c\n/* reject: b */\n# reject: a\n# accept:\nS -> a S | b"
        marks = [("failed-example", mark) for mark in ("c", "b", "accept")]
        check(text, *marks, deep=True, says="expected `a` or `b`, but found `c`")

    def test_examples_wait_while_a_rule_is_broken(self):
        check('# accept: a\ns ::= ( "a"', ("syntax-error", "("), deep=True)

    def test_answers_are_kept(self):
        snapshot = snapshot_of("S -> a | a b")
        assert not is_fully_known(snapshot)
        message = full_diagnostics(snapshot)[0].message
        moved = snapshot.edited("\n\nS -> a | a b")
        assert is_fully_known(moved)
        assert known_diagnostics(moved)[0].message == message


class TestNames:
    def test_undefined(self):
        (found,), _ = check('<s> ::= <id> NUMBER "+"', ("undefined-symbol", "<id>"))
        assert found.severity == "information"

    @pytest.mark.parametrize(
        ("used", "defined"),
        [("exrp", "expr"), ("statment", "statement"), ("Term", "term"), ("rest_list", "list_rest")],
    )
    def test_did_you_mean(self, used, defined):
        text = f"start -> {used} {defined}\n{defined} -> x"
        (found,), _ = check(text, ("undefined-symbol", used), says=f"Did you mean `{defined}`?")
        assert (found.severity, found.finding.fixes[0].replacements[0][1]) == ("warning", defined)

    @pytest.mark.parametrize(
        ("used", "defined"),
        [("NUMBER", "number"), ("expr2", "expr1"), ("a", "A"), ("word", "work"), ("lhs", "rhs")],
    )
    def test_names_that_differ_on_purpose(self, used, defined):
        check(f"start -> {used} {defined}\n{defined} -> x")

    def test_an_undefined_name_is_reported_once(self):
        text = "<s> ::= <id> = <t>\n<t> ::= - <id> | + <id>"
        (found,), snapshot = check(text, ("undefined-symbol", "<id>"), says="used 3 times")
        assert [place[0] for place in related(found, snapshot)] == [(1, 10), (1, 19)]

    def test_ignoring_an_undefined_name_in_one_rule_leaves_the_others(self):
        text = "<s> ::= <id> = <t> # grammar-ls: ignore=undefined-symbol\n<t> ::= - <id>"
        (found,), _ = check(text, ("undefined-symbol", "<id>"))
        assert found.finding.rule == "t"

    @pytest.mark.parametrize("cursor", ["$0exrp ; b exrp", "exrp ; b ex$0rp"])
    def test_one_fix_corrects_every_use_from_any_of_them(self, cursor):
        snapshot, span = at_cursor(f"s -> a {cursor} | expr\nexpr -> x")
        edits = next(a.edits for a in code_actions(snapshot, span) if a.title == "Change to expr")
        assert applied(snapshot, edits) == "s -> a expr ; b expr | expr\nexpr -> x"

    def test_unproductive_is_reported_at_its_cause(self):
        text = "S -> L\nL -> A | , L\nA -> a B\nB -> b A"
        (found,), snapshot = check(text, ("unproductive", "A"), says="`S` and `L` cannot derive")
        assert [place[1] for place in related(found, snapshot)] == ["B", "S", "L"]

    @pytest.mark.parametrize("typo", ["statment", "stmt"])
    @pytest.mark.parametrize("head", ["program", "unit"])
    def test_a_typo_that_cuts_off_most_rules_says_so(self, head, typo):
        text = f"{head} -> {typo} .\nstatement -> go to | ( statement )\nto -> place\nplace -> x"
        says = "Did you mean `statement`? As it is, 3 of the 4 rules are unreachable."
        (found,), snapshot = check(text, ("undefined-symbol", typo), says=says)
        assert [place[1] for place in related(found, snapshot)] == ["statement", "to", "place"]

    def test_a_rule_in_a_predicate_or_an_exception_is_reached(self):
        check("A <- !B 'a'\nB <- 'b'")
        check('a = b - c, "+" ;\nb = "x" ;\nc = "y" ;')


class TestStart:
    BOTTOM_UP = "digit -> 0\nsign -> +\nnumber -> sign digit\nlist -> number | ( list )"

    def test_the_widest_root(self):
        check(self.BOTTOM_UP, ("start-symbol", "list"))

    def test_a_root_may_be_a_cycle(self):
        check("d -> 0\ns -> +\ne -> t s\nt -> d | ( e )", ("start-symbol", "e"))

    @pytest.mark.parametrize("name", ["program", "start", "Program", "CompilationUnit"])
    def test_a_usual_name_beats_a_stray_root(self, name):
        stray = "stray -> one two\none -> 1\ntwo -> 2\n"
        for text in (f"{name} -> go\n{stray}", f"{stray}{name} -> go"):
            cfg = snapshot_of(text).sets.cfg
            assert [cfg.names[start] for start in cfg.starts] == [name]

    def test_a_usual_name_may_be_an_ordinary_rule(self):
        check("range -> start - end\nstart -> n\nend -> n")
        check('s ::= "a" "+"\nstart ::= "begin"', ("unreachable", "start"))

    def test_an_unreachable_root_can_be_made_a_start_symbol(self):
        text = "S -> a T\nT -> b V\nV -> c\n$0U -> d W\nW -> e"
        snapshot, span = at_cursor(text)
        actions = {action.title: action.edits for action in code_actions(snapshot, span)}
        check(applied(snapshot, actions["Make U a start symbol too"]))
        snapshot, span = at_cursor(text.replace("$0", "").replace("W ->", "$0W ->"))
        assert not any("start symbol" in action.title for action in code_actions(snapshot, span))

    def test_declared(self):
        check(self.BOTTOM_UP, ("unreachable", "list"), start="number")
        check("a : X ;\nb : Y ;\n# grammar-ls: start=a,b")
        check("%start b\n%%\na : X ;\nb : a ;")


def test_a_close_guess_is_said():
    text = "program ::= { statement }\nstatement ::= go"
    (found,), _ = check(text, ("notation", "{"), says="read as repetition")
    assert found.finding.fixes[0].setting == "braces=terminal"
    check(text, braces="terminal")


def test_a_semicolon_on_just_most_rules_is_a_close_guess():
    check("s -> a t ;\nt -> b u ;\nu -> c", ("notation", ";"), says="terminator=none")
    check("s -> a t ;\nt -> b ;")


def test_text_without_rules():
    check("Just some words", ("no-rules", "Just"))
    check("# Only a comment\n")
    check("")


def test_the_cap_keeps_the_most_severe_and_says_how_many_are_left_out():
    snapshot = snapshot_of("S -> a\n" + "".join(f"U{n}x -> b\n" for n in range(9)) + "T -> a | a")
    shown = capped(snapshot.diagnostics, 3)
    assert [d.code.name for d in shown] == [
        "limit",
        "unreachable",
        "unreachable",
        "duplicate-alternative",
    ]
    assert shown[0].message.startswith("8 more diagnostics")


@pytest.mark.parametrize(
    ("text", "says"),
    [("a" * 10_000_001, "limit of 10 MB"), ("a=b\n" * 100_001, "limit of 100,000")],
    ids=["bytes", "rules"],
)
def test_limits(text, says):
    check(text, ("limit", ""), says=says)


@pytest.mark.parametrize("seed", range(10))
def test_a_grammar_has_a_finding_exactly_when_it_is_not_llk(seed):
    """Reporting each cause once must never leave a conflict without any diagnostic."""
    rng = random.Random(seed)
    causes = {name for name, code in CODES.items() if code.counted_as}
    for _ in range(25):
        names = ["one", "second", "tertiary"][: rng.randint(1, 3)]
        text = "\n".join(random_rule(rng, names) for _ in names)
        for k in (1, 2):
            snapshot = snapshot_of(text, k=k)
            is_llk = isinstance(least_k(snapshot.sets, k), int)
            assert causes.isdisjoint(d.code.name for d in snapshot.diagnostics) == is_llk, (k, text)


def test_the_main_thread_does_not_wait_for_a_paused_search():
    snapshot, codes = snapshot_of("S -> S S | a"), []

    def ask():
        codes.extend(diagnostic.code.name for diagnostic in full_diagnostics(snapshot))

    caller = threading.Thread(target=ask)
    with snapshot.results.explaining:
        caller.start()
        caller.join(30)
        assert "ambiguous" in codes
