import copy
import pickle
import random

import pytest

import powerset
from oracle import random_nfa

RULES = powerset.parse("[a-z]+\n\nif\n", format="rules", labels="first")
AUTOMATA = [
    RULES,
    RULES.minimize(),
    random_nfa(3).build(),
    random_nfa(3).build().determinize(names="subsets"),
    powerset.Nfa([], []),
    powerset.parse("@NFA-bits\n%Initial p\n%Final q\np (a0 & a1) q\n"),
]


@pytest.mark.parametrize("automaton", AUTOMATA)
@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_automata_pickle(automaton: powerset.Automaton, protocol: int) -> None:
    pickled = pickle.dumps(automaton, protocol)
    assert b"powerset._" not in pickled
    for again in pickle.loads(pickled), copy.deepcopy(automaton):
        assert (type(again), again) == (type(automaton), automaton)
        assert list(again.words(5)) == list(automaton.words(5))


def test_what_goes_with_an_automaton_pickles() -> None:
    rules, alphabet, findings = pickle.loads(pickle.dumps((RULES, RULES.alphabet, RULES.lint())))
    assert (rules.lint(), findings[0].line) == (findings, 3)
    assert (alphabet, alphabet.kind) == (RULES.alphabet, "bytes")


@pytest.mark.parametrize("state", [None, b"{}", (b"", ()), ("{}", ()), RULES.__getstate__()])
def test_a_foreign_state_is_refused(state: object) -> None:
    with pytest.raises(powerset.InputError, match="damaged pickle"):
        powerset.Dfa.__new__(powerset.Dfa).__setstate__(state)


@pytest.mark.parametrize("automaton", AUTOMATA[:4])
def test_a_damaged_pickle_is_refused_or_is_a_working_automaton(
    automaton: powerset.Automaton,
) -> None:
    pickled, json = pickle.dumps(automaton), automaton.__getstate__()[0]
    dice, refused = random.Random(1), 0
    places = [place for place, byte in enumerate(json) if chr(byte) in "0123456789-"]
    for _ in range(100):
        damaged = bytearray(json)
        damaged[dice.choice(places)] = dice.choice(b"0123456789-")
        try:
            again = pickle.loads(pickled.replace(json, damaged))
        except powerset.InputError:
            refused += 1
        else:
            assert powerset.equivalent(again, again.minimize())
    assert 0 < refused < 100


def test_a_pickle_of_the_first_release_loads() -> None:
    json = (
        b'{"format":"powerset-automaton","version":2,"type":"dfa","alphabet":{"kind":"bytes",'
        b'"symbols":["[^a]","[a]"],"other":null},"classes":[[0],[1]],"states":null,"start":0,'
        b'"accepting":[1],"transitions":[[[1,1]],[[1,1]]],"nfa_states":null,"subsets":null,'
        b'"label_mode":"all","label_names":[[0,"a+"]],"labels":[[],[0]]}'
    )
    dfa = pickle.loads(b"\x80\x03cpowerset\nDfa\n)\x81B5\x01\x00\x00" + json + b")\x86b.")
    assert [dfa.labels(word) for word in ("", "aa")] == [[], [0]]
