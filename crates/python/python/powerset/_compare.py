"""Comparing the languages of two automata."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from . import _native
from ._alphabet import Word
from ._automata import Automaton, handle_of
from ._options import Limits, call

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Verdict:
    """The answer of `equivalent` or `included`. It is true or false in a condition."""

    holds: bool
    word: Word | None = None
    """If it does not hold, a shortest word that shows why. That may be the empty one."""
    accepted_by: Literal["left", "right"] | None = None
    """The automaton that accepts the word or, if both do, that gives it the label."""
    label: int | None = None
    """If both accept the word, the least label that only one gives it."""

    def __bool__(self) -> bool:
        return self.holds


def equivalent(left: Automaton, right: Automaton, **limits: Unpack[Limits]) -> Verdict:
    """Whether both accept the same words. If both have labels, those must be the same too.

    >>> import powerset
    >>> bool(powerset.equivalent(powerset.regex("(ab)*a"), powerset.regex("a(ba)*")))
    True
    >>> powerset.equivalent(powerset.regex("a+"), powerset.regex("a|aa")).word
    'aaa'
    """
    return _compare(left, right, limits, both_ways=True)


def included(left: Automaton, right: Automaton, **limits: Unpack[Limits]) -> Verdict:
    """Whether `right` accepts every word of `left`, with at least its labels if both have some.

    >>> import powerset
    >>> powerset.included(powerset.regex("[a-c]x"), powerset.regex("[ab]x+"))
    Verdict(holds=False, word='cx', accepted_by='left', label=None)
    """
    return _compare(left, right, limits, both_ways=False)


def _compare(left: Automaton, right: Automaton, limits: Limits, *, both_ways: bool) -> Verdict:
    found = _native.compare(call(limits), handle_of(left), handle_of(right), both_ways)
    if found is None:
        return Verdict(holds=True)
    word, is_left, label = found
    return Verdict(False, word, "left" if is_left else "right", label)
