"""Random NFAs, and the textbook answers about them. Nothing here uses powerset's algorithms."""

import itertools
import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import powerset

SYMBOLS = "abc"
Move = tuple[str, str | None, str]


@dataclass
class Plain:
    moves: list[Move]
    start: list[str]
    accepting: list[str]

    def build(self) -> powerset.Nfa:
        return powerset.Nfa(self.moves, self.start, self.accepting, alphabet=SYMBOLS)

    def closure(self, states: Iterable[str]) -> frozenset[str]:
        closed = frozenset(states)
        more = {to for source, on, to in self.moves if on is None and source in closed}
        return closed if more <= closed else self.closure(closed | more)

    def step(self, states: frozenset[str], symbol: str) -> frozenset[str]:
        return self.closure(to for at, on, to in self.moves if on == symbol and at in states)

    def accepts(self, word: str) -> bool:
        states = self.closure(self.start)
        for symbol in word:
            states = self.step(states, symbol)
        return not states.isdisjoint(self.accepting)

    def subsets(self) -> tuple[list[frozenset[str]], list[list[int]]]:
        """The subsets, breadth-first, and the table of the DFA, with -1 for the empty subset."""
        subsets, table = [self.closure(self.start)], []
        for subset in subsets:
            targets = [self.step(subset, symbol) for symbol in SYMBOLS]
            subsets += [it for it in dict.fromkeys(targets) if it and it not in subsets]
            table.append([subsets.index(it) if it else -1 for it in targets])
        return subsets, table


def random_nfa(seed: int) -> Plain:
    dice = random.Random(seed)
    states = [f"s{number}" for number in range(dice.randint(1, 7))]
    moves = [
        (dice.choice(states), dice.choice([*SYMBOLS * 2, None]), dice.choice(states))
        for _ in range(dice.randint(0, 4 * len(states)))
    ]
    some = [dice.sample(states, min(len(states), dice.randint(1, 2))) for _ in range(2)]
    return Plain(moves, *some)


def all_words(longest: int, symbols: str = SYMBOLS) -> Iterator[str]:
    for length in range(longest + 1):
        yield from map("".join, itertools.product(symbols, repeat=length))


def nth_from_end(n: int) -> powerset.Nfa:
    """Its DFA has 2**n states."""
    moves = [(state, symbol, state + 1) for state in range(1, n) for symbol in "ab"]
    return powerset.Nfa([(0, "a", 0), (0, "b", 0), (0, "a", 1), *moves], start=0, accepting=n)
