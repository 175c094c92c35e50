import pytest

from grammar_ls.ide.editing.rename import prepare_rename, rename
from grammar_ls.refusal import Refusal
from grammar_ls.text.files import read_file
from tests.support import applied, at_cursor, corpus, snapshot_of


@pytest.mark.parametrize(
    ("before", "name", "after"),
    [
        ("S -> $0A b\n# A\nA -> a\nA -> A c\n", "B", "S -> B b\n# A\nB -> a\nB -> B c\n"),
        ('$0a ::= <a> "a" | a "+"\n', "b", 'b ::= <b> "a" | b "+"\n'),
        ("<$0a> ::= x <a> | y\n", "<my rule>", "<my rule> ::= x <my rule> | y\n"),
        ("⟨$0a⟩ → x ⟨a⟩ | y\n", "b", "⟨b⟩ → x ⟨b⟩ | y\n"),
        ("< $0a > ::= x < a > | y\n", "b", "< b > ::= x < b > | y\n"),
        ("$0Rule = %x41 RULE / rule\n", "Item", "Item = %x41 Item / Item\n"),
        ("$0rule = %x41 RULE\n", "RULE", "RULE = %x41 RULE\n"),
        ("S → a$0Sb | ε\n", "T'", "T' → aT'b | ε\n"),
        ('$0s ::= "t" s | "+"\n', "t", 't ::= "t" t | "+"\n'),
        ("S -> a\n$0T -> S b\n", "program", "# grammar-ls: start=S\nS -> a\nprogram -> S b\n"),
        ("S -> a\n$0program -> S b\n", "T", "# grammar-ls: start=T\nS -> a\nT -> S b\n"),
        ("$0program -> S b\nS -> a\n", "T", "T -> S b\nS -> a\n"),
        ("%start u\n%%\n$0s : 'a' ;\n", "u", "%start u\n%%\nu : 'a' ;\n"),
        ("S -> a $0B\nB -> b\n", "empty", "S -> a empty\nempty -> b\n"),
        (
            "# grammar-ls: start=<a>,<b> k=2\n<a> ::= <$0b>\n<b> ::= x\n",
            "c d",
            "# grammar-ls: start=<a>,<c d> k=2\n<a> ::= <c d>\n<c d> ::= x\n",
        ),
        (
            "# grammar-ls: start=b\n<a> ::= <$0b>\n<b> ::= x\n",
            "c d",
            "# grammar-ls: start=<c d>\n<a> ::= <c d>\n<c d> ::= x\n",
        ),
        ("$0e ::= e + t\n    | t\nt ::= x\n", "sum", "sum ::= sum + t\n      | t\nt ::= x\n"),
        ("$0sum : t\n    | - t\n    ;\nt : x ;\n", "e", "e : t\n  | - t\n  ;\nt : x ;\n"),
        ("$0e    -> t\n     | - t\nterm -> x\n", "sum", "sum  -> t\n     | - t\nterm -> x\n"),
        ("$0e ::=\n    t\n  | - t\n", "sum", "sum ::=\n    t\n  | - t\n"),
        ("$0expr ::= t\n  | - t\n", "e", "e ::= t\n  | - t\n"),
        (
            's ::= $0t ( "+"\n        | "-" )\nt ::= "x"\n',
            "term",
            's ::= term ( "+"\n           | "-" )\nterm ::= "x"\n',
        ),
        ('a ::= b - "+"\n$0b ::= "x"\n', "c", 'a ::= c - "+"\nc ::= "x"\n'),
        ('a ::= ( b "+"\n$0b ::= "x"\n', "c", 'a ::= ( c "+"\nc ::= "x"\n'),
        (
            "%start e\n%type <n> e\n%%\n$0e : e '+' ID { $$ = e; } | ID ;\n",
            "sum",
            "%start sum\n%type <n> sum\n%%\nsum : sum '+' ID { $$ = e; } | ID ;\n",
        ),
        (
            '{ extends("x")=b name="b" }\na ::= c { recoverWhile=b }\nprivate $0b ::= "x"\n',
            "d",
            '{ extends("x")=d name="b" }\na ::= c { recoverWhile=d }\nprivate d ::= "x"\n',
        ),
        (
            'entrypoints Exp ;\nA. Exp ::= Exp "+" $0Exp1 ;\nL. Exp1 ::= "<" [Exp] ;\n'
            'coercions Exp 2 ;\nseparator Exp "," ;\n',
            "Term",
            'entrypoints Term ;\nA. Term ::= Term "+" Term1 ;\nL. Term1 ::= "<" [Term] ;\n'
            'coercions Term 2 ;\nseparator Term "," ;\n',
        ),
    ],
)
def test_rename(before, name, after):
    snapshot, cursor = at_cursor(before)
    assert applied(snapshot, rename(snapshot, cursor.start, name)) == after


@pytest.mark.parametrize(
    ("fixture", "name", "reason"),
    [
        ("S -> $0A\nA -> a\n", "S", "already named `S`"),
        ("$0a = b %x41\nb = %x42\n", "B", "already named `B`"),
        ("S -> $0A b\nA -> a\n", "b", "`b` is a terminal"),
        ("$0a = DIGIT %x41\n", "digit", "`digit` is a terminal"),
        ("S -> $0A | empty\nA -> a\n", "empty", "`empty` means ε"),
        ("%token A B\n%%\ns : $0t A ;\nt : A ;\n", "B", "`B` is declared as a token"),
        ("grammar G;\ntokens { B }\ns : A ;\n$0A : 'a' ;\n", "B", "`B` is declared as a token"),
        ('s ::= f(t)\nf(p) ::= p t\n$0t ::= "y"\n', "p", "`p` is a parameter of `f`"),
        ("S -> $0A\nA -> a\n", "ε", "would be read as other rules"),
        ("S → a$0Sb | ε\n", "Start", "run together"),
        ("S -> $0A\nA -> a\n", "x y", "can hold spaces"),
        ("S -> $0A\nA -> a\n", "x|y", "would be read as other rules"),
        ("S -> $0A\nA -> a\n", "B\nC", "would be read as other rules"),
        ("<s> ::= <$0a>\n<a> ::= x\n", "b> <c", "would be read as other rules"),
        ('%ignore " "\nstart: $0A\nA: "a"\n', "b", "Its case says whether it is a token"),
        ('%ignore " "\nstart: $0a\na: "a"\n', "B", "Its case says whether it is a token"),
        ("grammar G;\ns : $0a ;\na : 'a' ;\n", "B", "Its case says whether it is a token"),
        ("S -> $0A\nA -> a\n", " ", "empty"),
        ("S -> $0A\nA -> a\n", "<>", "empty"),
        ("S -> $0a\n", "b", "No rule defines `a`"),
        ("S -$0> a\n", "b", "Put the cursor on the name of a rule"),
    ],
)
def test_refusals(fixture, name, reason):
    snapshot, cursor = at_cursor(fixture)
    with pytest.raises(Refusal, match=reason):
        rename(snapshot, cursor.start, name)


@pytest.mark.parametrize(
    ("fixture", "name"),
    [
        ("<s> ::= <my $0rule>\n<my rule> ::= x\n", "my rule"),
        ("S → aS$0'b\nS' → c\n", "S'"),
        ('A. Exp ::= $0Exp1 "+" ;\ncoercions Exp 1 ;\n', "Exp"),
    ],
)
def test_prepare_selects_the_bare_name(fixture, name):
    snapshot, cursor = at_cursor(fixture)
    target = prepare_rename(snapshot, cursor.start)
    assert snapshot.text[target.span.start : target.span.end] == target.placeholder == name


@pytest.mark.parametrize(("path", "row"), corpus())
def test_corpus_rename_keeps_the_productions(path, row):
    snapshot = snapshot_of(read_file(path).text)
    grammar = snapshot.grammar
    name = max(grammar.rules, key=lambda name: (len(grammar.users.get(name, ())), name))
    block, rule = grammar.definitions[name][0]
    edits = rename(snapshot, snapshot.tree.span(block, rule.head).start, "Renamed")
    renamed = snapshot_of(applied(snapshot, edits)).grammar
    assert name not in renamed.rules and renamed.find("Renamed") is not None
    assert renamed.undefined == grammar.undefined
    assert renamed.cfg.alternatives == grammar.cfg.alternatives
