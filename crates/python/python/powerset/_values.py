"""From the arguments of `Nfa` and `Dfa` to an automaton."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from . import _native
from ._alphabet import Alphabet
from ._errors import warn
from ._options import listed, natural

Transitions = Iterable[Sequence[Hashable]] | Mapping[Any, Any]
States = Hashable | Iterable[Hashable]

_LAST_LABEL = 2**32 - 1


def build(
    transitions: Transitions,
    start: States,
    accepting: States,
    states: Iterable[Hashable] | None,
    alphabet: Iterable[Hashable] | None,
    state_labels: Mapping[Any, int | Iterable[int]] | None,
    label_names: Mapping[int, str] | None,
    *,
    is_dfa: bool,
) -> _native.Automaton:
    """Checks and builds. The compiled module walks the transitions, since they may be millions."""
    taken_apart: list[Hashable] = []

    def several(states: object) -> list[Hashable]:
        if isinstance(states, tuple | frozenset) and states:
            taken_apart.append(states)
        return listed(states)

    def one(state: object) -> list[Hashable]:
        # A list or a set is no state, so it can only be meant as `Nfa` takes it.
        return [state] if isinstance(state, Hashable) else listed(state)

    targets = one if is_dfa else several
    if isinstance(transitions, Mapping):
        transitions = _triples(transitions, targets)
    parts = {
        "transitions": transitions,
        "start": targets(start),
        "accepting": several(accepting),
        "states": None if states is None else listed(states),
        "alphabet": None if alphabet is None else as_alphabet(alphabet)._handle,
        "state_labels": [
            (state, _label(label))
            for state, labels in (state_labels or {}).items()
            for label in listed(labels)
        ],
        "label_names": [(_label(label), str(it)) for label, it in (label_names or {}).items()],
        "taken_apart": taken_apart,
    }
    handle = _native.from_values(parts, is_dfa)
    if alphabet is None and handle.alphabet().encode(["ε"]):
        warn("'ε' was taken for a symbol: give an ε-move None, or list 'ε' in `alphabet`")
    return handle


def as_alphabet(symbols: Iterable[Hashable]) -> Alphabet:
    """A `str` has a symbol for each character, as a word does."""
    if isinstance(symbols, Alphabet):
        return symbols
    return Alphabet(symbols if isinstance(symbols, str) else listed(symbols))


def _label(value: object) -> int:
    return natural("a label", value, 0, _LAST_LABEL)


def _triples(
    table: Mapping[Any, Any], states_in: Callable[[object], list[Hashable]]
) -> Iterator[tuple[Hashable, ...]]:
    for key, row in table.items():
        if isinstance(row, Mapping):
            source, moves = key, row
        elif isinstance(key, tuple) and len(key) == 2:
            source, moves = key[0], {key[1]: row}
        else:
            forms = "{source: {symbol: targets}} or {(source, symbol): targets}"
            raise TypeError(f"transitions are {forms}, not {{{key!r}: {row!r}}}")
        for symbol, targets in moves.items():
            for target in states_in(targets):
                yield source, symbol, target
