import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import powerset
from oracle import all_words, nth_from_end, random_nfa
from powerset import Dfa, InputError, Nfa


@pytest.mark.parametrize("seed", range(20))
def test_arrays_go_out_and_in(seed: int) -> None:
    plain = random_nfa(seed)
    nfa = plain.build()
    rows, names = nfa.to_numpy().transitions, (*nfa.alphabet, None)
    assert {(nfa.states[at], names[on], nfa.states[to]) for at, on, to in rows} == {*plain.moves}
    dfa = nfa.determinize()
    assert Dfa.from_numpy(*dfa.to_numpy()) == dfa
    for again in Nfa.from_numpy(*nfa.to_numpy()), Dfa.from_numpy(*dfa.to_numpy()).minimize():
        assert all(again.accepts(word) == plain.accepts(word) for word in all_words(4))


def test_the_table_of_a_regex_runs_text_and_keeps_its_meaning() -> None:
    arrays = powerset.regex("[a-z]+é").minimize().to_numpy()
    state = arrays.start
    for symbol in arrays.alphabet.encode("café"):
        state = arrays.table[state, symbol]
    assert state >= 0
    assert arrays.accepting[state]
    assert Dfa.from_numpy(*arrays).accepts("café")


@pytest.mark.parametrize("dtype", ["i1", ">i2", "u8", "i8"])
def test_any_integers_in_any_layout(dtype: str) -> None:
    table = np.array([[1, 9, 1], [0, 9, 1]], dtype=dtype)[:, ::2].T
    assert Dfa.from_numpy(table, np.int64(0), [1]).to_numpy().table.tolist() == [[1, 0], [1, 1]]


def test_arrays_may_be_empty() -> None:
    dfa = Dfa.from_numpy(np.zeros((2, 0), int), 1, [1])
    assert (list(dfa.minimize().words()), dfa.to_numpy().table.shape) == ([""], (2, 0))
    assert Nfa.from_numpy([], [], []).determinize().is_empty()
    assert Nfa([], []).to_numpy().transitions.shape == (0, 3)


def test_no_python_object_is_made_for_a_move() -> None:
    dfa = nth_from_end(16).determinize()
    tracemalloc.start()
    try:
        assert Dfa.from_numpy(*dfa.to_numpy()).transition_count == 2**17
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**17
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"table": [[0.0, 1.0]]}, TypeError, "must hold integers"),
        ({"table": [["a"]]}, TypeError, "must hold integers"),
        ({"table": [[True]]}, TypeError, "must hold integers"),
        ({"table": [[0], [0, 1]]}, InputError, "is no array"),
        ({"table": [0, 1]}, InputError, "shape"),
        ({"table": np.zeros((0, 2), int)}, InputError, "shape"),
        ({"table": [[0, 2], [0, 0]]}, InputError, "is 2, which is not from -1 to 1"),
        ({"table": [[0, -2], [0, 0]]}, InputError, "is -2"),
        ({"table": [[0, 2**32], [0, 0]]}, InputError, "is 4294967296"),
        ({"table": np.full((2, 2), 2**64 - 1, "u8")}, InputError, "not from -1"),
        ({"table": np.ma.array([[0, 1]] * 2, mask=True)}, InputError, "masked"),
        ({"start": 2}, InputError, "start must be from 0 to 1"),
        ({"accepting": [-1]}, InputError, "is -1"),
        ({"accepting": [True]}, InputError, "must have the shape"),
        ({"accepting": [1, 1]}, InputError, "dtype bool"),
        ({"alphabet": "abc"}, InputError, "2 columns"),
    ],
)
def test_a_bad_table_is_refused(arguments: dict, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        Dfa.from_numpy(**{"table": [[0, 1], [1, 0]], "start": 0, "accepting": [1], **arguments})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"transitions": [[0, 0]]}, "shape"),
        ({"transitions": [[-1, 0, 0]]}, "a state in transitions is -1"),
        ({"transitions": [[0, -2, 0]]}, "a symbol in transitions is -2"),
        ({"transitions": [[0, 0, 2**40]]}, "a state in transitions"),
        ({"transitions": [[0, 2**31, 0]]}, "give an alphabet"),
        ({"alphabet": ""}, "a symbol in transitions is 0"),
        ({"start": [True]}, "a state in transitions is 1"),
    ],
)
def test_bad_rows_are_refused(arguments: dict, message: str) -> None:
    with pytest.raises(InputError, match=message):
        Nfa.from_numpy(**{"transitions": [[0, 0, 1]], "start": 0, "accepting": [1], **arguments})


def test_numpy_and_automata_lib_are_optional() -> None:
    script = """
import sys
sys.modules.update(numpy=None, automata=None, typing_extensions=None)
import powerset
dfa = powerset.regex("a").minimize()
for call in dfa.to_numpy, dfa.to_automata_lib:
    try:
        call()
    except ImportError as error:
        print(error)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert [line.split(": ")[1] for line in printed.splitlines()] == [
        "pip install numpy",
        "pip install automata-lib",
    ]
