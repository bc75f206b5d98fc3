from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias, final

from typing_extensions import Self

__all__ = [
    "VERSION",
    "Alphabet",
    "Automaton",
    "Call",
    "Reading",
    "Scan",
    "Writing",
    "batch",
    "compare",
    "count_words",
    "determinize",
    "dfa_from_table",
    "erase",
    "explain",
    "first_words",
    "from_json",
    "from_values",
    "lint",
    "match_labels",
    "minimize",
    "nfa_from_rows",
    "operate",
    "read_bytes",
    "read_path",
    "read_patterns",
    "sample_words",
    "to_array",
    "write_bytes",
    "write_path",
]

_Path: TypeAlias = str | PathLike[str]
_Word: TypeAlias = str | bytes | tuple[str, ...]
_Content: TypeAlias = tuple[list[Automaton], list[int], list[tuple[str, int | None]]]
_Matches: TypeAlias = list[tuple[int, list[int]]]

VERSION: str

@final
class Alphabet:
    def __new__(cls, names: Sequence[str], kind: str, other: str | None) -> Self: ...
    @property
    def names(self) -> list[str]: ...
    @property
    def kind(self) -> str: ...
    @property
    def other(self) -> str | None: ...
    def ranges(self, name: str) -> list[tuple[int, int]] | None: ...
    def encode(self, word: object) -> list[int] | None: ...

@final
class Automaton:
    @property
    def state_count(self) -> int: ...
    @property
    def symbol_count(self) -> int: ...
    @property
    def has_diagrams(self) -> bool: ...
    def variables(self) -> list[str]: ...
    def over_minterms(self, is_dfa: bool) -> Automaton: ...
    def transition_count(self) -> int: ...
    def alphabet(self) -> Alphabet: ...
    def start(self) -> list[tuple[int, str]]: ...
    def accepting(self) -> bytes: ...
    def label_names(self) -> list[tuple[int, str | None]]: ...
    def state_names(self, first: int, count: int) -> list[str]: ...
    def state_labels(self, first: int, count: int) -> list[list[int]]: ...
    def subsets(self, first: int, count: int) -> list[list[str]]: ...
    def moves(self, first: int, count: int) -> list[tuple[str, str | None, str]]: ...
    def is_empty(self) -> bool: ...
    def is_finite(self) -> bool: ...
    def is_complete(self) -> bool: ...
    def is_deterministic(self) -> bool: ...
    def equals(self, other: Automaton) -> bool: ...
    def to_json(self) -> bytes: ...

@final
class Call:
    def __new__(
        cls,
        *,
        max_states: int | None = None,
        max_memory: int | None = None,
        timeout: float | None = None,
        threads: int | None = None,
        progress: Callable[[int, int, int, float], object] | None = None,
        file: str | None = None,
    ) -> Self: ...

@final
class Reading:
    def __new__(
        cls,
        *,
        format: str | None = None,
        section: int | None = None,
        start: Sequence[str] = ...,
        accept: Sequence[str] = ...,
        epsilon: Sequence[str] = ...,
        strict: bool = False,
        labels: str | None = None,
        match: str | None = None,
        bytes: bool = False,
        skip_unsupported: bool = False,
        syntax: str | None = None,
        jflap_labels: str | None = None,
        att_dialect: str | None = None,
        att_acceptor: bool = False,
        att_symbols: _Path | None = None,
        att_labels: str | None = None,
        erase: Sequence[str] = ...,
    ) -> Self: ...

@final
class Scan:
    def __new__(cls, call: Call, automaton: Automaton, path: _Path | None) -> Self: ...
    def feed(self, block: bytes) -> _Matches: ...
    def next(self) -> _Matches | None: ...

@final
class Writing:
    def __new__(
        cls,
        *,
        format: str | None = None,
        syntax: str | None = None,
        jflap_labels: str | None = None,
        att_dialect: str | None = None,
        att_write_symbols: _Path | None = None,
        c_prefix: str | None = None,
    ) -> Self: ...

def from_values(parts: Mapping[str, object], is_dfa: bool) -> Automaton: ...
def from_json(json: bytes, is_dfa: bool, has_diagrams: bool) -> Automaton: ...
def nfa_from_rows(
    rows: bytes, state_count: int, start: bytes, accepting: bytes, alphabet: Alphabet
) -> Automaton: ...
def dfa_from_table(
    table: bytes, state_count: int, start: int, accepting: bytes, alphabet: Alphabet
) -> Automaton: ...
def to_array(automaton: Automaton) -> tuple[bytearray, int]: ...
def read_path(call: Call, reading: Reading, path: _Path) -> _Content: ...
def read_bytes(call: Call, reading: Reading, name: str, content: bytes) -> _Content: ...
def read_patterns(call: Call, reading: Reading, patterns: Sequence[str]) -> _Content: ...
def write_path(call: Call, writing: Writing, automaton: Automaton, path: _Path) -> list[str]: ...
def write_bytes(call: Call, writing: Writing, automaton: Automaton) -> tuple[bytes, list[str]]: ...
def explain(call: Call, automaton: Automaton, complete: bool, max_steps: int) -> list[str]: ...
def determinize(
    call: Call, automaton: Automaton, complete: bool, names: str, keep_subsets: bool
) -> Automaton: ...
def minimize(call: Call, automaton: Automaton, complete: bool, method: str) -> Automaton: ...
def operate(call: Call, operation: str, operands: Sequence[Automaton]) -> Automaton: ...
def erase(
    call: Call, automaton: Automaton, tracks: Sequence[str]
) -> tuple[Automaton, list[str]]: ...
def compare(
    call: Call, left: Automaton, right: Automaton, both_ways: bool
) -> tuple[_Word, bool, int | None] | None: ...
def match_labels(automaton: Automaton, word: object) -> list[int] | None: ...
def first_words(call: Call, automaton: Automaton, count: int, skipped: int) -> list[_Word]: ...
def sample_words(
    call: Call, automaton: Automaton, count: int, length: int, seed: int
) -> list[_Word]: ...
def count_words(call: Call, automaton: Automaton, length: int) -> str: ...
def lint(call: Call, automaton: Automaton) -> list[dict[str, Any]]: ...
def batch(
    call: Call,
    reading: Reading,
    on_outcome: Callable[..., object],
    *,
    inputs: Sequence[_Path],
    out_dir: _Path | None,
    base: _Path | None,
    report: _Path | None,
    resume: bool,
    shard: tuple[int, int] | None,
    to: str | None,
    minimize: bool,
    method: str,
    complete: bool,
    names: str | None,
    verify: bool,
) -> list[str]: ...
