"""From and to the `NFA` and `DFA` of automata-lib, which is imported only when it is needed."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from typing import Any

from ._alphabet import Alphabet
from ._errors import InputError, warn
from ._optional import require
from ._structure import Structure

_MOST_INPUT_SYMBOLS = 4096


def arguments_of(automaton: Any) -> tuple[bool, dict[str, Any]]:  # noqa: ANN401
    """Whether it is a DFA, and the arguments with which `Dfa` or `Nfa` builds the same."""
    is_dfa = isinstance(automaton, require("automata.fa.dfa").DFA)
    if not is_dfa and not isinstance(automaton, require("automata.fa.nfa").NFA):
        raise TypeError(f"expected an NFA or a DFA of automata-lib, not {type(automaton).__name__}")
    # Its states may be 1 and "1", and its transitions may have rows that belong to no state.
    names: dict[Hashable, str] = {}
    taken: set[str] = set()
    for state in sorted(automaton.states, key=lambda it: (it != automaton.initial_state, repr(it))):
        names[state] = _fresh(str(state), taken)
        taken.add(names[state])
    return is_dfa, {
        "transitions": (
            (source, symbol, names[target])
            for state, source in names.items()
            for symbol, targets in automaton.transitions.get(state, {}).items()
            for target in ([targets] if is_dfa else targets)
        ),
        "start": names[automaton.initial_state],
        "accepting": [names[state] for state in automaton.final_states],
        "states": names.values(),
        "alphabet": automaton.input_symbols - {""},
    }


def convert(automaton: Structure, input_symbols: Iterable[str] | None) -> Any:  # noqa: ANN401
    """The same automaton in automata-lib."""
    module = require("automata.fa.dfa" if automaton._is_dfa else "automata.fa.nfa")
    moves = list(automaton.transitions())
    if input_symbols is None:
        tokens = _all_tokens(automaton.alphabet, {symbol for _, symbol, _ in moves})
    else:
        input_symbols = set(input_symbols)
        tokens = _tokens_among(automaton.alphabet, input_symbols)
    if len(automaton._handle.label_names()) > 1:
        warn("automata-lib cannot hold labels, so they are dropped")

    rows: dict[str, dict[str, Any]] = {state: {} for state in automaton.states}
    for source, symbol, target in moves:
        for token in [""] if symbol is None else tokens.get(symbol, []):
            if automaton._is_dfa:
                rows[source][token] = target
            else:
                rows[source].setdefault(token, set()).add(target)
    start = [name for _, name in automaton._handle.start()]
    if len(start) != 1:
        only = _fresh("start", rows)
        rows[only], start = {"": set(start)}, [only]
    symbols = set(itertools.chain(*tokens.values())) if input_symbols is None else input_symbols
    parts = {
        "states": set(rows),
        "input_symbols": symbols,
        "transitions": rows,
        "initial_state": start[0],
        "final_states": automaton.accepting,
    }
    if not automaton._is_dfa:
        return module.NFA(**parts)
    return module.DFA(**parts, allow_partial=any(row.keys() != symbols for row in rows.values()))


def _fresh(name: str, taken: Iterable[str]) -> str:
    while name in taken:
        name += "'"
    return name


def _all_tokens(alphabet: Alphabet, used: set[str | None]) -> dict[str, list[str]]:
    """The input symbols that each symbol stands for. automata-lib has no sets of them."""
    if alphabet.kind in ("explicit", "bits"):
        if alphabet.other in used - {None}:
            warn(f"{alphabet.other!r} becomes a plain symbol; `input_symbols` says what it reads")
        return {symbol: [symbol] for symbol in alphabet}
    ranges = {it: alphabet._handle.ranges(it) or [] for it in alphabet if it in used}
    bounds = list(itertools.chain(*ranges.values()))
    if (count := sum(last + 1 - first for first, last in bounds)) > _MOST_INPUT_SYMBOLS:
        raise InputError(f"automata-lib would need {count} symbols; pick some with `input_symbols`")
    if alphabet.kind == "bytes" and any(last > 0x7F for _, last in bounds):
        warn("the automaton reads bytes, so give automata-lib `text.encode().decode('latin-1')`")
    spell = str if alphabet.kind == "numbers" else chr
    return {
        symbol: [spell(value) for first, last in own for value in range(first, last + 1)]
        for symbol, own in ranges.items()
    }


def _tokens_among(alphabet: Alphabet, input_symbols: set[str]) -> dict[str, list[str]]:
    tokens: dict[str, list[str]] = {}
    for token in input_symbols:
        if not token or (alphabet.kind == "bytes" and len(token.encode()) > 1):
            raise InputError(f"{token!r} is not one symbol of this automaton")
        for symbol in alphabet.encode([token]) or []:
            tokens.setdefault(alphabet[symbol], []).append(token)
    return tokens
