"""The exceptions and the warning, and how the libraries' messages become them."""

from __future__ import annotations

import inspect
import os
import warnings
from typing import Literal


class Error(Exception):
    """The base of powerset's exceptions. It is raised itself only for a fault of powerset.

    What the system refuses, such as a file that is not there, is the usual `OSError`.
    """

    file: str | None = None
    """The file that it is about."""
    line: int | None = None
    """The line at fault, or the number of the pattern, counting from 1."""
    column: int | None = None
    """The column at fault, counting from 1."""


class InputError(Error, ValueError):
    """A file, pattern, array or option is malformed, or what is asked cannot be done with it.

    >>> import powerset
    >>> try:
    ...     powerset.regex("a", "b(")
    ... except powerset.InputError as error:
    ...     print(error.line, error.column)
    2 2
    """


class LimitError(Error):
    """A call reached one of its `Limits`. There is never a partial result.

    >>> import powerset
    >>> try:
    ...     powerset.regex("[ab]*a[ab]{20}").determinize(max_states=1000)
    ... except powerset.LimitError as error:
    ...     print(error.limit, error.value)
    max_states 1000
    """

    limit: Literal["max_states", "max_memory", "timeout", "size"]
    """The keyword that sets the limit, or `size` for a pattern or matcher too large to write."""
    value: float | None
    """The limit, in states, bytes or seconds. `size` has none."""


class PowersetWarning(UserWarning):
    """Something in an input is doubtful, or something is missing from an output."""

    file: str | None = None
    """The file that it is about."""
    line: int | None = None
    """The line in doubt, counting from 1."""


def from_native(
    message: str,
    hint: str | None,
    place: tuple[str | None, int | None, int | None],
    errno: int | None,
    limit: tuple[Literal["max_states", "max_memory", "timeout", "size"], float | None] | None,
) -> Error | OSError:
    """The exception for an error of the libraries. The compiled module calls this."""
    if errno is not None:
        return OSError(errno, os.strerror(errno) if place[0] else message, place[0])
    first, newline, rest = message.partition("\n")
    text = first + (f"; {hint}" if hint else "") + newline + rest
    error: Error
    if limit is None:
        error = InputError(text)
    else:
        error = LimitError(text)
        error.limit, error.value = limit
    error.file, error.line, error.column = place
    return error


def warn(message: str, file: str | None = None, line: int | None = None) -> None:
    """Warns in the name of the nearest caller outside this package."""
    warning = PowersetWarning(message)
    warning.file, warning.line = file, line
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
