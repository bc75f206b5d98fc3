"""Converting many files at once."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import Error, warn
from ._options import ReadOptions, StrPath, listed, natural, reading

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Outcome:
    """How the job for one file of a `batch` ended."""

    input: Path
    status: Literal["ok", "skipped", "limit", "error"]
    """`skipped` means that an earlier run made the output."""
    output: Path | None
    error: Error | OSError | None
    """Why the status is `limit` or `error`."""
    figures: Mapping[str, Any] = field(repr=False)
    """Unless it failed: `dfa_states`, `convert_seconds` and the other fields of a report."""


def batch(
    inputs: StrPath | Iterable[StrPath],
    out_dir: StrPath | None = None,
    *,
    to: str | None = None,
    minimize: bool = False,
    method: Literal["auto", "subset", "reversal", "simulation", "on-the-fly", "parts"] = "auto",
    complete: bool = False,
    names: Literal["ids", "subsets", "letters"] | None = None,
    verify: bool = False,
    base: StrPath | None = None,
    report: StrPath | None = None,
    resume: bool = False,
    shard: tuple[int, int] | None = None,
    on_outcome: Callable[[Outcome], object] | None = None,
    **options: Unpack[ReadOptions],
) -> list[Outcome]:
    """Converts each automaton in some files and folders, and returns the outcomes by path.

    A job that fails is an outcome, and raises nothing. `on_outcome` is called as each job ends.
    `max_states` and `timeout` hold for each job, and `max_memory` for all together.

    - `out_dir`: where the DFAs go, in the format `to` or else their input's. Default: nowhere.
    - `minimize`, `method`, `complete`, `names`: as for `Automaton.minimize` and `determinize`.
    - `verify`: checks each DFA against its input.
    - `base`: the folder from which the inputs' paths are mirrored in `out_dir`.
    - `report`: a file that gets a line of JSON for each job.
    - `resume`: skips the inputs whose output is up to date.
    - `shard`: `(i, n)` does only part `i` of `n`, counting from 0.

    >>> import pathlib, tempfile, powerset
    >>> with tempfile.TemporaryDirectory() as name:
    ...     folder = pathlib.Path(name)
    ...     powerset.regex("[ab]*a[ab]", labels="none").write(folder / "one.json")
    ...     outcomes = powerset.batch(folder / "one.json", folder / "dfas", minimize=True)
    >>> [(it.output.name, it.status, it.figures["dfa_states"]) for it in outcomes]
    [('one.json', 'ok', 4)]
    """
    outcomes = []

    def add(
        file: str,
        status: Literal["ok", "skipped", "limit", "error"],
        output: Path | None,
        figures: str | None,
        warnings: list[str],
        error: Error | OSError | None,
    ) -> None:
        outcomes.append(Outcome(Path(file), status, output, error, json.loads(figures or "{}")))
        for warning in warnings:
            warn(warning, file)
        if on_outcome is not None:
            on_outcome(outcomes[-1])

    if on_outcome is not None and not callable(on_outcome):
        raise TypeError(f"on_outcome must be callable, not {type(on_outcome).__name__}")
    if shard is not None:
        index, count = shard
        shard = natural("a shard", index), natural("the number of shards", count)
    for warning in _native.batch(
        *reading(options, None),
        add,
        inputs=listed(inputs),
        out_dir=out_dir,
        base=base,
        report=report,
        resume=resume,
        shard=shard,
        to=to,
        minimize=minimize,
        method=method,
        complete=complete,
        names=names,
        verify=verify,
    ):
        warn(warning)
    return sorted(outcomes, key=lambda outcome: outcome.input)
