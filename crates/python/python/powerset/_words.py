"""What an automaton says about words: running, scanning, listing, and faults in its rules."""

from __future__ import annotations

import decimal
import itertools
import os
import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from . import _native
from ._alphabet import AnyWord, Word
from ._errors import InputError
from ._options import Limits, StrPath, call, natural
from ._structure import Structure

if TYPE_CHECKING:
    from typing_extensions import Unpack

_LINES_IN_A_BLOCK = 8192
_WORDS_AT_FIRST = 16


class LineMatch(NamedTuple):
    """A line that `scan` accepted: its number, counting from 1, and its labels."""

    line: int
    labels: list[int]


@dataclass(frozen=True)
class Finding:
    """What `lint` found out about one rule."""

    kind: str
    """`empty`, `duplicate`, `shadowed`, `overlap`, `explosive` or `undecided`."""
    rule: int
    """The rule's label."""
    by: list[int]
    """The earlier rules that it duplicates, is shadowed by or overlaps."""
    word: Word | None
    """A word that it shares with one of those."""
    line: int | None
    """Its line in the rule file."""
    more_states_than: int | None
    """If it explodes alone: its minimal DFA has more states than this."""
    factor: float | None
    """If it makes others explode: about how many times as large it makes them."""
    questions: list[str]
    """If it is undecided: the kinds of finding that a limit left open."""

    def __repr__(self) -> str:
        known = (f"{name}={it!r}" for name, it in vars(self).items() if it not in (None, []))
        return f"Finding({', '.join(known)})"


class Language(Structure):
    """The words of an automaton."""

    def accepts(self, word: AnyWord) -> bool:
        """Whether it accepts `word`. So says `word in automaton`. A foreign symbol rejects.

        A `str` has a symbol for each character. Give symbols with longer names in a list.

        >>> import powerset
        >>> nfa = powerset.Nfa([(0, "if", 1), (1, "x", 1)], start=0, accepting=1)
        >>> nfa.accepts(["if", "x"]), "x" in nfa
        (True, False)
        """
        return _native.match_labels(self._handle, word) is not None

    def __contains__(self, word: AnyWord) -> bool:
        return self.accepts(word)

    def labels(self, word: AnyWord) -> list[int]:
        """The labels of `word`, in order. There are none if it is rejected.

        >>> import powerset
        >>> powerset.regex("if", "[0-9]+", "[a-z]+").labels("if")
        [0, 2]
        """
        return _native.match_labels(self._handle, word) or []

    def is_empty(self) -> bool:
        """Whether it accepts no word."""
        return self._handle.is_empty()

    def is_finite(self) -> bool:
        """Whether it accepts finitely many words."""
        return self._handle.is_finite()

    def words(self, first: int | None = None, **limits: Unpack[Limits]) -> Iterator[Word]:
        """Yields the `first` words, or all, by length and then in the order of the alphabet.

        They are found in ever larger groups, and the limits hold for each group.

        >>> import powerset
        >>> list(powerset.regex("a*b").words(3))
        ['b', 'ab', 'aab']
        """
        return self._words(call(limits), None if first is None else natural("first", first))

    def _words(self, limits: _native.Call, first: int | None) -> Iterator[Word]:
        found = wanted = 0
        while found == wanted != first:
            wanted = max(_WORDS_AT_FIRST, 4 * wanted)
            wanted = wanted if first is None else min(wanted, first)
            words = _native.first_words(limits, self._handle, wanted, found)
            found += len(words)
            yield from words

    def count_words(self, length: int, **limits: Unpack[Limits]) -> int:
        """The exact number of accepted words of a length. For a regex, that is in bytes.

        >>> import powerset
        >>> powerset.regex("[a-z]*").count_words(20) == 26**20
        True
        """
        digits = _native.count_words(call(limits), self._handle, natural("length", length))
        # `int` refuses a string of over 4,300 digits.
        return int(decimal.Decimal(digits))

    def sample_words(
        self, count: int, length: int, *, seed: int | None = None, **limits: Unpack[Limits]
    ) -> list[Word]:
        """Draws `count` words of a length, each as likely as any other, or none if there is none.

        The same `seed` draws the same words.

        >>> import powerset
        >>> [len(word) for word in powerset.regex("[a-z]+").sample_words(2, length=5, seed=1)]
        [5, 5]
        """
        seed = secrets.randbits(64) if seed is None else natural("seed", seed, 0, 2**64 - 1)
        count, length = natural("count", count), natural("length", length)
        return _native.sample_words(call(limits), self._handle, count, length, seed)

    def scan(
        self, source: StrPath | Iterable[str] | Iterable[bytes], **limits: Unpack[Limits]
    ) -> Iterator[LineMatch]:
        """Yields the lines that it accepts, without building its DFA.

        `source` is the path of a file, which may be compressed, or else lines, such as an open
        file. Those are taken some thousands at a time. The automaton reads each line whole, so
        give rules `match="contains"` to find them anywhere in it.

        >>> import powerset
        >>> rules = powerset.regex("(?i)error", "[0-9]+ ms", match="contains")
        >>> list(rules.scan(["started", "Error after 12 ms"]))
        [LineMatch(line=2, labels=[0, 1])]
        """
        if isinstance(source, str | bytes | os.PathLike):
            path = os.fsdecode(source)
            return self._scan_file(call(limits, path), path)
        return self._scan_lines(call(limits), iter(source))

    def _scan_file(self, limits: _native.Call, path: str) -> Iterator[LineMatch]:
        for matches in iter(_native.Scan(limits, self._handle, path).next, None):
            yield from map(LineMatch._make, matches)

    def _scan_lines(self, limits: _native.Call, lines: Iterator[object]) -> Iterator[LineMatch]:
        scan = _native.Scan(limits, self._handle, None)
        while block := b"".join(map(_as_line, itertools.islice(lines, _LINES_IN_A_BLOCK))):
            yield from map(LineMatch._make, scan.feed(block))

    def lint(self, **limits: Unpack[Limits]) -> list[Finding]:
        """Finds the rules that are empty, duplicate, shadowed, overlapping or explosive.

        `max_states` holds for each question, and is about 50,000 by default. A question that
        reaches a limit is a finding too, of the kind `undecided`.

        >>> import powerset
        >>> powerset.regex("[a-z]+", "if").lint()[0]
        Finding(kind='shadowed', rule=1, by=[0], word='if')
        """
        lines = dict(enumerate(self._rule_lines))
        findings = _native.lint(call(limits), self._handle)
        return [Finding(**fields, line=lines.get(fields["rule"])) for fields in findings]


def _as_line(line: object) -> bytes:
    if isinstance(line, str):
        line = line.encode(errors="surrogateescape")
    if not isinstance(line, bytes | bytearray):
        raise TypeError(f"a line must be str or bytes, not {type(line).__name__}")
    text = bytes(line).removesuffix(b"\n")
    if b"\n" in text:
        raise InputError(f"a line has a line break before its end: {text[:48]!r}")
    return text + b"\n"
