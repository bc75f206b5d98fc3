"""Runs the examples in the docstrings, the manual and the READMEs."""

import doctest
import importlib
import pkgutil
from pathlib import Path

import pytest

import powerset

PACKAGE = Path(__file__).resolve().parents[1]
REPOSITORY = PACKAGE.parents[1]
PAGES = [REPOSITORY / "README.md", REPOSITORY / "docs" / "python.md", PACKAGE / "README.md"]


def test_the_docstrings() -> None:
    names = [it.name for it in pkgutil.iter_modules(powerset.__path__, "powerset.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["powerset", *names]]
    sources = [path.read_text("utf-8") for path in Path(powerset.__file__).parent.glob("*.py")]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) == "".join(sources).count(">>> ")


@pytest.mark.parametrize("page", PAGES)
def test_a_page(page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "examples").symlink_to(REPOSITORY / "examples")
    monkeypatch.chdir(tmp_path)
    # The end of a block is not part of what its last example prints.
    text = page.read_text("utf-8").replace("```\n", "\n")
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted > 0
    assert result.failed == 0
