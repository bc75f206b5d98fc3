"""Times one Python library from a list of transitions to its DFA, building the NFA included.

The NFA is one that `cargo xtask bench` has exported. Importing the library is not timed.
"""

import json
import os
import platform
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from typing import NamedTuple


class Values(NamedTuple):
    """An NFA as a program that generates one would hold it."""

    state_count: int
    start: list[int]
    accepting: list[int]
    transitions: list[tuple[int, int, int]]


Sizes = Callable[[], tuple[int, int]]
"""Counts the states and transitions of a finished DFA."""


def with_powerset(values: Values, threads: int) -> Callable[[], Sizes]:
    import powerset

    def convert() -> Sizes:
        nfa = powerset.Nfa(values.transitions, values.start, values.accepting)
        dfa = nfa.determinize(threads=threads)
        return lambda: (dfa.state_count, dfa.transition_count)

    return convert


def with_automata_lib(values: Values, _threads: int) -> Callable[[], Sizes]:
    from automata.base import config
    from automata.fa.dfa import DFA
    from automata.fa.nfa import NFA

    # Its fastest settings, and the strings that it needs for symbols.
    config.should_validate_automata, config.allow_mutable_automata = False, True
    transitions = [(source, str(symbol), target) for source, symbol, target in values.transitions]
    symbols = {symbol for _, symbol, _ in transitions}

    def convert() -> Sizes:
        rows: dict[int, dict[str, set[int]]] = {state: {} for state in range(values.state_count)}
        for source, symbol, target in transitions:
            rows[source].setdefault(symbol, set()).add(target)
        start = values.start[0] if len(values.start) == 1 else values.state_count
        rows.setdefault(start, {"": set(values.start)})
        nfa = NFA(
            states=set(rows),
            input_symbols=symbols,
            transitions=rows,
            initial_state=start,
            final_states=set(values.accepting),
        )
        dfa = DFA.from_nfa(nfa, minify=False)
        return lambda: (len(dfa.states), sum(map(len, dfa.transitions.values())))

    return convert


def with_libmata(values: Values, _threads: int) -> Callable[[], Sizes]:
    from libmata.nfa.nfa import Nfa, determinize

    def convert() -> Sizes:
        nfa = Nfa(values.state_count)
        nfa.make_initial_states(values.start)
        nfa.make_final_states(values.accepting)
        for source, symbol, target in values.transitions:
            nfa.add_transition(source, symbol, target)
        dfa = determinize(nfa)
        return lambda: (dfa.num_of_states(), dfa.get_num_of_transitions())

    return convert


LIBRARIES = {"powerset": with_powerset, "automata-lib": with_automata_lib, "libmata": with_libmata}


def load(path: str) -> Values:
    with open(path, encoding="ascii") as file:
        lines = ([int(number) for number in line.split()] for line in file)
        (count,), start, accepting = next(lines), next(lines), next(lines)
        return Values(count, start, accepting, [(at, on, to) for at, on, to in lines])


def main(library: str, path: str, threads: str = "1") -> None:
    if path == "--version":
        print(platform.python_version() if library == "Python" else version(library))
        return
    convert = LIBRARIES[library](load(path), int(threads))
    print("ready", flush=True)
    started = time.perf_counter()
    sizes = convert()
    seconds = time.perf_counter() - started
    print("done", flush=True)
    states, transitions = sizes()
    figures = {"dfa_states": states, "dfa_transitions": transitions, "convert_seconds": seconds}
    print(json.dumps(figures), flush=True)
    os._exit(0)  # Freeing a large automaton takes seconds.


if __name__ == "__main__":
    main(*sys.argv[1:])
