"""The keyword arguments that many calls share, and their checks."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from . import _native
from ._errors import InputError

StrPath = str | os.PathLike[str]

_MOST_THREADS = 4096
_AS_GOOD_AS_ENDLESS = 2**62


@dataclass(frozen=True)
class Progress:
    """How far a call has got. A construction ends when all states that were found are expanded."""

    states_found: int
    states_expanded: int
    memory_bytes: int
    seconds: float


class Limits(TypedDict, total=False):
    """The keywords that every long call takes. Reaching a limit raises `LimitError`.

    - `max_states`: the most states of any automaton that is built. Default: 3,500,000,000.
    - `max_memory`: the most bytes that the call holds. Default: three quarters of the machine's.
    - `timeout`: the most seconds. Default: none.
    - `threads`: how many to work on. Default: all cores. The result is the same on any number.
    - `progress`: is called with a `Progress`, on the calling thread, up to 20 times a second. An
      exception from it stops the call and reaches the caller.

    >>> import powerset
    >>> reports = []
    >>> limits = powerset.Limits(timeout=60, threads=1, progress=reports.append)
    >>> powerset.regex("[ab]*a[ab]{9}").determinize(**limits).state_count >= 1024
    True
    >>> reports[-1].states_found > 0
    True
    """

    max_states: int | None
    max_memory: int | None
    timeout: float | None
    threads: int | None
    progress: Callable[[Progress], object] | None


class ReadOptions(Limits, total=False):
    """The keywords for reading. They are the command's options of the same names, and `Limits`.

    - `format`: such as `"mata"` or `"rules"`. Default: told from the content.
    - `section`: which automaton of a file that has several, counting from 1.
    - `start`, `accept`: states, in the place of those that the file marks.
    - `epsilon`: further texts that stand for ε.
    - `erase`: Boolean variables, or tracks of a Walnut file, to project away.
    - `strict`: makes each warning an `InputError`.
    - `match`, `bytes`, `labels`, `skip_unsupported`, `syntax`: as for `regex`.
    - `jflap_labels`, `att_dialect`, `att_acceptor`, `att_symbols`, `att_labels`: the dialects of
      JFLAP and AT&T text.
    """

    format: str | None
    section: int | None
    start: Hashable | Iterable[Hashable]
    accept: Hashable | Iterable[Hashable]
    epsilon: str | Iterable[str]
    erase: str | int | Iterable[str | int]
    strict: bool
    match: Literal["whole", "search", "contains"]
    bytes: bool
    labels: Literal["all", "first", "none"] | None
    skip_unsupported: bool
    syntax: Literal["regex", "textbook"]
    jflap_labels: Literal["literal", "lists", "tokens"]
    att_dialect: Literal["foma", "openfst", "hfst"] | None
    att_acceptor: bool
    att_symbols: StrPath | None
    att_labels: Literal["names", "numbers"] | None


class WriteOptions(Limits, total=False):
    """The keywords for writing. They are the command's options of the same names, and `Limits`.

    - `syntax`: how the format `"regex"` is spelled.
    - `c_prefix`: what every name in a C matcher starts with. Default: `"dfa"`.
    - `jflap_labels`, `att_dialect`: the dialects of JFLAP and AT&T text.
    - `att_write_symbols`: where to write the symbol table with which OpenFst reads AT&T text.
    """

    syntax: Literal["regex", "textbook"]
    c_prefix: str
    jflap_labels: Literal["literal", "lists", "tokens"]
    att_dialect: Literal["foma", "openfst", "hfst"]
    att_write_symbols: StrPath


def natural(name: str, value: Any, least: int = 0, most: int | None = None) -> int:  # noqa: ANN401
    """Checks a whole number. Without `most`, one that 64 bits cannot hold is cut down to fit."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an int, not {type(value).__name__}") from None
    if number < least or (most is not None and number > most):
        bounds = f"at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} must be {bounds}, not {number}")
    return min(number, _AS_GOOD_AS_ENDLESS) if most is None else number


def listed(values: object) -> list[Any]:
    """The members of a collection, or a single value. A set gets an order that never varies."""
    if isinstance(values, str | bytes | os.PathLike) or not isinstance(values, Iterable):
        return [values]
    return sorted(values, key=str) if isinstance(values, AbstractSet) else list(values)


def _refuse_unknown(keywords: Mapping[str, object], known: Iterable[str]) -> None:
    for name in sorted(keywords.keys() - known):
        raise TypeError(f"unexpected keyword argument {name!r}; these go here: {', '.join(known)}")


def call(limits: Mapping[str, Any], file: str | None = None) -> _native.Call:
    """Checks `Limits`. Errors of the call will be about `file`."""
    _refuse_unknown(limits, Limits.__annotations__)
    given = {name: value for name, value in limits.items() if value is not None}
    for name in given.keys() & {"max_states", "max_memory"}:
        given[name] = natural(name, given[name])
    if "threads" in given:
        given["threads"] = natural("threads", given["threads"], 1, _MOST_THREADS)
    if not hasattr(timeout := given.get("timeout", 0), "__float__"):
        raise TypeError(f"timeout must be a number of seconds, not {type(timeout).__name__}")
    if not timeout >= 0:
        raise InputError(f"timeout must be at least 0, not {timeout}")
    if (progress := given.get("progress")) is not None:
        if not callable(progress):
            raise TypeError(f"progress must be callable, not {type(progress).__name__}")
        given["progress"] = lambda *figures: progress(Progress(*figures))
    return _native.Call(**given, file=file)


def reading(options: Mapping[str, Any], file: str | None) -> tuple[_native.Call, _native.Reading]:
    """Checks `ReadOptions`, and parts the limits from the rest."""
    _refuse_unknown(options, ReadOptions.__annotations__)
    given = {name: value for name, value in options.items() if value is not None}
    limits = {name: given.pop(name) for name in Limits.__annotations__ if name in given}
    for name in given.keys() & {"start", "accept", "epsilon", "erase"}:
        given[name] = [str(value) for value in listed(given[name])]
    if "section" in given:
        given["section"] = natural("section", given["section"], 1)
    return call(limits, file), _native.Reading(**given)


def writing(
    format: str | None, options: Mapping[str, Any], file: str | None = None
) -> tuple[_native.Call, _native.Writing]:
    """Checks `WriteOptions`, and parts the limits from the rest."""
    _refuse_unknown(options, WriteOptions.__annotations__)
    given = dict(options)
    limits = {name: given.pop(name) for name in Limits.__annotations__ if name in given}
    return call(limits, file), _native.Writing(format=format, **given)
