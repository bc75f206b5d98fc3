"""What every automaton consists of, and how it is compared, pickled and written."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import IO, TYPE_CHECKING, ClassVar, NoReturn, TypeVar, cast

from . import _native, _options
from ._alphabet import Alphabet
from ._errors import InputError, warn

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

T = TypeVar("T")

_MOVES_IN_A_BLOCK = 2**16


class Structure:
    """The states and moves of an automaton. It never changes, so threads may share it."""

    _is_dfa: ClassVar[bool]
    _handle: _native.Automaton
    _rule_lines: tuple[int, ...] = ()

    @classmethod
    def _around(cls, handle: _native.Automaton, rule_lines: tuple[int, ...] = ()) -> Self:
        automaton = cls.__new__(cls)
        vars(automaton).update(_handle=handle, _rule_lines=rule_lines)
        return automaton

    @cached_property
    def _over_symbols(self) -> _native.Automaton:
        handle = self._handle
        return handle.over_minterms(self._is_dfa) if handle.has_diagrams else handle

    def _in_blocks(self, fetch: Callable[[int, int], list[T]], moves: int = 0) -> Iterator[T]:
        size = 1 + _MOVES_IN_A_BLOCK // (1 + max(moves, self._handle.symbol_count))
        for first in range(0, self.state_count, size):
            yield from fetch(first, size)

    @property
    def state_count(self) -> int:
        """The number of states."""
        return self._handle.state_count

    @cached_property
    def transition_count(self) -> int:
        """The number of transitions, ε-moves included."""
        return self._handle.transition_count()

    @cached_property
    def alphabet(self) -> Alphabet:
        """The names of the symbols, in order."""
        return Alphabet._around(self._over_symbols.alphabet())

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The names of the Boolean variables that a letter has values for, if it has any."""
        return tuple(self._handle.variables())

    @cached_property
    def states(self) -> tuple[str, ...]:
        """The names of the states. Arrays number them in this order."""
        return tuple(self._in_blocks(self._handle.state_names))

    @cached_property
    def accepting(self) -> frozenset[str]:
        """The names of the accepting states."""
        return frozenset(itertools.compress(self.states, self._handle.accepting()))

    @cached_property
    def state_labels(self) -> Mapping[str, list[int]]:
        """The labels of each state that has some: they say which rule or token accepted."""
        labels = zip(self.states, self._in_blocks(self._handle.state_labels), strict=True)
        return {state: numbers for state, numbers in labels if numbers}

    @cached_property
    def label_names(self) -> Mapping[int, str]:
        """The name of each label that has one. That of a rule is its text."""
        return {label: name for label, name in self._handle.label_names() if name is not None}

    def transitions(self) -> Iterator[tuple[str, str | None, str]]:
        """Yields each move as `(source, symbol, target)`. The symbol of an ε-move is `None`.

        >>> import powerset
        >>> list(powerset.Nfa({0: {"a": {1}, None: {1}}}, start=0, accepting=1).transitions())
        [('0', None, '1'), ('0', 'a', '1')]
        """
        return self._in_blocks(self._over_symbols.moves, self._over_symbols.symbol_count)

    def is_complete(self) -> bool:
        """Whether every state has a move on every symbol."""
        return self._handle.is_complete()

    def write(
        self,
        file: _options.StrPath | IO[str] | IO[bytes],
        format: str | None = None,
        **options: Unpack[_options.WriteOptions],
    ) -> None:
        """Writes it to a path or an open file. A path's file appears whole or not at all.

        `format` is one that the command writes, such as `"mata"`, `"json.gz"`, `"c"`, `"regex"` or
        `"svg"`. Default: what a path's extension stands for, or else JSON, which holds everything.

        >>> import pathlib, tempfile, powerset
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "dfa.json.gz")
        ...     powerset.regex("a+").minimize().write(path)
        ...     powerset.read(path).accepts("aa")
        True
        """
        if isinstance(file, str | bytes | os.PathLike):
            path = os.fsdecode(file)
            call, writing = _options.writing(format, options, path)
            for warning in _native.write_path(call, writing, self._handle, path):
                warn(warning, path)
        elif not hasattr(file, "write"):
            raise TypeError(f"file must be a path or an open file, not {type(file).__name__}")
        elif hasattr(file, "encoding"):
            cast("IO[str]", file).write(self.to_text(format or "json", **options))
        else:
            cast("IO[bytes]", file).write(self._to_bytes(format or "json", options))

    def to_text(self, format: str = "table", **options: Unpack[_options.WriteOptions]) -> str:
        """What `write` would write.

        >>> import powerset
        >>> print(powerset.regex("ab*", syntax="textbook").minimize().to_text())
        δ       a   b
        ->  q0  q1  -
        *   q1  -   q1
        <BLANKLINE>
        """
        try:
            return self._to_bytes(format, options).decode()
        except UnicodeDecodeError:
            raise InputError(f"{format} is not text; write it to a path or a binary file") from None

    def _to_bytes(self, format: str, options: _options.WriteOptions) -> bytes:
        content, warnings = _native.write_bytes(*_options.writing(format, options), self._handle)
        for warning in warnings:
            warn(warning)
        return content

    def _describe(self) -> str:
        def counted(count: int, noun: str) -> str:
            return f"{count:,} {noun}{'' if count == 1 else 's'}"

        sizes = [
            counted(self.state_count, "state"),
            counted(self.transition_count, "transition"),
            counted(len(self.variables), "variable")
            if self._handle.has_diagrams
            else counted(self._handle.symbol_count, "symbol"),
        ]
        if labels := self._handle.label_names():
            sizes.append(counted(len(labels), "label"))
        return f"{type(self).__name__}: {', '.join(sizes)}"

    def __repr__(self) -> str:
        return f"<{self._describe()}>"

    def __eq__(self, other: object) -> bool:
        """Whether both have the same states, names and moves. `equivalent` compares languages."""
        if not isinstance(other, Structure):
            return NotImplemented
        return self._handle.equals(other._handle)

    def __hash__(self) -> int:
        letters = self.variables if self._handle.has_diagrams else self.alphabet
        return hash((self.state_count, self.transition_count, letters))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"cannot set {name!r}: an automaton never changes")

    def __getstate__(self) -> tuple[object, ...]:
        state = self._handle.to_json(), self._rule_lines
        return (*state, "diagrams") if self._handle.has_diagrams else state

    def __setstate__(self, state: object) -> None:
        match state:
            case (bytes(json), tuple(rule_lines), *form) if form in ([], ["diagrams"]):
                handle = _native.from_json(json, self._is_dfa, bool(form))
                vars(self).update(_handle=handle, _rule_lines=rule_lines)
            case _:
                raise InputError("damaged pickle: it holds no automaton")
