"""Limits, callbacks, Ctrl-C and threads. A call that cannot be stopped hangs its test."""

import multiprocessing
import os
import pathlib
import pickle
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import pytest

import powerset
from oracle import nth_from_end
from powerset import InputError, LimitError


def endless(**limits: object) -> None:
    powerset.regex("a*").count_words(10**15, **limits)


def assert_no_work_goes_on() -> None:
    before = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - before < 0.1


def interrupt_when(has_begun: Callable[[], object]) -> None:
    """The thread can only run if the call has released the interpreter lock."""

    def wait_and_interrupt() -> None:
        while not has_begun():
            time.sleep(0.002)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=wait_and_interrupt, daemon=True).start()


@pytest.fixture(autouse=True)
def _handle_ctrl_c() -> None:
    # A shell starts a job in the background with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.mark.parametrize(
    ("limit", "value", "call"),
    [
        ("max_states", 100, nth_from_end(12).determinize),
        ("max_states", 100, nth_from_end(12).minimize),
        ("max_states", 100, nth_from_end(12).complement),
        ("max_states", 5, lambda **it: nth_from_end(5).intersect(nth_from_end(4), **it)),
        ("max_memory", 2**20, nth_from_end(22).determinize),
        ("max_memory", 10, lambda **it: powerset.regex("a{1000}", **it)),
        ("max_memory", 1000, nth_from_end(12).determinize().complement),
        ("timeout", 0.05, endless),
    ],
)
def test_a_limit_says_which_it_is(limit: str, value: float, call: Callable) -> None:
    with pytest.raises(LimitError, match=f"raise `{limit}`") as caught:
        call(**{limit: value})
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.limit, error.value, error.file) == (limit, value, None)


def test_a_pattern_too_large_to_write_is_a_limit() -> None:
    dfa = nth_from_end(9).determinize()
    for limit, keywords in [("size", {}), ("timeout", {"timeout": 0})]:
        with pytest.raises(LimitError) as caught:
            dfa.to_text("regex", **keywords)
        assert caught.value.limit == limit


def test_limits_that_are_not_reached_change_nothing() -> None:
    limits = {"max_states": 32, "max_memory": 10**30, "timeout": float("inf"), "progress": None}
    assert nth_from_end(5).determinize(**limits).state_count == 32


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"max_state": 1}, TypeError, "unexpected keyword argument 'max_state'"),
        ({"max_states": 1e6}, TypeError, "max_states must be an int"),
        ({"max_memory": -1}, InputError, "max_memory must be at least 0"),
        ({"timeout": "1s"}, TypeError, "timeout must be a number"),
        ({"timeout": float("nan")}, InputError, "timeout must be at least 0"),
        ({"threads": 0}, InputError, "threads must be from 1"),
        ({"progress": True}, TypeError, "progress must be callable"),
        ({"names": "greek"}, InputError, "names must be one of 'ids', 'subsets', 'letters'"),
    ],
)
def test_bad_keywords_are_refused(keywords: dict, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        nth_from_end(2).determinize(**keywords)


def test_progress_comes_on_the_calling_thread_and_may_make_calls() -> None:
    seen = []

    def note(progress: powerset.Progress) -> None:
        size = nth_from_end(3).determinize().state_count
        seen.append((threading.current_thread(), size, progress.states_found <= 2**16))

    assert nth_from_end(16).determinize(progress=note).state_count == 2**16
    assert set(seen) == {(threading.current_thread(), 8, True)}


def test_an_exception_from_the_callback_stops_the_call() -> None:
    def refuse(_: powerset.Progress) -> None:
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        nth_from_end(25).determinize(progress=refuse, threads=1)
    assert_no_work_goes_on()


def test_ctrl_c_from_another_thread_stops_a_call() -> None:
    before = time.process_time()
    interrupt_when(lambda: time.process_time() - before > 0.2)
    with pytest.raises(KeyboardInterrupt):
        endless()
    assert_no_work_goes_on()
    assert nth_from_end(4).minimize().state_count == 16


def test_ctrl_c_keeps_the_file_that_a_write_would_replace(tmp_path: pathlib.Path) -> None:
    # Its symbols move alike, so its table is small and its file has 65 million lines.
    symbols = [f"s{number}" for number in range(1000)]
    moves = [(state, symbol, state + 1) for state in range(1, 16) for symbol in symbols]
    moves += [(0, symbols[0], 1), *((0, symbol, 0) for symbol in symbols)]
    wide = powerset.Nfa(moves, start=0, accepting=16).determinize()
    path = tmp_path / "dfa.mata.gz"
    path.write_text("earlier")
    interrupt_when(lambda: len(os.listdir(tmp_path)) > 1)
    with pytest.raises(KeyboardInterrupt):
        wide.write(path)
    assert (os.listdir(tmp_path), path.read_text()) == ([path.name], "earlier")


def test_ctrl_c_stops_a_batch(tmp_path: pathlib.Path) -> None:
    nth_from_end(25).write(tmp_path / "nfa.mata")
    reports = []
    interrupt_when(lambda: reports)
    with pytest.raises(KeyboardInterrupt):
        powerset.batch(tmp_path / "nfa.mata", tmp_path / "out", threads=1, progress=reports.append)
    assert_no_work_goes_on()
    assert not list((tmp_path / "out").glob("*nfa*"))


def test_a_long_call_holds_up_no_other_thread() -> None:
    has_begun, is_over = threading.Event(), threading.Event()

    def wait(_: powerset.Progress) -> None:
        has_begun.set()
        if is_over.is_set():
            raise StopIteration

    with ThreadPoolExecutor(4) as threads:
        long = threads.submit(nth_from_end(25).determinize, progress=wait)
        has_begun.wait()
        sizes = list(threads.map(lambda n: nth_from_end(n).determinize().state_count, range(1, 7)))
        is_over.set()
        assert sizes == [2, 4, 8, 16, 32, 64]
        assert isinstance(long.exception(), StopIteration)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_starts_threads_of_its_own() -> None:
    nfas = [nth_from_end(n) for n in (3, 12)]
    expected = [nfa.determinize() for nfa in nfas]
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map(powerset.Nfa.determinize, nfas) == expected
