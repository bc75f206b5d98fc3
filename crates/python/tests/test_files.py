import gzip
import io
import json
import os
import pathlib
from pathlib import Path

import pytest

import powerset
from oracle import all_words, nth_from_end, random_nfa
from powerset import InputError, PowersetWarning

MATA = "@NFA-explicit\n%Initial p\n%Final q\np a p\np a q\n"
FORMATS = "mata vtf ba timbuk att jflap dot json table csv tsv markdown json.gz mata.zst"


@pytest.mark.parametrize("format", FORMATS.split())
def test_each_format_reads_back(format: str, tmp_path: Path) -> None:
    plain, stream = random_nfa(5), io.BytesIO()
    dfa = plain.build().determinize()
    dfa.write(tmp_path / "dfa", format)
    dfa.write(stream, format=format)
    assert (tmp_path / "dfa").read_bytes() == stream.getvalue()
    for nfa in powerset.read(tmp_path / "dfa"), powerset.parse(stream.getvalue()):
        assert all(nfa.accepts(word) == plain.accepts(word) for word in all_words(4))


def test_paths_and_open_files_of_every_kind(tmp_path: Path) -> None:
    nfa, path = powerset.parse(MATA), tmp_path / os.fsdecode(b"\xff.mata")
    nfa.write(pathlib.PurePath(path))
    with path.open() as text, path.open("rb") as binary:
        assert [powerset.read(it) for it in (str(path), bytes(path), text, binary)] == [nfa] * 4
    with path.open("w") as text:
        nfa.write(text)
    assert json.loads(path.read_text())["type"] == "nfa"
    assert "lexer_step(" in powerset.regex("a").minimize().to_text("c", c_prefix="lexer")


def test_an_error_carries_its_file_and_line(tmp_path: Path) -> None:
    path = tmp_path / "bad.mata"
    path.write_text(MATA + "p a\n")
    with pytest.raises(InputError, match=r"bad\.mata:6:") as caught:
        powerset.read(path)
    assert (caught.value.file, caught.value.line) == (str(path), 6)
    assert isinstance(caught.value, ValueError)


def test_what_the_system_refuses_is_an_os_error(tmp_path: Path) -> None:
    nfa, missing = powerset.parse(MATA), tmp_path / "no" / "such.json"
    for call in powerset.read, nfa.write, lambda path: list(nfa.scan(path)):
        with pytest.raises(FileNotFoundError) as caught:
            call(missing)
        assert caught.value.filename == str(missing)
    with pytest.raises(IsADirectoryError):
        powerset.read(tmp_path)


def test_bad_content_and_bad_requests_are_input_errors(tmp_path: Path) -> None:
    nfa = powerset.parse(MATA)
    for call, message in [
        (lambda: powerset.parse("Dear reader"), "name its format with `format`"),
        (lambda: powerset.parse(gzip.compress(MATA.encode())[:-12]), "text: "),
        (lambda: powerset.parse(MATA, format="nope"), "nope"),
        (lambda: powerset.parse(MATA * 2), "has 2 sections"),
        (lambda: powerset.parse(MATA, section=2), "no section 2"),
        (lambda: powerset.regex(), "pattern"),
        (lambda: nfa.write(tmp_path / "nfa.nope"), "names no format"),
        (lambda: nfa.to_text("json.gz"), "is not text"),
        (lambda: nfa.lint(), "no labels"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
    assert not os.listdir(tmp_path)


def test_sections_and_marks() -> None:
    both = powerset.read_all(io.StringIO(MATA + MATA.replace(" a ", " b ")))
    assert [nfa.alphabet for nfa in both] == [("a",), ("b",)]
    assert powerset.parse(MATA + MATA.replace(" a ", " b "), section=2) == both[1]
    assert list(powerset.parse(MATA, start="q", accept=["p", "q"]).words()) == [""]
    assert list(powerset.parse(MATA, epsilon="a").words()) == [""]


def test_warnings_go_through_warnings(tmp_path: Path) -> None:
    path = tmp_path / "two.rules"
    path.write_text("# A comment\n(a)\\1\nb\n")
    with pytest.warns(PowersetWarning, match="back-reference") as caught:
        rules = powerset.read(path, skip_unsupported=True)
    assert (caught[0].message.file, caught[0].message.line) == (str(path), 2)
    assert (caught[0].filename, rules.labels("b")) == (__file__, [1])
    with pytest.warns(PowersetWarning, match="cannot hold labels"):
        rules.write(tmp_path / "rules.mata")
    with pytest.raises(InputError, match="because of `strict`"):
        powerset.read(path, skip_unsupported=True, strict=True)


def test_findings_name_their_lines() -> None:
    findings = powerset.parse("a+\n\naa*\n", format="rules").lint()
    assert [(it.kind, it.rule, it.by, it.word, it.line) for it in findings] == [
        ("duplicate", 1, [0], "a", 3)
    ]


def test_a_scan_reads_files_and_lines_alike(tmp_path: Path) -> None:
    rules, path = powerset.regex("77", match="contains"), tmp_path / "log.gz"
    path.write_bytes(gzip.compress("\r\n".join(map(str, range(1, 20_000))).encode()))
    expected = [(number, [0]) for number in range(20_000) if "77" in str(number)]
    with gzip.open(path) as binary, gzip.open(path, "rt") as text:
        assert [list(rules.scan(it)) for it in (path, binary, text)] == [expected] * 3
    assert next(rules.scan(iter(lambda: "77", None))).line == 1
    with pytest.raises(InputError, match="line break"):
        list(rules.scan(["one\ntwo"]))


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    (tmp_path / "in").mkdir()
    for n in 2, 3, 9:
        nth_from_end(n).write(tmp_path / "in" / f"{n}.mata")
    (tmp_path / "in" / "bad.mata").write_text(MATA + "p a\n")
    return tmp_path


def test_a_batch_reports_each_file_and_resumes(folder: Path) -> None:
    heard, places = [], (folder / "in", folder / "out")
    options = {"to": "json", "verify": True, "report": folder / "report.jsonl"}
    outcomes = powerset.batch(*places, max_states=100, on_outcome=heard.append, **options)
    assert sorted(heard, key=lambda it: it.input) == outcomes
    assert [it.status for it in outcomes] == ["ok", "ok", "limit", "error"]
    assert [it.figures.get("dfa_states") for it in outcomes] == [4, 8, None, None]
    assert powerset.equivalent(powerset.read(outcomes[1].output), nth_from_end(3))
    assert (outcomes[2].error.limit, outcomes[3].error.line) == ("max_states", 6)
    assert len((folder / "report.jsonl").read_text().splitlines()) == 4
    again = powerset.batch(*places, resume=True, **options)
    assert [it.status for it in again] == ["skipped", "skipped", "ok", "error"]


def test_shards_share_out_a_batch(folder: Path) -> None:
    parts = [powerset.batch([folder / "in"], shard=(index, 2)) for index in range(2)]
    assert sorted(it.input for it in parts[0] + parts[1]) == sorted((folder / "in").iterdir())
    with pytest.raises(InputError, match="shard must be"):
        powerset.batch(folder, shard=(2, 2))


def test_an_exception_from_the_callback_ends_a_batch(folder: Path) -> None:
    with pytest.raises(ZeroDivisionError):
        powerset.batch(folder / "in", folder / "out", on_outcome=lambda _: 1 / 0)
    assert not list((folder / "out").glob("*tmp"))
