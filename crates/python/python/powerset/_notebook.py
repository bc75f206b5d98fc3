"""How automata and the steps of the construction look in a notebook."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from html import escape

from . import _native
from ._errors import Error
from ._options import writing
from ._structure import Structure

_MOST_STATES = 60
_MOST_SYMBOLS = 100
_MOST_TRANSITIONS = 2000
_MOST_CHARACTERS = 200_000

_NO_MATH = 'class="tex2jax_ignore mathjax_ignore"'
"""Notebooks would take a name like `$x$` for a formula."""


@dataclass(frozen=True)
class Explanation:
    """The steps of a subset construction, in three notations. It shows as its text."""

    text: str
    markdown: str
    latex: str

    def __repr__(self) -> str:
        return self.text.rstrip("\n")

    def _repr_html_(self) -> str:
        return f"<pre {_NO_MATH}>{escape(self.text)}</pre>"


def html(automaton: Structure) -> str:
    """A summary, under a picture or else a table if the automaton is small."""
    is_small = (
        automaton.state_count <= _MOST_STATES
        and automaton._handle.symbol_count <= _MOST_SYMBOLS
        and automaton.transition_count <= _MOST_TRANSITIONS
    )
    figure = (_picture(automaton) or _table(automaton)) if is_small else ""
    summary = escape(automaton._describe())
    if not 0 < len(figure) <= _MOST_CHARACTERS:
        figure, summary = "", summary + " (too large to show)"
    return f"<div {_NO_MATH}>{figure}<p>{summary}</p></div>"


def _picture(automaton: Structure) -> str | None:
    """Graphviz escapes the names. Without it, or if it gives up, there is no picture."""
    try:
        svg, _ = _native.write_bytes(*writing("svg", {}), automaton._handle)
    except (Error, OSError):
        return None
    _, tag, rest = svg.decode(errors="replace").partition("<svg ")
    return tag + 'style="max-width:100%;height:auto" ' + rest if tag else None


def _table(automaton: Structure) -> str:
    if automaton._handle.has_diagrams:
        return ""
    targets = defaultdict(list)
    for source, symbol, target in automaton.transitions():
        targets[source, symbol].append(target)
    used = {symbol for _, symbol in targets}
    columns = [symbol for symbol in (*automaton.alphabet, None) if symbol in used]
    start = {name for _, name in automaton._handle.start()}
    labels = automaton.state_labels

    def cell(state: str, symbol: str | None) -> str:
        if not (names := targets[state, symbol]):
            return "-" if automaton._is_dfa else "∅"
        return names[0] if automaton._is_dfa else "{" + ", ".join(names) + "}"

    def row(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    head = ["", "δ", *(symbol or "ε" for symbol in columns), *["labels"] * bool(labels)]
    body = []
    for state in automaton.states:
        marks = "→" * (state in start) + "*" * (state in automaton.accepting)
        own = [", ".join(map(str, labels.get(state, [])))] * bool(labels)
        body.append(row("td", [marks, state, *(cell(state, it) for it in columns), *own]))
    return f"<table><thead>{row('th', head)}</thead><tbody>{''.join(body)}</tbody></table>"
