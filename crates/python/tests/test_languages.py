import random
import re

import pytest

import powerset
from oracle import all_words, nth_from_end, random_nfa

WORDS = list(all_words(4))
seeds = pytest.mark.parametrize("seed", range(40))


@seeds
def test_the_dfa_is_the_textbook_one(seed: int) -> None:
    plain = random_nfa(seed)
    subsets, table = plain.subsets()
    dfa = plain.build().determinize(keep_subsets=True, threads=1 + seed % 3)
    assert list(dfa.subsets.values()) == subsets
    assert dfa.to_numpy().table.tolist() == table
    assert dfa.accepting == {it for it, own in dfa.subsets.items() if own & set(plain.accepting)}
    assert plain.build().determinize(complete=True).is_complete()


@seeds
def test_operations_keep_their_promises(seed: int) -> None:
    one, two = random_nfa(seed), random_nfa(seed + 1000)
    left, right = one.build() if seed % 2 else one.build().determinize(), two.build()

    def in_star(word: str) -> bool:
        cuts = range(1, len(word) + 1)
        return not word or any(one.accepts(word[:cut]) and in_star(word[cut:]) for cut in cuts)

    def in_concat(word: str) -> bool:
        return any(one.accepts(word[:cut]) and two.accepts(word[cut:]) for cut in range(5))

    for automaton, accepts in [
        (left, one.accepts),
        (left.minimize(), one.accepts),
        (right.trim().remove_epsilon(), two.accepts),
        (~left, lambda word: not one.accepts(word)),
        (left | right, lambda word: one.accepts(word) or two.accepts(word)),
        (left & right, lambda word: one.accepts(word) and two.accepts(word)),
        (left + right, in_concat),
        (left.star(), in_star),
        (left.reverse(), lambda word: one.accepts(word[::-1])),
    ]:
        assert [word for word in WORDS if word in automaton] == list(filter(accepts, WORDS))


@seeds
def test_a_counterexample_is_the_first_word_that_differs(seed: int) -> None:
    one, two = random_nfa(seed), random_nfa(seed + 1000)
    assert powerset.equivalent(one.build(), one.build().minimize()).holds
    assert powerset.included(one.build(), one.build() | two.build())
    word = next((it for it in WORDS if one.accepts(it) != two.accepts(it)), None)
    if word is not None:
        verdict = powerset.equivalent(one.build(), two.build())
        assert not verdict
        assert verdict == powerset.Verdict(False, word, "left" if one.accepts(word) else "right")


@seeds
def test_words_are_listed_counted_and_drawn(seed: int) -> None:
    plain = random_nfa(seed)
    nfa, accepted = plain.build(), list(filter(plain.accepts, WORDS))
    assert [word for word, _ in zip(nfa.words(), accepted, strict=False)] == accepted
    assert list(nfa.words(len(accepted))) == accepted
    longest = {word for word in accepted if len(word) == 4}
    assert nfa.count_words(4) == len(longest)
    drawn = nfa.sample_words(5, 4, seed=seed)
    assert (len(drawn), drawn) == (5 * bool(longest), nfa.sample_words(5, 4, seed=seed))
    assert set(drawn) <= longest


def test_a_finite_language_ends_and_a_count_has_no_bound() -> None:
    sixteen = powerset.regex("[ab]{4}")
    assert (len(list(sixteen.words())), sixteen.is_finite(), sixteen.is_empty()) == (
        16,
        True,
        False,
    )
    assert powerset.regex("[0-9]*").count_words(5000) == 10**5000


def random_pattern(dice: random.Random, depth: int) -> str:
    if depth == 0:
        return dice.choice(["a", "b", "é", ".", "[^a]", "[a-é]"])
    left, right = random_pattern(dice, depth - 1), random_pattern(dice, dice.randrange(depth))
    return dice.choice(["{}{}", "({}|{})", "({})*{}", "{}({})?", "({}){{1,2}}{}"]).format(
        left, right
    )


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(("match", "suffix"), [("whole", None), ("search", "$"), ("contains", "")])
def test_rules_match_as_re_does(seed: int, match: str, suffix: str | None) -> None:
    dice, texts = random.Random(seed), list(all_words(4, "abé"))
    patterns = [random_pattern(dice, 3) for _ in range(3)]

    def labels(text: str) -> list[int]:
        find = re.fullmatch if suffix is None else re.search
        return [rule for rule, it in enumerate(patterns) if find(it + (suffix or ""), text)]

    nfa, expected = powerset.regex(*patterns, match=match), list(map(labels, texts))
    assert list(map(nfa.labels, texts)) == expected
    assert list(map(nfa.minimize().labels, map(str.encode, texts))) == expected
    assert list(nfa.scan(texts)) == [(line, it) for line, it in enumerate(expected, 1) if it]
    lexer = powerset.regex(*patterns, match=match, labels="first").determinize()
    assert list(map(lexer.labels, texts)) == [it[:1] for it in expected]


@pytest.mark.parametrize(
    ("automaton", "word"),
    [
        (powerset.regex("é \n"), "é \n"),
        (powerset.regex(r"a\xff", bytes=True), b"a\xff"),
        (powerset.Nfa([(0, "if", 1), (1, "x", 2)], 0, 2), ("if", "x")),
        (
            powerset.Nfa([(0, "[ ]", 1)], 0, 1, alphabet=powerset.Alphabet(["[ ]"], "intervals")),
            " ",
        ),
        (
            powerset.parse(
                "@NFA-intervals\n%Alphabet-numbers\n%Initial p\n%Final q\np [10-55] q\n"
            ),
            ("10",),
        ),
        (powerset.parse("@NFA-bits\n%Initial p\n%Final q\np a0 q\n"), ("a0",)),
    ],
)
def test_words_come_in_a_form_that_runs(automaton: powerset.Nfa, word: object) -> None:
    assert next(automaton.words()) == word
    assert automaton.accepts(word)
    assert powerset.equivalent(automaton, automaton + automaton).word == word


def test_different_alphabets_are_reconciled_or_refused() -> None:
    plain = powerset.Nfa([(0, "a", 1), (1, "b", 1)], 0, 1)
    assert powerset.equivalent(plain, powerset.regex("ab*"))
    assert powerset.equivalent(plain, powerset.regex("a[b-z]*")).word == "ac"
    assert powerset.equivalent(powerset.regex("a", "a"), powerset.regex("a", "b")).label == 1
    bits = powerset.parse("@NFA-bits\n%Initial p\n%Final q\np (a0 & a1) q\np (a0 & !a1) p\n")
    with pytest.raises(powerset.InputError):
        bits | powerset.regex("a")
    with pytest.raises(powerset.InputError, match="could be"):
        bits.accepts("a0")


def test_long_words_run_too() -> None:
    for nfa, length in [(nth_from_end(600), 2000), (nth_from_end(10), 200_000)]:
        assert [nfa.accepts(pair * (length // 2)) for pair in ("ab", "ba")] == [True, False]
    assert nth_from_end(2).determinize().accepts(bytearray(b"ab" * 600_000))


def test_a_regex_reads_a_list_of_bytes_or_characters() -> None:
    assert all(list(word) in powerset.regex(r"\[1 é") for word in ("[1 é", "[1 é".encode()))
