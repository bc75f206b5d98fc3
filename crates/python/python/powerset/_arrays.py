"""Automata as NumPy arrays. NumPy is imported only when one is asked for."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._alphabet import Alphabet
from ._errors import InputError
from ._optional import require
from ._options import natural
from ._structure import Structure
from ._values import as_alphabet

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

_MOST_STATES = 2**32 - 1
_MOST_UNNAMED_SYMBOLS = 2**21
"""Enough for all code points. Each symbol gets a name, so a stray number must not make billions."""


class NfaArrays(NamedTuple):
    """What `Nfa.to_numpy` returns and `Nfa.from_numpy` takes."""

    transitions: NDArray[np.signedinteger[Any]]
    """A row of source, symbol and target for each move. The symbol of an ε-move is -1."""
    start: NDArray[np.bool_]
    """For each state, whether it is a start state."""
    accepting: NDArray[np.bool_]
    """For each state, whether it accepts."""
    alphabet: Alphabet
    """The name of each symbol."""


class DfaArrays(NamedTuple):
    """What `Dfa.to_numpy` returns and `Dfa.from_numpy` takes."""

    table: NDArray[np.signedinteger[Any]]
    """`table[state, symbol]` is the target of a move, or -1 if there is none."""
    start: int
    """The start state."""
    accepting: NDArray[np.bool_]
    """For each state, whether it accepts."""
    alphabet: Alphabet
    """The name of each symbol."""


def of_nfa(nfa: Structure) -> NfaArrays:
    """The arrays of an NFA."""
    rows, accepting = _moves_and_accepting(nfa, (nfa.transition_count, 3))
    start = require("numpy").zeros_like(accepting)
    start[[state for state, _ in nfa._handle.start()]] = True
    return NfaArrays(rows, start, accepting, nfa.alphabet)


def of_dfa(dfa: Structure) -> DfaArrays:
    """The arrays of a DFA."""
    table, accepting = _moves_and_accepting(dfa, (dfa.state_count, len(dfa.alphabet)))
    return DfaArrays(table, dfa._handle.start()[0][0], accepting, dfa.alphabet)


def _moves_and_accepting(
    automaton: Structure, shape: tuple[int, int]
) -> tuple[NDArray[Any], NDArray[Any]]:
    numpy = require("numpy")
    cells, width = _native.to_array(automaton._over_symbols)
    accepting = numpy.frombuffer(bytearray(automaton._handle.accepting()), dtype=bool)
    return numpy.frombuffer(cells, dtype=f"<i{width}").reshape(shape), accepting


def to_nfa(
    transitions: ArrayLike,
    start: ArrayLike,
    accepting: ArrayLike,
    alphabet: Iterable[Hashable] | None,
) -> _native.Automaton:
    """There are as many states as a mask has entries, or else as the highest number calls for."""
    rows = _array("transitions", transitions)
    rows = rows.reshape(0, 3) if rows.shape == (0,) else rows
    if rows.ndim != 2 or rows.shape[1] != 3:
        raise InputError(f"transitions must have the shape (moves, 3), not {rows.shape}")
    sets = {"start": _array("start", start, "b"), "accepting": _array("accepting", accepting, "b")}
    masks = [len(states) for states in sets.values() if states.dtype == bool and states.ndim == 1]
    numbers = [rows[:, ::2], *sets.values()]
    count = masks[0] if masks else min(max(map(_count_of, numbers)), _MOST_STATES)
    symbols = _alphabet(alphabet, _count_of(rows[:, 1]))
    _check_range("a state in transitions", rows[:, ::2], 0, count)
    _check_range("a symbol in transitions", rows[:, 1], -1, len(symbols))
    first, last = (_states(name, states, count) for name, states in sets.items())
    return _native.nfa_from_rows(_bytes(rows), count, first, last, symbols._handle)


def to_dfa(
    table: ArrayLike, start: int, accepting: ArrayLike, alphabet: Iterable[Hashable] | None
) -> _native.Automaton:
    """There are as many states as the table has rows."""
    cells = _array("table", table)
    if cells.ndim != 2 or not 0 < len(cells) <= _MOST_STATES:
        raise InputError(f"table must have the shape (states, symbols), not {cells.shape}")
    count, width = cells.shape
    symbols = _alphabet(alphabet, width)
    if len(symbols) != width:
        raise InputError(f"table has {width} columns, and the alphabet {len(symbols)} symbols")
    _check_range("a state in table", cells, -1, count)
    start = natural("start", start, 0, count - 1)
    last = _states("accepting", _array("accepting", accepting, "b"), count)
    return _native.dfa_from_table(_bytes(cells), count, start, last, symbols._handle)


def _array(name: str, values: ArrayLike, further_kinds: str = "") -> NDArray[Any]:
    numpy = require("numpy")
    if numpy.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; fill them first")
    try:
        array: NDArray[Any] = numpy.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} is no array: {error}") from None
    if array.size and array.dtype.kind not in "iu" + further_kinds:
        raise TypeError(f"{name} must hold integers, not {array.dtype}")
    return array


def _count_of(numbers: NDArray[Any]) -> int:
    return max(0, int(numbers.max()) + 1) if numbers.size else 0


def _alphabet(symbols: Iterable[Hashable] | None, count: int) -> Alphabet:
    if symbols is None and count > _MOST_UNNAMED_SYMBOLS:
        raise InputError(f"there would be {count} symbols; if that is meant, give an alphabet")
    return as_alphabet(range(count) if symbols is None else symbols)


def _check_range(what: str, numbers: NDArray[Any], least: int, count: int) -> None:
    for extreme in (int(numbers.min()), int(numbers.max())) if numbers.size else ():
        if not least <= extreme < count:
            raise InputError(f"{what} is {extreme}, which is not from {least} to {count - 1}")


def _states(name: str, states: NDArray[Any], count: int) -> bytes:
    numpy = require("numpy")
    if states.dtype == bool:
        if states.shape != (count,):
            raise InputError(f"the mask {name} must have the shape ({count},), not {states.shape}")
        return _bytes(numpy.flatnonzero(states))
    if states.ndim > 1:
        raise InputError(f"{name} must be a mask or a list of states, not of shape {states.shape}")
    _check_range(f"a state in {name}", states, 0, count)
    # A mask of zeros and ones would otherwise pass for the states 0 and 1.
    if numpy.unique(states).size < states.size:
        raise InputError(f"{name} repeats a state; if it is a mask, give it the dtype bool")
    return _bytes(states)


def _bytes(numbers: NDArray[Any]) -> bytes:
    return numbers.astype("<u4").tobytes()
