"""Seeded comparisons with other implementations: `re`, a naive lexer, `abnf`, and a naive PEG."""

import itertools
import random
import re
from collections import Counter

import abnf
import pytest

from grammar_ls.codegen.generate import generate
from grammar_ls.grammar.tokens.automata import examples_of, matches
from grammar_ls.grammar.tokens.printing import show_pattern
from grammar_ls.grammar.tokens.prose import read_opaque
from grammar_ls.grammar.tokens.regex import read_regex
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.parsing import Parsers
from grammar_ls.refusal import Refusal
from grammar_ls.reports.parse.trace import trace
from grammar_ls.reports.sentences import samples
from tests.ide.test_incremental import assert_fresh
from tests.refactor.support import actions_at, spans_in
from tests.reports.support import loaded
from tests.support import applied, snapshot_of


def texts(letters, longest):
    return ["".join(t) for n in range(longest + 1) for t in itertools.product(letters, repeat=n)]


def random_regex(rng, depth=0):
    def item():
        atom = rng.choice(["a", "b", "1", "[ab]", "[a1]", r"\d"])
        atom = f"({random_regex(rng, depth + 1)})" if depth < 2 and rng.random() < 0.25 else atom
        return atom + rng.choice(["", "", "", "*", "+", "?", "{1,2}"])

    options = ("".join(item() for _ in range(rng.randint(1, 3))) for _ in range(rng.randint(1, 2)))
    return "|".join(options)


def test_patterns_match_what_re_matches():
    rng, inputs = random.Random(1), texts("ab1", 4)
    for _ in range(100):
        source = random_regex(rng)
        pattern = read_regex(source)
        expected = [bool(re.fullmatch(source, text)) for text in inputs]
        assert [matches(pattern, text) for text in inputs] == expected, source
        shown = show_pattern(pattern, 1000)
        assert [bool(re.fullmatch(shown, text)) for text in inputs] == expected, (source, shown)
        assert all(re.fullmatch(source, text) for text in examples_of(pattern, 3))


@pytest.mark.parametrize("source", ["(?!a)[ab]|a", "(?!ab)[ab]+|1", "(?!(a|1)b)[ab1]+"])
def test_a_leading_exception_is_for_its_own_alternative(source):
    pattern = read_regex(source)
    for text in texts("ab1", 3):
        assert matches(pattern, text) == bool(re.fullmatch(source, text)), text


def test_ranges_that_hold_nothing():
    assert matches(read_regex(r"[a-\P{Any}]"), "-")
    assert read_opaque("? z to a ?") is None


def naive_lexemes(text, words, regexes):
    """Try every length, from the longest down. None if some text matches nothing."""
    found, start = [], 0
    while start < len(text):
        if text[start] == " ":
            start += 1
            continue
        for end in range(len(text), start, -1):
            word = text[start:end]
            kinds = {name for name, source in regexes.items() if re.fullmatch(source, word)}
            if word in words:
                kinds = {word} if len(word) > 1 and word.isalpha() else kinds | {word}
            if kinds:
                break
        else:
            return None
        found.append((word, start, kinds))
        start = end
    return found


def test_the_lexer_takes_the_longest_match():
    rng, compared = random.Random(2), 0
    for _ in range(80):
        regexes = {f"T{n}": f"[ab1]({random_regex(rng, 1)})" for n in range(rng.randint(1, 3))}
        words = rng.sample(["a", "ab", "aba", "<", "<<", "<=", "1"], 3)
        grammar = f"s ::= ( {' | '.join([*regexes, *map(repr, words)])} )*\n"
        grammar += "".join(f"{name} ::= /{source}/\n" for name, source in regexes.items())
        parsers = Parsers(snapshot_of(grammar, tokens=list(regexes)))
        for _ in range(25):
            text = "".join(rng.choices("aaabb11<= ", k=rng.randint(1, 8)))
            result, expected = parsers.parse(text), naive_lexemes(text, words, regexes)
            assert result.accepted == (expected is not None), (grammar, text)
            if expected and not all(word in words for word, _, _ in expected):
                assert list(result.lexemes) == expected, (grammar, text)
                compared += 1
    assert compared > 300


def random_rules(rng, atoms, operators, bar):
    """Without left recursion, which the other parsers cannot take."""
    names = ["s", "t", "u"][: rng.randint(1, 3)]

    def item(head, depth):
        if depth < 2 and rng.random() < 0.35:
            return rng.choice(operators).format(choice(head, depth + 1))
        later = names[head + 1 :]
        return rng.choice(later if later and rng.random() < 0.3 else atoms)

    def choice(head, depth):
        lengths = [rng.randint(1, 3 - bool(depth)) for _ in range(rng.randint(1, 3 - bool(depth)))]
        return f" {bar} ".join(" ".join(item(head, depth) for _ in range(n)) for n in lengths)

    return {name: choice(head, 0) for head, name in enumerate(names)}


def random_abnf(rng):
    atoms = ['"a"', '"ab"', '%s"a"', '%i"B"', "%x61", "%x41-42", "%d97.98", "DIGIT", "ALPHA", "SP"]
    operators = ["( {} )", "[ {} ]", "*( {} )", "1*( {} )", "2( {} )", "1*2( {} )"]
    rules = random_rules(rng, atoms, operators, "/")
    return "".join(f"{name} = {body}\r\n" for name, body in rules.items())


@pytest.mark.slow
def test_characters_mode_agrees_with_the_abnf_package():
    rng, seen = random.Random(3), Counter()
    for _ in range(60):
        grammar = random_abnf(rng)

        class Rule(abnf.Rule):
            pass

        Rule.load_grammar(grammar)
        snapshot = snapshot_of(grammar, family="abnf", start="s")
        parsers, sentences = Parsers(snapshot), samples(snapshot, 6, seed=1, max_length=6).texts
        for text in [*sentences, *map(str.swapcase, sentences), *rng.sample(texts("aAb1 ", 3), 20)]:
            try:
                expected = Rule("s").parse_all(text) is not None
            except abnf.ParseError:
                expected = False
            assert parsers.parse(text).accepted == expected, (grammar, text)
            seen[expected] += 1
    assert min(seen[True], seen[False]) > 300


def random_peg(rng):
    """A grammar, and a regex for it: atomic groups and possessive repetition are ordered choice."""
    operators = ["( {} )", "( {} )?", '( "c" ( {} ) )*', "&( {} )", "!( {} )"]
    rules = random_rules(rng, ['"a"', '"b"', '"ab"', "[a-b]", '"c"'], operators, "/")
    signs = {"(": "(?>", "&(": "(?=", "!(": "(?!", ")?": ")?+", ")*": ")*+", "/": "|"}

    def regex(name):
        parts = (
            regex(w) if w in rules else signs.get(w, w.strip('"')) for w in rules[name].split()
        )
        return f"(?>{''.join(parts)})"

    return "".join(f"{name} <- {body}\n" for name, body in rules.items()), regex("s")


def test_ordered_choice_agrees_with_atomic_groups():
    rng, accepted, inputs = random.Random(4), 0, texts("abc", 4)
    for _ in range(120):
        grammar, regex = random_peg(rng)
        snapshot = snapshot_of(grammar, family="peg", start="s")
        parsers = Parsers(snapshot)
        dead = [d.span for d in snapshot.diagnostics if d.code.name == "dead-alternative"]
        for text in inputs:
            result = parsers.parse(text)
            assert result.accepted == bool(re.fullmatch(regex, text)), (grammar, text)
            accepted += result.accepted
            for step in result.replay() if dead else ():
                if step.alternative is not None:
                    choice = snapshot.grammar.origin(step.stack.top).choices[step.alternative]
                    is_decision = len(snapshot.sets.cfg.alternatives[step.stack.top]) > 1
                    if choice.alternative and is_decision and step.alternative:
                        span = snapshot.tree.span(choice.definition.block, choice.alternative)
                        assert span not in dead, (grammar, text)
    assert accepted > 200


TOKEN_RULES = "name ::= letter ( letter | digit )*\nnumber ::= digit+\n"
TOKEN_RULES += "hex ::= /[0-9a-f]+/\nletter ::= [a-z]\ndigit ::= [0-9]\n"
WORDS = ["if", "do", "+", "+=", "x", "iffy", "12", "fee", " ", " ", "\n"]


def random_with_tokens(rng):
    atoms = ['"if"', '"do"', '"+"', '"+="', '"x"', "name", "number", "hex", "STRING"]
    rules = random_rules(rng, atoms, ["( {} )", "( {} )?", "( {} )*"], "|")
    return "".join(f"{name} ::= {body}\n" for name, body in rules.items()) + TOKEN_RULES


def token_inputs(snapshot, rng):
    sentences = samples(snapshot, 6, seed=1, max_length=8).texts
    damaged = [
        text[:at] + rng.choice(["", *WORDS]) + text[at + rng.randint(0, 2) :]
        for text in sentences
        for at in rng.choices(range(len(text) + 1), k=3)
    ]
    return [*sentences, *damaged]


def test_the_generated_parser_agrees_with_parse():
    rng, seen = random.Random(5), Counter()
    while seen["LL(1)"] < 20 or seen["LL(k)"] < 30:
        grammar = random_with_tokens(rng)
        snapshot = snapshot_of(grammar, start="s", lexer="tokens")
        kind = "LL(1)" if snapshot.sets.ll1 else "LL(k)"
        try:
            generated = loaded(generate(snapshot, "test")) if seen[kind] < 30 else None
        except Refusal:
            continue
        seen[kind] += 1
        for text in token_inputs(snapshot, rng) if generated else ():
            result = trace(snapshot, text)
            seen[result.accepted] += 1
            if result.accepted:
                leaves = [n for _, n in generated.parse(text).walk() if hasattr(n, "text")]
                assert [leaf[1:] for leaf in leaves] == [t[:2] for t in result.tokens], (
                    grammar,
                    text,
                )
                assert all(leaf.kind and leaf.line for leaf in leaves)
                continue
            with pytest.raises(generated.ParseError) as caught:
                generated.parse(text)
            place = result.rejection.line, result.rejection.column
            assert (caught.value.line, caught.value.column) == place, (grammar, text)
    assert min(seen[True], seen[False]) > 200


@pytest.mark.parametrize("kind", ["abnf", "peg", "tokens"])
@pytest.mark.slow
def test_no_rewrite_changes_a_verdict(kind):
    rng, rewrites = random.Random(6), 0
    for _ in range(8):
        if kind == "tokens":
            snapshot = snapshot_of(random_with_tokens(rng) + 'other ::= "if" name\n', start="s")
            inputs = token_inputs(snapshot, rng)
        else:
            grammar = random_abnf(rng) if kind == "abnf" else random_peg(rng)[0]
            snapshot = snapshot_of(grammar, family=kind, start="s")
            inputs = [*samples(snapshot, 12).texts, *rng.sample(texts("aAbc", 3), 15)]
        spans = [span for each in snapshot.tree.definitions() for span in spans_in(snapshot, each)]
        actions = (
            a for span in rng.sample(spans, min(len(spans), 12)) for a in actions_at(snapshot, span)
        )
        results = {
            applied(snapshot, a.edits)
            for a in actions
            if a.edits and a.assist and "Create" not in a.title and "Write" not in a.title
        }
        results.add(make_ll1(snapshot).after.text)
        before = Parsers(snapshot)
        expected = [before.parse(text).accepted for text in inputs]
        for text in sorted(results):
            after = Parsers(snapshot.edited(text))
            assert [after.parse(each).accepted for each in inputs] == expected, (
                snapshot.text,
                text,
            )
            rewrites += 1
    assert rewrites > 20


@pytest.mark.parametrize("seed", range(10))
def test_tokens_follow_edits(seed):
    rng = random.Random(seed)
    spare = [
        *TOKEN_RULES.splitlines(),
        *(
            'ws ::= " "+',
            'comment ::= "#" [^#xA]*',
            "digit ::= s",
            "letter ::= ? odd ?",
            "name ::= ...",
        ),
        *(
            't ::= name ws "=" ws [0-9]+',
            "number ::= digit | number digit",
            "# grammar-ls: tokens=number",
        ),
    ]
    lines = random_with_tokens(rng).splitlines()
    snapshot = snapshot_of("\n".join(lines))
    for _ in range(40):
        at = rng.randint(0, len(lines))
        lines[at : at + rng.randint(0, 1)] = rng.choice(
            [[], [rng.choice(spare)], [rng.choice(spare)]]
        )
        snapshot = snapshot.edited("\n".join(lines))
        assert_fresh(snapshot)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[a-z]+", "([a-z]+"),
        ('"0".."9"', '"0"..)"9"'),
        ("<name> ::=", "<na(me> ::="),
        ("<digit>+", "made of some <s> and more"),
    ],
)
def test_a_broken_token_rule_is_read_as_a_fresh_read_has_it(old, new):
    text = """
        <s> ::= <sum> | "let" <name> | "#" <letter>
        <sum> ::= "(" <sum> "+" <sum> ")" | <number>
        <name> ::= [a-z]+
        <letter> ::= [a-z]+
        <number> ::= <digit>+
        <digit> ::= "0".."9"
    """
    for before, after in itertools.permutations([text, text.replace(old, new)]):
        edited, fresh = snapshot_of(before).edited(after), snapshot_of(after)
        assert edited.grammar.tokens.roles == fresh.grammar.tokens.roles
        assert_fresh(edited)
