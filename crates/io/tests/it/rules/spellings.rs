//! PCRE's spellings, what is refused, and the limits.

use powerset_io::{MatchMode, ReadOptions};

use super::{compile, refusal};
use crate::support::same_language;

#[track_caller]
fn assert_same(options: &ReadOptions, pairs: &[(&str, &str)]) {
    for (spelling, plain) in pairs {
        let document = powerset_io::read_patterns([spelling], options);
        let document = document.unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(document.warnings(), [], "{spelling}");
        let aligned = powerset_io::align(&document.automata()[0], &compile(&[plain], options));
        let (left, right) = aligned.unwrap();
        assert!(same_language(&left, &right), "{spelling} is not {plain}");
    }
}

#[test]
fn pcre_is_read_as_its_authors_meant() {
    let pairs = [
        (r"ruby\s*{", r"ruby\s*\x7b"),
        ("{a}{1,x}{}{,}", r"\x7ba\x7d\x7b1,x\x7d\x7b\x7d\x7b,\x7d"),
        ("a{ 2 , 3 }", "aaa?"),
        (r"\xA\x0g\x{ff}", r"\n\x00g\xFF"),
        (r"\0\012\101\o{101}[\1\8]", r"\x00\nAA(\x01|8)"),
        (r"\e\cA\ca[\b]", r"\x1b\x01\x01\x08"),
        (r"\h[\hx]", r"(\t| |\xa0)(\t| |\xa0|x)"),
        (r"\H\V\N\C", r"[^\t \xa0][^\n\x0b\f\r\x85].(?s:.)"),
        (r"\<a\>[^\>]", "<a>[^>]"),
        (r"\Email\index\_", "mailindex_"),
        (r"\Qa.[\E+[\Q]-\E]\Q(", r"a\.\[+(\]|-)\("),
        (r"\R\n", r"(\r\n|\n|\x0b|\f|\x85)\n"),
        (r"\Ga\Kb", "ab"),
        ("a(?#why)+", "a+"),
        ("(?P<n>a)(?<n>b)(?'n'c)(?|d|e)(?J)", "abc[de]"),
        (r"[\w-.][a-\d]", r"(\w|-|\.)(a|-|\d)"),
        ("[[(]a[^[]", r"(\[|\()a[^\x5b]"),
        (r"\[[^[\]]*]", r"\[[^\x5b\x5d]*\]"),
        ("[]a][+--][|&&]", r"(\]|a)(\+|,|-)(\||&)"),
        ("[[:digit:]x][[:^digit:]]", r"(\d|x)\D"),
        ("[[:<:]]a.[[:>:]]", r"a\w"),
        ("[a-z&&[^b-y]][0-9--1-8]", "[az][09]"),
        (r"/a b[ #]\ c # why/x", r"ab( |#) c"),
        ("a (?x: b ) c(?x) d (?-x) e", "a b cd e"),
        ("/a.b/siRUB", "[aA](?s:.)[bB]"),
        ("/a/b/", "a/b"),
        ("/usr/bin", r"\/usr/bin"),
        (r"/\xe9/u", r"\xc3\xa9"),
    ];
    assert_same(&ReadOptions::new().unicode(false), &pairs);
    let pairs = [(r"\xe9\x{e9}\u00e9", "ééé"), (r"\p{^Greek}", r"\P{Greek}")];
    assert_same(&ReadOptions::new(), &pairs);
    let pairs = [(r"a\Z", r"a\n?\z"), ("/a/A", "^a"), ("/^a$/m", r"(\A|\n)a(\n|\z)")];
    assert_same(&ReadOptions::new().match_mode(MatchMode::Contains), &pairs);
    assert!(compile(&[r"\h"], &ReadOptions::new()).matches("\u{2003}"));
}

#[test]
fn a_spelling_with_two_readings_is_warned_of() {
    let cases = [("xa{,2}", 3, "xaa"), ("[a[b]c]", 3, "b"), ("[ab&&bc]", 4, "b")];
    for (pattern, column, word) in cases {
        let document = powerset_io::read_patterns([pattern], &ReadOptions::new()).unwrap();
        let [warning] = document.warnings() else { panic!("{pattern}") };
        assert!(warning.to_string().starts_with(&format!("pattern:1:{column}: ")), "{warning}");
        assert!(document.automata()[0].matches(word));
    }
}

#[test]
fn a_refusal_names_the_column_and_the_construct() {
    let cases = [
        (r"(é)\1", 4, r"back-reference `\1`"),
        (r"/(?<a>x)\k<a>/i", 9, r"back-reference `\k<a>`"),
        (r"(x)\g{-1}", 4, r"back-reference `\g{-1}`"),
        ("(?P<a>x)(?P=a)", 9, "back-reference `(?P=`"),
        (r"()()()()()()()()()()\10", 21, r"back-reference `\10`"),
        ("a(?=b)", 2, "look-ahead `(?=`"),
        ("a(?!b)", 2, "negative look-ahead"),
        ("(?<=a)b", 1, "look-behind `(?<=`"),
        ("(?<!a)b", 1, "negative look-behind"),
        ("(?>a)", 1, "atomic group"),
        ("a*+a", 3, "possessive"),
        ("a{2}+", 5, "possessive"),
        (r"\((?R)?\)", 3, "recursion"),
        ("(a)(?1)", 4, "subroutine call `(?1)`"),
        ("(a)?(?(1)b)", 5, "condition"),
        ("(*SKIP)", 1, "control verb"),
        (r"\h{\xA(b", 7, "unclosed group"),
        (r"\h[z-a]", 4, "invalid character class range"),
        ("a[b", 2, "unclosed character class"),
        ("a)", 2, "unopened group"),
        ("+", 1, "repetition operator missing"),
        (r"a\xg", 2, "not the number of a character"),
        (r"\p{Elvish}", 1, "property not found"),
        (r"(?-u)\pL", 6, "--bytes"),
        ("a\\", 2, "nothing follows"),
    ];
    for (pattern, column, words) in cases {
        let message = refusal(pattern, &ReadOptions::new());
        let is_placed = message.starts_with(&format!("pattern:1:{column}: rule 0: "));
        assert!(is_placed && message.contains(words), "{pattern}: {message}");
    }
}

#[test]
#[ignore = "takes half a minute"]
fn unicode_word_boundaries_past_the_limit_are_refused_with_a_way_out() {
    let pattern = r"(.\b|.\B.){2000}";
    assert!(refusal(pattern, &ReadOptions::new()).contains("--bytes"));
    compile(&[pattern], &ReadOptions::new().unicode(false));
}

#[test]
fn limits_refuse_before_memory_fills() {
    let nested = |depth: usize| "(a|b".repeat(depth) + &")*".repeat(depth);
    let cases = [
        ("a{1000}{1000}{1000}".to_owned(), "limit of 2000000 states"),
        (r"(\w{1000}){1000}".to_owned(), "limit of 2000000 states"),
        ("a{65536}".to_owned(), "limit of 65535"),
        ("a{99999999999999999999}".to_owned(), "limit of 65535"),
        (nested(251), "limit of 250"),
        ("a".to_owned() + &"{1,2}".repeat(2000), "nested"),
        ("a".repeat(2_000_001), "limit of 2000000 bytes"),
        (r"\w".repeat(20_001), "limit of 20000 Unicode classes"),
    ];
    for (pattern, words) in cases {
        let message = refusal(&pattern, &ReadOptions::new());
        assert!(message.contains(words), "{message}");
    }
    assert!(compile(&[&nested(250)], &ReadOptions::new()).matches("bba"));
    assert_eq!(compile(&["a{65535}"], &ReadOptions::new()).state_count(), 65_536);
    // Without ε-moves this would have two million.
    assert!(compile(&["(a?){2000}"], &ReadOptions::new()).transition_count() < 10_000);
}
