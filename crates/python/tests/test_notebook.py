import itertools
from html.parser import HTMLParser

import pytest

import powerset
from oracle import nth_from_end

NAMES = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "--><b>",
    "</td></svg></pre>",
    "&lt;i&gt;",
    '", href="x',
]
CHAIN = [(source, target, target) for source, target in itertools.pairwise(NAMES)]
HOSTILE = powerset.Nfa(CHAIN, NAMES[0], state_labels={NAMES[-1]: 0}, label_names={0: NAMES[0]})


class Page(HTMLParser):
    def __init__(self, html: str) -> None:
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data: str) -> None:
        self.texts.append(data)


def test_names_stay_text_in_a_picture() -> None:
    """Needs Graphviz."""
    page = Page(HOSTILE._repr_html_())
    shapes = {"svg", "g", "title", "text", "path", "polygon", "ellipse"}
    assert {"svg", "text"} <= page.tags <= {"div", "p", *shapes}
    assert not [name for name in page.attributes if name.startswith("on") or "href" in name]
    assert all(name in "".join(page.texts) for name in NAMES)


def test_without_graphviz_there_is_a_table(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", "")
    page = Page(HOSTILE._repr_html_())
    assert page.tags == {"div", "p", "table", "thead", "tbody", "tr", "th", "td"}
    assert page.attributes == {"class"}
    assert set(NAMES) <= set(page.texts)
    dfa = powerset.Dfa([("p", "a", "q")], "p", "q")
    assert Page(dfa._repr_html_()).texts[:-1] == ["δ", "a", "→", "p", "q", "*", "q", "-"]


def test_a_large_automaton_is_a_summary() -> None:
    page = Page(nth_from_end(10).determinize()._repr_html_())
    assert page.texts == ["Dfa: 1,024 states, 2,048 transitions, 2 symbols (too large to show)"]


def test_names_stay_text_in_the_steps() -> None:
    steps = HOSTILE.explain()
    page = Page(steps._repr_html_())
    assert (page.tags, "".join(page.texts)) == ({"pre"}, steps.text)
    assert NAMES[0] in steps.text
    assert "<script>" not in steps.markdown


def test_the_first_steps_of_a_huge_construction_are_shown() -> None:
    assert "too large to be built here" in str(nth_from_end(60).explain(max_steps=3))
