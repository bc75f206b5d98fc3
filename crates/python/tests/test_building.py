import pytest

import powerset
from powerset import Dfa, InputError, Nfa


def test_the_forms_of_transitions_build_one_automaton() -> None:
    triples = [("p", "a", "p"), ("p", "a", "q"), ("q", None, "p")]
    forms = [
        iter(triples),
        [list(triple) for triple in triples],
        {"p": {"a": {"p", "q"}}, "q": {"": "p"}},
        {("p", "a"): ["p", "q"], ("q", None): {"p"}},
    ]
    for form in forms:
        nfa = Nfa(transitions=form, start=["p"], accepting=["q"])
        assert list(nfa.transitions()) == triples
        assert (nfa.states, nfa.start, nfa.accepting) == (("p", "q"), {"p"}, {"q"})


def test_a_string_is_one_state_and_any_hashable_value_is_named_by_str() -> None:
    nfa = Nfa([("q10", 0, (1, 2)), ((1, 2), 10, 3), (3, 2, 3)], start="q10", accepting=3)
    assert (nfa.states, nfa.alphabet) == (("q10", "(1, 2)", "3"), ("0", "2", "10"))
    assert nfa.accepts([0, 10, "2"])
    assert Dfa({(0, 0): {"a": (0, 1)}}, (0, 0), [(0, 1)]).accepts("a")


def test_listed_states_and_symbols_keep_their_order() -> None:
    dfa = Dfa([("p", "a", "q")], ["p"], "q", states=["r", "q", "p"], alphabet="ba")
    assert (dfa.states, dfa.alphabet, dfa.start) == (("r", "q", "p"), ("b", "a"), "p")
    assert not dfa.is_complete()


def test_labels_say_which_state_accepted() -> None:
    labels = {1: 7, 2: [3, 7]}
    nfa = Nfa([(0, "a", 1), (0, "b", 2)], 0, state_labels=labels, label_names={7: "seven"})
    dfa = nfa.minimize()
    assert [dfa.labels(word) for word in ("a", "b", "c")] == [[7], [3, 7], []]
    assert (nfa.state_labels, dfa.label_names) == ({"1": [7], "2": [3, 7]}, {7: "seven"})


def test_the_parts_of_a_regex_build_it_again() -> None:
    nfa = powerset.regex("[a-z]+é", "[0-9]")
    parts = {name: getattr(nfa, name) for name in ("states", "alphabet", "state_labels")}
    again = Nfa(nfa.transitions(), nfa.start, label_names=nfa.label_names, **parts)
    assert again == nfa
    assert hash(again) == hash(nfa)
    assert again.labels("café") == [0]
    assert nfa != nfa.determinize()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"transitions": ["paq"]}, TypeError, "not 'paq'"),
        ({"transitions": [("p", "q")]}, TypeError, r"\(source, symbol, target\)"),
        ({"transitions": [{"p", "a", "q"}]}, TypeError, r"\(source, symbol, target\)"),
        ({"transitions": [("p", "a", ["q"])]}, TypeError, "unhashable"),
        ({"transitions": {"p": ["q"]}}, TypeError, "transitions are"),
        ({"transitions": 3}, TypeError, "not iterable"),
        ({"transitions": [(1, "a", "1")]}, InputError, "1 and '1' would both be named"),
        ({"transitions": [(0, 1, 0), (0, "1", 0)]}, InputError, "the symbols 1 and '1'"),
        ({"transitions": [((0, 1), "a", 2)], "start": (0, 1)}, InputError, "one state or several"),
        ({"transitions": {(0, 1): {"a": (0, 1)}}}, InputError, "one state or several"),
        ({"states": ["p"]}, InputError, "the state 'q' is not in `states`"),
        ({"alphabet": "b"}, InputError, "the symbol 'a' is not in `alphabet`"),
        ({"alphabet": "aa"}, InputError, "twice"),
        ({"alphabet": ["a", ""]}, InputError, "stands for ε"),
        ({"state_labels": {"q": -1}}, InputError, "a label must be from 0"),
        ({"state_labels": {"q": "word"}}, TypeError, "a label must be an int"),
    ],
)
def test_bad_parts_are_refused(arguments: dict, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        Nfa(**{"transitions": [("p", "a", "q")], "start": "p", **arguments})


@pytest.mark.parametrize(
    ("transitions", "start", "message"),
    [
        ([(0, "a", 0), (0, "a", 1)], 0, "state 0 has several moves on a"),
        ([(0, None, 1)], 0, "ε-move"),
        ([], [0, 1], "2 start states"),
        ([], [], "needs a start state"),
    ],
)
def test_a_dfa_must_be_deterministic(transitions: list, start: object, message: str) -> None:
    with pytest.raises(InputError, match=message):
        Dfa(transitions, start)


def test_a_written_epsilon_is_a_symbol_with_a_warning_at_the_callers_line() -> None:
    with pytest.warns(powerset.PowersetWarning, match="taken for a symbol") as caught:
        assert not Nfa([(0, "ε", 1)], 0, 1).accepts("")
    assert caught[0].filename == __file__
    assert Nfa([(0, "ε", 1)], 0, 1, alphabet="ε").accepts("ε")


def test_a_large_automaton_is_built_from_a_generator() -> None:
    count = 300_000
    chain = Dfa(((state, "a", state + 1) for state in range(count)), 0, count)
    assert (chain.state_count, chain.is_finite()) == (count + 1, True)
    assert ["a" * length in chain for length in (count - 1, count)] == [False, True]


def test_an_automaton_never_changes() -> None:
    with pytest.raises(AttributeError, match="never changes"):
        Nfa([], 0).accepting = {"0"}
