"""Turns NFAs into DFAs, exactly and on all cores.

Make an automaton with `Nfa`, `Dfa`, `read`, `parse` or `regex`. Its methods do the rest.

>>> import powerset
>>> nfa = powerset.Nfa([("p", "a", "q"), ("q", None, "p")], start=["p"], accepting=["q"])
>>> dfa = nfa.determinize(max_states=10**6)
>>> dfa.state_count, dfa.accepts("aa")
(2, True)
>>> powerset.equivalent(dfa, powerset.regex("a*"))
Verdict(holds=False, word='', accepted_by='right', label=None)
"""

from . import _native
from ._alphabet import Alphabet
from ._arrays import DfaArrays, NfaArrays
from ._automata import Automaton, Dfa, Nfa, from_automata_lib
from ._batch import Outcome, batch
from ._compare import Verdict, equivalent, included
from ._errors import Error, InputError, LimitError, PowersetWarning
from ._notebook import Explanation
from ._options import Limits, Progress, ReadOptions, WriteOptions
from ._read import parse, read, read_all, regex
from ._words import Finding, LineMatch

__version__: str = _native.VERSION

__all__ = [
    "Alphabet",
    "Automaton",
    "Dfa",
    "DfaArrays",
    "Error",
    "Explanation",
    "Finding",
    "InputError",
    "LimitError",
    "Limits",
    "LineMatch",
    "Nfa",
    "NfaArrays",
    "Outcome",
    "PowersetWarning",
    "Progress",
    "ReadOptions",
    "Verdict",
    "WriteOptions",
    "batch",
    "equivalent",
    "from_automata_lib",
    "included",
    "parse",
    "read",
    "read_all",
    "regex",
]


def _hide_private_modules() -> None:
    """Makes tracebacks and pickles say `powerset.Nfa`, so that the files behind it can move."""
    for name in __all__:
        exported = globals()[name]
        members = [getattr(member, "__func__", member) for member in vars(exported).values()]
        for it in [exported, *filter(callable, members)]:
            if getattr(it, "__module__", "").startswith("powerset._"):
                it.__module__ = __name__


_hide_private_modules()
