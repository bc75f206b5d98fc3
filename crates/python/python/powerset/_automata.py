"""The two kinds of automaton, and the operations that make one from others."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from . import _arrays, _automata_lib, _native, _notebook, _values
from ._errors import warn
from ._options import Limits, call, natural
from ._words import Language

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


class Automaton(Language):
    """What an `Nfa` and a `Dfa` both do. An automaton never changes, and it pickles.

    `a | b`, `a & b`, `a + b` and `~a` are `union`, `intersect`, `concat` and `complement`.
    """

    def __init__(self) -> None:
        raise TypeError("make an Nfa or a Dfa")

    def determinize(
        self,
        *,
        complete: bool = False,
        names: Literal["ids", "subsets", "letters"] = "ids",
        keep_subsets: bool = False,
        **limits: Unpack[Limits],
    ) -> Dfa:
        """The subset construction: a state for each set of states that some word leads to.

        `complete` adds the empty set as a sink if a move is missing. States are numbered
        breadth-first, and `names` calls them `q0`, `{p,q}` or `A`. `keep_subsets` fills
        `Dfa.subsets`.

        >>> import powerset
        >>> nfa = powerset.Nfa({"p": {"a": {"p", "q"}}}, start="p", accepting="q")
        >>> nfa.determinize(names="subsets").states
        ('{p}', '{p,q}')
        """
        handle = _native.determinize(call(limits), self._handle, complete, names, keep_subsets)
        return Dfa._around(handle, self._rule_lines)

    def minimize(
        self,
        *,
        complete: bool = False,
        method: Literal["auto", "subset", "reversal", "simulation", "on-the-fly", "parts"] = "auto",
        **limits: Unpack[Limits],
    ) -> Dfa:
        """The minimal DFA. Call it on the NFA itself: it can often avoid most of the subsets.

        It has no dead state, unless `complete` asks for the sink. `method` never changes it.

        >>> import powerset
        >>> powerset.regex("[ab]*a[ab]{0,59}").minimize().state_count
        61
        """
        handle = _native.minimize(call(limits), self._handle, complete, method)
        return Dfa._around(handle, self._rule_lines)

    def complement(self, **limits: Unpack[Limits]) -> Dfa:
        """Accepts the other words over the same alphabet, without labels.

        >>> import powerset
        >>> list(powerset.regex("a*b", syntax="textbook").complement().words(3))
        ['', 'a', 'aa']
        """
        return Dfa._around(_native.operate(call(limits), "complement", [self._handle]))

    def union(self, *others: Automaton) -> Nfa:
        """Accepts what any of them does, with the labels of each.

        >>> import powerset
        >>> list((powerset.regex("a") | powerset.regex("bc")).words())
        ['a', 'bc']
        """
        return self._combine("union", others, {})

    def intersect(self, *others: Automaton, **limits: Unpack[Limits]) -> Nfa:
        """Accepts what all of them do, with the labels of each.

        >>> import powerset
        >>> list((powerset.regex("a*b*") & powerset.regex("..")).words())
        ['aa', 'ab', 'bb']
        """
        return self._combine("intersect", others, limits)

    def concat(self, *others: Automaton) -> Nfa:
        """Accepts a word of each in turn, with the labels of the last."""
        return self._combine("concat", others, {})

    def star(self) -> Nfa:
        """Accepts any number of its words in a row."""
        return self._transform("star", {})

    def reverse(self) -> Nfa:
        """Accepts its words backwards, without labels. A regex is reversed byte by byte."""
        return self._transform("reverse", {})

    def erase(self, *tracks: str | int, **limits: Unpack[Limits]) -> Nfa:
        """Projects away Boolean variables, by name, or tracks of a Walnut file, by number from 0.

        A word is then accepted if it was for some values of those. One that is absent is a warning.

        >>> import powerset
        >>> nfa = powerset.parse("@NFA-bits\\n%Initial p\\n%Final q\\np (a1 & !a2) q\\n")
        >>> nfa.accepts(["!a1 & !a2"]), nfa.erase("a1").accepts(["!a2"])
        (False, True)
        """
        handle, warnings = _native.erase(call(limits), self._handle, [str(it) for it in tracks])
        for warning in warnings:
            warn(warning)
        return Nfa._around(handle, self._rule_lines)

    def to_automata_lib(self, input_symbols: Iterable[str] | None = None) -> Any:  # noqa: ANN401
        """The same automaton as automata-lib's `NFA` or `DFA`, without labels.

        A symbol that is a set becomes its members, or those of them that are in `input_symbols`.
        An NFA gains a start state unless it has exactly one.

        >>> import powerset
        >>> powerset.regex("[ab]+c").minimize().to_automata_lib().accepts_input("abc")
        True
        """
        return _automata_lib.convert(self, input_symbols)

    def _combine(self, operation: str, others: Iterable[Automaton], limits: Limits) -> Nfa:
        handles = [self._handle, *map(handle_of, others)]
        return Nfa._around(_native.operate(call(limits), operation, handles))

    def _transform(self, operation: str, limits: Limits) -> Nfa:
        handle = _native.operate(call(limits), operation, [self._handle])
        return Nfa._around(handle, self._rule_lines)

    def __or__(self, other: Automaton) -> Nfa:
        return self.union(other) if isinstance(other, Automaton) else NotImplemented

    def __and__(self, other: Automaton) -> Nfa:
        return self.intersect(other) if isinstance(other, Automaton) else NotImplemented

    def __add__(self, other: Automaton) -> Nfa:
        return self.concat(other) if isinstance(other, Automaton) else NotImplemented

    def __invert__(self) -> Dfa:
        return self.complement()

    def _repr_html_(self) -> str:
        return _notebook.html(self)


class Nfa(Automaton):
    """A nondeterministic automaton, with ε-moves and any number of start states.

    `transitions` holds `(source, symbol, target)`, or is `{source: {symbol: targets}}` or
    `{(source, symbol): targets}`. The symbol of an ε-move is `None` or `""`. Any hashable value is
    a state or a symbol, and is known by its `str` from then on.

    `states` and `alphabet` fix their order, and make any other an `InputError`. `state_labels`
    gives states numbers that say what they accept, and `label_names` names those.

    >>> import powerset
    >>> powerset.Nfa([("p", "a", "q"), ("q", None, "p")], start=["p"], accepting=["q"])
    <Nfa: 2 states, 2 transitions, 1 symbol>
    """

    _is_dfa = False

    def __init__(
        self,
        transitions: _values.Transitions,
        start: _values.States,
        accepting: _values.States = (),
        *,
        states: Iterable[Hashable] | None = None,
        alphabet: Iterable[Hashable] | None = None,
        state_labels: Mapping[Any, int | Iterable[int]] | None = None,
        label_names: Mapping[int, str] | None = None,
    ) -> None:
        rest = (accepting, states, alphabet, state_labels, label_names)
        vars(self)["_handle"] = _values.build(transitions, start, *rest, is_dfa=False)

    @cached_property
    def start(self) -> frozenset[str]:
        """The names of the start states."""
        return frozenset(name for _, name in self._handle.start())

    def is_deterministic(self) -> bool:
        """Whether it has one start state, no ε-move, and never a choice of moves."""
        return self._handle.is_deterministic()

    def trim(self) -> Nfa:
        """Without the states that no word reaches, or from which none is accepted."""
        return self._transform("trim", {})

    def remove_epsilon(self, **limits: Unpack[Limits]) -> Nfa:
        """The same language without ε-moves."""
        return self._transform("remove_epsilon", limits)

    def explain(
        self, *, max_steps: int = 50, complete: bool = False, **limits: Unpack[Limits]
    ) -> _notebook.Explanation:
        """The first steps of the subset construction: the closures, the unions and the table.

        >>> import powerset
        >>> nfa = powerset.Nfa({"p": {"a": {"p", "q"}}}, start="p", accepting="q")
        >>> "It has 2 states and 2 transitions." in nfa.explain().text
        True
        """
        steps = natural("max_steps", max_steps)
        return _notebook.Explanation(*_native.explain(call(limits), self._handle, complete, steps))

    def to_numpy(self) -> _arrays.NfaArrays:
        """Its moves as rows of numbers, without names of states and without labels.

        >>> import powerset
        >>> nfa = powerset.Nfa([("p", "a", "q"), ("q", None, "p")], start="p", accepting="q")
        >>> nfa.to_numpy().transitions.tolist()
        [[0, 0, 1], [1, -1, 0]]
        """
        return _arrays.of_nfa(self)

    @classmethod
    def from_numpy(
        cls,
        transitions: ArrayLike,
        start: ArrayLike,
        accepting: ArrayLike,
        alphabet: Iterable[Hashable] | None = None,
    ) -> Nfa:
        """An NFA from rows of source, symbol and target, in which the symbol -1 is ε.

        `start` and `accepting` are Boolean masks or lists of states. Without an `alphabet`,
        symbols are named by their numbers.

        >>> import powerset
        >>> powerset.Nfa.from_numpy([[0, 1, 1], [1, -1, 0]], [0], [1], "ab").accepts("bb")
        True
        """
        return cls._around(_arrays.to_nfa(transitions, start, accepting, alphabet))


class Dfa(Automaton):
    """A deterministic automaton. A move may be missing, which rejects.

    It takes what `Nfa` takes, but with one start state and one target for each move.

    >>> import powerset
    >>> odd = powerset.Dfa({"even": {1: "odd"}, "odd": {1: "even"}}, "even", ["odd"])
    >>> odd.accepts("111"), odd.accepts([1, 1])
    (True, False)
    """

    _is_dfa = True

    def __init__(
        self,
        transitions: _values.Transitions,
        start: Hashable,
        accepting: _values.States = (),
        *,
        states: Iterable[Hashable] | None = None,
        alphabet: Iterable[Hashable] | None = None,
        state_labels: Mapping[Any, int | Iterable[int]] | None = None,
        label_names: Mapping[int, str] | None = None,
    ) -> None:
        rest = (accepting, states, alphabet, state_labels, label_names)
        vars(self)["_handle"] = _values.build(transitions, start, *rest, is_dfa=True)

    @property
    def start(self) -> str:
        """The name of the start state."""
        return self._handle.start()[0][1]

    @cached_property
    def subsets(self) -> Mapping[str, frozenset[str]] | None:
        """The NFA states behind each state, if `determinize` kept them or used them as names."""
        subsets = map(frozenset, self._in_blocks(self._handle.subsets))
        return dict(zip(self.states, subsets, strict=False)) or None

    def to_numpy(self) -> _arrays.DfaArrays:
        """Its table of targets by state and symbol, without names of states and without labels.

        >>> import powerset
        >>> powerset.regex("ab*", syntax="textbook").minimize().to_numpy().table.tolist()
        [[1, -1], [-1, 1]]
        """
        return _arrays.of_dfa(self)

    @classmethod
    def from_numpy(
        cls,
        table: ArrayLike,
        start: int,
        accepting: ArrayLike,
        alphabet: Iterable[Hashable] | None = None,
    ) -> Dfa:
        """A DFA from a table of targets by state and symbol, in which -1 is no move.

        `accepting` is a Boolean mask or a list of states. Without an `alphabet`, symbols are named
        by their numbers.

        >>> import powerset
        >>> powerset.Dfa.from_numpy([[1, -1], [-1, 1]], 0, [1], "ab").accepts("abb")
        True
        """
        return cls._around(_arrays.to_dfa(table, start, accepting, alphabet))


def from_automata_lib(automaton: object) -> Nfa | Dfa:
    """The same automaton as an `NFA` or a `DFA` of automata-lib.

    >>> import powerset
    >>> from automata.fa.nfa import NFA
    >>> powerset.from_automata_lib(NFA.from_regex("a*b")).minimize().state_count
    2
    """
    is_dfa, arguments = _automata_lib.arguments_of(automaton)
    return Dfa(**arguments) if is_dfa else Nfa(**arguments)


def handle_of(automaton: object) -> _native.Automaton:
    """The compiled half of an argument that must be an automaton."""
    if not isinstance(automaton, Automaton):
        raise TypeError(f"expected a powerset.Nfa or powerset.Dfa, not {type(automaton).__name__}")
    return automaton._handle
