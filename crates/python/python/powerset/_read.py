"""Automata from files, from text and from regexes."""

from __future__ import annotations

import os
from typing import IO, TYPE_CHECKING, Literal

from . import _native
from ._automata import Nfa
from ._errors import InputError, warn
from ._options import Limits, ReadOptions, StrPath, call, reading

if TYPE_CHECKING:
    from typing_extensions import Unpack


def read(file: StrPath | IO[str] | IO[bytes], **options: Unpack[ReadOptions]) -> Nfa:
    """The automaton or the rules at a path or in an open file, in any format, compressed or not.

    >>> import io, powerset
    >>> powerset.read(io.StringIO("p a q\\nq b q"), format="list", start="p", accept="q")
    <Nfa: 2 states, 2 transitions, 2 symbols>
    """
    return _only(read_all(file, **options), _name_of(file))


def read_all(file: StrPath | IO[str] | IO[bytes], **options: Unpack[ReadOptions]) -> list[Nfa]:
    """Like `read`, for a file that may have several sections."""
    name = _name_of(file)
    if isinstance(file, str | bytes | os.PathLike):
        return _automata(_native.read_path(*reading(options, name), os.fsdecode(file)), name)
    if not hasattr(file, "read"):
        raise TypeError(f"file must be a path or an open file, not {type(file).__name__}")
    return _parse(file.read(), name, options)


def parse(text: str | bytes, **options: Unpack[ReadOptions]) -> Nfa:
    """Like `read`, for what the file would hold.

    >>> import powerset
    >>> powerset.parse('''
    ...          a      b
    ...   -> p   {p,q}  {p}
    ...   *  q   -      -
    ... ''').accepts("ba")
    True
    """
    return _only(_parse(text, None, options), None)


def regex(
    *patterns: str,
    match: Literal["whole", "search", "contains"] = "whole",
    bytes: bool = False,
    labels: Literal["all", "first", "none"] = "all",
    skip_unsupported: bool = False,
    syntax: Literal["regex", "textbook"] = "regex",
    strict: bool = False,
    **limits: Unpack[Limits],
) -> Nfa:
    """One NFA for all the patterns, in which pattern `i` accepts with label `i`.

    - `match`: a word has a label if the `whole` of it matches, if it ends in a match (`search`),
      or if it `contains` one.
    - `bytes`: turns Unicode off, so that `\\w` is ASCII and `\\xFF` a byte.
    - `labels`: keeps those of `all` rules that match, of the `first` as in a lexer, or `none`.
    - `skip_unsupported`: warns of each pattern that would be an error, and goes on without it.
    - `syntax`: that of PCRE without what is not regular, bare or as `/pattern/flags`; or that of a
      `textbook`, as in `(0+1)*01`.
    - `strict`: makes each warning an `InputError`.

    >>> import powerset
    >>> lexer = powerset.regex("/if|else/i", "[a-z]+", labels="first").minimize()
    >>> lexer.labels("if"), lexer.labels("iffy")
    ([0], [1])
    """
    for pattern in patterns:
        if not isinstance(pattern, str):
            found = type(pattern).__name__
            raise TypeError(f"a pattern must be a str, not {found}; for a list, write `*patterns`")
    options = _native.Reading(
        match=match,
        bytes=bytes,
        labels=str(labels),
        skip_unsupported=skip_unsupported,
        syntax=syntax,
        strict=strict,
    )
    automata, _, warnings = _native.read_patterns(call(limits), options, patterns)
    return _automata((automata, [], warnings), None)[0]


def _name_of(file: object) -> str | None:
    name = file if isinstance(file, str | bytes | os.PathLike) else getattr(file, "name", None)
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else None


def _parse(text: str | bytes, name: str | None, options: ReadOptions) -> list[Nfa]:
    if not isinstance(text, str | bytes | bytearray):
        raise TypeError(f"text must be str or bytes, not {type(text).__name__}")
    content = text.encode() if isinstance(text, str) else text
    shown = name.encode(errors="replace").decode() if name else "text"
    return _automata(_native.read_bytes(*reading(options, name), shown, content), name)


def _automata(content: _native._Content, name: str | None) -> list[Nfa]:
    handles, rule_lines, warnings = content
    for message, line in warnings:
        warn(message, name, line)
    return [Nfa._around(handle, tuple(rule_lines)) for handle in handles]


def _only(automata: list[Nfa], name: str | None) -> Nfa:
    if len(automata) > 1:
        advice = "pick one with `section`, or call `read_all`"
        error = InputError(f"{name or 'text'}: has {len(automata)} sections; {advice}")
        error.file = name
        raise error
    return automata[0]
