"""What users may rely on. As in `snapshots/`, a line that is gone is a breaking change.

After adding to the API, run `python tests/test_interface.py > tests/interface.txt`.
"""

import inspect
from collections.abc import Iterator
from pathlib import Path

import powerset

OPERATORS = {"__add__", "__and__", "__contains__", "__invert__", "__or__", "__bool__"}


def promises_of_function(name: str, function: object) -> Iterator[str]:
    yield f"{name}()"
    for place, it in enumerate(inspect.signature(function).parameters.values()):
        if it.name not in ("self", "cls"):
            position = "" if it.kind in (it.KEYWORD_ONLY, it.VAR_KEYWORD) else f" at {place}"
            yield f"{name}({it.replace(annotation=it.empty)}){position}"


def promises_of_class(name: str, cls: type) -> Iterator[str]:
    yield f"class {name}"
    bases = [base for base in cls.__mro__ if base.__module__.startswith("powerset")]
    exceptions = [base for base in cls.__mro__[1:] if issubclass(base, Exception)]
    yield from (f"class {name}({base.__name__})" for base in exceptions)
    if cls in (powerset.Nfa, powerset.Dfa, powerset.Alphabet):
        yield from promises_of_function(name, cls)
    members = {it for base in bases for it in [*vars(base), *inspect.get_annotations(base)]}
    for member in members:
        if member in OPERATORS or not member.startswith("_"):
            value = getattr(cls, member, None)
            if inspect.isfunction(value) or inspect.ismethod(value):
                yield from promises_of_function(f"{name}.{member}", value)
            else:
                yield f"{name}.{member}"


def promises() -> list[str]:
    lines = []
    for name in powerset.__all__:
        it = getattr(powerset, name)
        lines += (promises_of_class if inspect.isclass(it) else promises_of_function)(name, it)
    return sorted(lines)


def test_the_interface_is_the_recorded_one() -> None:
    assert promises() == Path(__file__).with_name("interface.txt").read_text().splitlines()


if __name__ == "__main__":
    print(*promises(), sep="\n")
