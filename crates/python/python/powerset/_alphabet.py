"""The symbols of an automaton."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, final

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Self

Word = str | bytes | tuple[str, ...]
"""A word that powerset returns: text, bytes that are not UTF-8, or the names of symbols."""

AnyWord = str | bytes | bytearray | Iterable[object]
"""A word that powerset takes."""


@final
class Alphabet(tuple[str, ...]):
    """The names of an automaton's symbols, in order, and what they mean.

    A regex reads bytes, and each of its symbols is a set of them. Give this tuple itself to `Nfa`,
    `Dfa` or `from_numpy` to keep that meaning: the names alone would be plain symbols.

    >>> import powerset
    >>> alphabet = powerset.regex("[a-z][0-9]").alphabet
    >>> alphabet.kind, [alphabet[symbol] for symbol in alphabet.encode("x1")]
    ('bytes', ['[a-z]', '[0-9]'])
    """

    _handle: _native.Alphabet

    def __new__(
        cls, symbols: Iterable[object] = (), kind: str = "explicit", other: str | None = None
    ) -> Self:
        """Symbols that are named by `str`, and that mean what `kind` says."""
        return cls._around(_native.Alphabet([str(symbol) for symbol in symbols], kind, other))

    @classmethod
    def _around(cls, handle: _native.Alphabet) -> Self:
        alphabet = super().__new__(cls, handle.names)
        alphabet._handle = handle
        return alphabet

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (tuple(self), self.kind, self.other)

    @property
    def kind(self) -> str:
        """`explicit` for plain names. Else a symbol is a set of `bytes`, of characters
        (`intervals`), of `numbers` or of assignments to `bits`, which its name spells."""
        return self._handle.kind

    @property
    def other(self) -> str | None:
        """The symbol that reads whatever has no symbol of its own, like a table's `else`."""
        return self._handle.other

    def encode(self, word: AnyWord) -> list[int] | None:
        """The positions of the symbols that read `word`, or `None` if a part of it is foreign.

        They are the columns of `Dfa.to_numpy`'s table.

        >>> import powerset
        >>> powerset.Alphabet("ab").encode("bba")
        [1, 1, 0]
        """
        return self._handle.encode(word)
