import pytest
from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

import powerset
from oracle import all_words, random_nfa


@pytest.mark.parametrize("seed", range(30))
def test_both_libraries_agree(seed: int) -> None:
    plain = random_nfa(seed)
    ours = plain.build()
    theirs = ours.to_automata_lib()
    assert isinstance(theirs, NFA)
    assert all(theirs.accepts_input(word) == plain.accepts(word) for word in all_words(3))
    minimal = DFA.from_nfa(theirs).to_complete().minify()
    assert ours.minimize().to_automata_lib() == minimal
    assert ours.minimize(complete=True).state_count == len(minimal.states)
    back = [powerset.from_automata_lib(it) for it in (theirs, minimal)]
    assert [type(it) for it in back] == [powerset.Nfa, powerset.Dfa]
    assert all(powerset.equivalent(ours, it) for it in back)


def test_states_that_print_alike_stay_apart() -> None:
    moves = {1: {"a": "1"}, "1": {"a": (1,)}, (1,): {}}
    parts = {"states": set(moves), "input_symbols": {"a"}, "final_states": {(1,)}}
    theirs = DFA(transitions=moves, initial_state=1, allow_partial=True, **parts)
    assert list(powerset.from_automata_lib(theirs).words()) == ["aa"]


def test_sets_of_bytes_become_their_members() -> None:
    theirs = powerset.regex("[a-c]+x").minimize().to_automata_lib()
    assert theirs == DFA.from_nfa(NFA.from_regex("(a|b|c)+x"))
    dot = powerset.regex("a.").minimize()
    assert list(dot.to_automata_lib("ab")) == ["aa", "ab"]
    with pytest.warns(powerset.PowersetWarning, match="reads bytes"):
        assert dot.to_automata_lib().accepts_input("aé".encode().decode("latin-1"))
    with pytest.raises(powerset.InputError, match="not one symbol"):
        dot.to_automata_lib("aé")


def test_what_cannot_be_converted_is_told() -> None:
    with pytest.warns(powerset.PowersetWarning, match="labels"):
        powerset.regex("a", "b").to_automata_lib()
    numbers = powerset.parse(
        "@NFA-intervals\n%Alphabet-numbers\n%Initial p\n%Final q\np [10-999999] q\n"
    )
    with pytest.raises(powerset.InputError, match="input_symbols"):
        numbers.to_automata_lib()
    with pytest.raises(TypeError, match="of automata-lib"):
        powerset.from_automata_lib(numbers)
