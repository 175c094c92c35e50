from grammar_ls.reports.parse.formats import trace_as_data, trace_as_text
from grammar_ls.reports.parse.trace import WINDOW, trace
from tests.reports.support import EXPRESSION, LIST, NOT_STRONG
from tests.support import snapshot_of


def traced(grammar, text):
    return trace(snapshot_of(grammar), text)


def test_steps_derivation_and_tree():
    assert trace_as_text(traced("S -> a S b | ε\n", "ab")) == (
        "Steps of the LL(1) parser\n"
        "=========================\n"
        "Stack (top first)  Input  Action\n"
        "-----------------  -----  ------\n"
        "S $                a b $  1. S → a S b\n"
        "a S b $            a b $  match a\n"
        "S b $              b $    2. S → ε\n"
        "b $                b $    match b\n"
        "$                  $      accept\n"
        "\n"
        "Leftmost derivation\n"
        "===================\n"
        "     S\n"
        "1  ⇒ a S b\n"
        "2  ⇒ a b\n"
        "\n"
        "Productions: 1 2\n"
        "\n"
        "Tree\n"
        "====\n"
        "S\n"
        "├─ a\n"
        "├─ S\n"
        "│  └─ ε\n"
        "└─ b\n"
        "\n"
        "Accepted by the LL(1) parser.\n"
    )


def test_a_rejection_gives_the_position_and_the_expected_tokens():
    result = traced(EXPRESSION, "(a + * a)")
    assert trace_as_text(result).splitlines()[-3:] == [
        "Rejected at token 4: expected `(` or `a`, but found `*`.",
        "  (a + * a)",
        "       ^",
    ]
    data = trace_as_data(result)
    assert (data["accepted"], data["productions"]) == (False, None)
    assert data["steps"][-1]["action"] == "reject"
    assert "`zz`, which is no terminal" in traced(EXPRESSION, "a+zz").summary


def test_operators_show_as_their_text_and_make_no_nodes():
    result = traced(LIST, "(x x,x)")
    assert result.steps[1].stack == ("(", '⟨[ item { "," item } ]⟩', ")")
    assert trace_as_data(result)["productions"] == [1, 2, 2]
    assert [" ".join(form.symbols) for form in result.derivation()] == [
        *("list", "( item , item )", "( x x , item )", "( x x , x )")
    ]
    for node in result.nodes:
        assert result.steps[node.step].production == node.production


def test_the_least_k_that_works_is_used():
    assert traced(NOT_STRONG, "b b a").summary == "Accepted by the LL(2) parser."


def test_earley_answers_for_other_grammars_and_names_the_conflict():
    result = traced("S -> i S T | x\nT -> e S | ε\n", "i x e x")
    assert "`T` has a conflict between `e S` and `ε`" in result.conflict.message
    assert (result.k, [p.number for p in result.productions]) == (None, [1, 2, 3, 2])
    assert "`E` is left-recursive" in trace_as_text(traced("E -> E + a | a\n", "a +"))


def test_epsilon_is_the_empty_input():
    assert traced("S -> a | ε\n", "ε").accepted


def test_what_the_parser_ignores_is_said():
    shown = trace_as_text(traced('# grammar-ls: lexer=symbols\ns <- !"a" "a" / "b"\n', "a"))
    assert "Choice is ordered" in shown and "Predicates" in shown


def test_no_line_grows_with_the_input():
    result = traced("S -> a S b | ε\n", "a" * 2000 + "b" * 2000)
    assert max(step.depth for step in result.steps) == 2002
    assert max(len(step["stack"]) for step in trace_as_data(result)["steps"]) == WINDOW
    assert max(map(len, trace_as_text(result).splitlines())) < 200
