"""Automata over many Boolean variables, for which diagrams are chosen unasked."""

import itertools
import pickle
from pathlib import Path

import pytest

import powerset


def in_order(count: int, prefix: str = "a") -> str:
    """Waits for each variable in turn. The minimal DFA has a state for each, and one more."""
    moves = [f"q{it} \\true q{it}" for it in range(count + 1)]
    moves += [f"q{it} {prefix}{it} q{it + 1}" for it in range(count)]
    return "\n".join(["@NFA-bits", "%Initial q0", f"%Final q{count}", *moves, ""])


def test_sixty_variables_are_converted_combined_and_compared() -> None:
    nfa = powerset.parse(in_order(60))
    word = [f"a{it}" for it in range(60)]
    assert sorted(nfa.variables) == sorted(word)
    assert repr(nfa) == "<Nfa: 61 states, 121 transitions, 60 variables>"
    dfa = nfa.minimize()
    assert dfa.state_count == nfa.determinize().state_count == 61
    assert dfa.accepts(word)
    assert dfa.accepts(",".join(word))
    assert not dfa.accepts(word[::-1])
    assert (nfa.is_deterministic(), dfa.is_complete(), nfa.is_finite()) == (False, True, False)
    assert powerset.equivalent(nfa, dfa)
    assert (nfa & ~dfa).is_empty()
    assert (nfa | ~dfa).minimize().state_count == 1
    assert nfa.reverse().accepts(word[::-1])
    subsets = nfa.determinize(keep_subsets=True).subsets
    assert subsets is not None
    assert subsets["q1"] == {"q0", "q1"}

    verdict = powerset.included(nfa.erase("a7"), nfa)
    assert verdict.word is not None
    assert nfa.erase("a7").accepts(verdict.word)
    assert not nfa.accepts(verdict.word)
    with pytest.raises(powerset.InputError, match="in the word"):
        nfa.accepts(["a1 |"])
    with pytest.raises(powerset.Error, match=r"minterms|symbols"):
        _ = nfa.alphabet


def test_operands_with_too_many_minterms_together_get_diagrams() -> None:
    left, right = powerset.parse(in_order(10)), powerset.parse(in_order(10, "b"))
    assert len(left.alphabet) == 1024
    assert (left & right).minimize().state_count == 121
    assert not powerset.equivalent(left, right)


@pytest.mark.parametrize("format", ["mona", "json", "mata"])
def test_diagrams_survive_files_and_pickles(format: str) -> None:
    nfa = powerset.parse(in_order(30))
    dfa = nfa.minimize()
    assert powerset.equivalent(powerset.parse(dfa.to_text(format)), nfa)
    for automaton in (nfa, dfa, nfa.erase("a3")):
        copy = pickle.loads(pickle.dumps(automaton))
        assert (copy, hash(copy), type(copy)) == (automaton, hash(automaton), type(automaton))


def test_few_minterms_serve_the_methods_that_need_symbols() -> None:
    dfa = powerset.parse(in_order(3), erase="a1").minimize()
    assert sorted(dfa.variables) == ["a0", "a2"]
    table, start, accepting, alphabet = dfa.to_numpy()
    assert len(list(dfa.transitions())) == table.size == 16
    for word in itertools.product(range(len(alphabet)), repeat=3):
        state = start
        for symbol in word:
            state = table[state, symbol]
        assert accepting[state] == dfa.accepts([alphabet[it] for it in word])


def test_erasing_in_a_batch_and_of_what_is_absent(tmp_path: Path) -> None:
    (tmp_path / "a.mata").write_text(in_order(30))
    [outcome] = powerset.batch(tmp_path / "a.mata", minimize=True, erase=["a0", "a1"])
    assert (outcome.figures["variables"], outcome.figures["dfa_states"]) == (28, 31)
    with pytest.warns(Warning, match="no variable or track `b`"):
        assert sorted(powerset.parse(in_order(2), erase="b").variables) == ["a0", "a1"]
    walnut = powerset.parse("msd_2 msd_3\n0 1\n1 2 -> 0\n")
    assert walnut.erase(0).to_text("walnut").split() == ["msd_3", "0", "1", "2", "->", "0"]
