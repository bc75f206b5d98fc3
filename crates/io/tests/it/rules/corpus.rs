//! Published rule sets, and the test suite of the regex crate.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::PathBuf;

use powerset_io::{MatchMode, ReadOptions};
use toml::Value;

use super::{compile, labels};

fn folder() -> PathBuf {
    PathBuf::from(std::env::var_os("POWERSET_CORPUS").expect("POWERSET_CORPUS is set"))
        .join("rules")
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_rules_are_all_read_unless_irregular_or_damaged() {
    // The file, whether Unicode is on, and its rules: all, irregular, and damaged past reading.
    let files = [
        ("uap-core", true, [1270, 0, 0]),
        ("noseyparker", false, [96, 0, 0]),
        ("noseyparker", true, [96, 0, 0]),
        ("snort-together", false, [1574, 5, 11]),
        ("snort-anmlzoo", true, [3379, 781, 0]),
        ("snort-anmlzoo", false, [3379, 781, 0]),
    ];
    for (name, unicode, [all, irregular, damaged]) in files {
        let options = ReadOptions::new().unicode(unicode).match_mode(MatchMode::Contains);
        let path = folder().join(format!("whole/{name}.rules"));
        let document = powerset_io::read_path(path, &options.skip_unsupported(true)).unwrap();
        let warnings = document.warnings().iter().map(ToString::to_string);
        let (refused, broken): (Vec<_>, Vec<_>) = warnings
            .filter(|warning| warning.contains("is skipped"))
            .partition(|warning| warning.contains("is not supported"));
        assert_eq!([refused.len(), broken.len()], [irregular, damaged], "{name}: {broken:#?}");
        assert_eq!(document.automata()[0].label_ids().len(), all - irregular - damaged);
    }
}

/// One test of the regex crate.
struct Case {
    patterns: Vec<String>,
    haystack: Vec<u8>,
    /// The part of the haystack in which matches lie. Assertions see the rest too.
    bounds: [usize; 2],
    /// The rule, start and end of each.
    matches: Vec<[usize; 3]>,
    is_anchored: bool,
    options: ReadOptions,
}

impl Case {
    /// `None` if the test says nothing about the language of a pattern as it is read here.
    fn new(test: &Value) -> Option<Self> {
        let flag = |key, default| test.get(key).map_or(default, |it| it.as_bool().unwrap());
        let patterns = test["regex"].as_array().map_or(vec![&test["regex"]], Vec::from_iter);
        let flags = if flag("case-insensitive", false) { "(?i)" } else { "" };
        let patterns = patterns.iter().map(|pattern| {
            // After the start of a pattern, a lone `(?R)` is PCRE's recursion.
            let text =
                pattern.as_str().unwrap().replace("(?R)", "(?R-U)").replace(r"\<", r"\b{start}");
            format!("(?:{flags}{})", text.replace(r"\>", r"\b{end}"))
        });
        let text = test["haystack"].as_str().unwrap();
        let haystack = if flag("unescape", false) { unescape(text) } else { text.into() };
        let found = test["matches"].as_array().unwrap().iter().map(|found| {
            let rule = found.get("id").map_or(0, number);
            let [start, end] = span(found);
            [rule, start, end]
        });
        let case = Self {
            patterns: patterns.collect(),
            bounds: test.get("bounds").map_or([0, haystack.len()], span),
            haystack,
            matches: found.collect(),
            is_anchored: flag("anchored", false),
            options: ReadOptions::new().unicode(flag("unicode", true)),
        };
        let is_usable = flag("compiles", true) && test.get("line-terminator").is_none();
        (is_usable && !case.patterns.is_empty()).then_some(case)
    }

    /// The rules that match from one of `starts` to one of `ends`, with the text around in sight.
    fn rules_between(&self, starts: [usize; 2], ends: [usize; 2]) -> Vec<usize> {
        let skip = |least, most| format!("(?s-u:.){{{least},{most}}}");
        let before = skip(starts[0], starts[1]);
        let after = skip(self.haystack.len() - ends[1], self.haystack.len() - ends[0]);
        let framed: Vec<_> =
            self.patterns.iter().map(|it| format!("{before}{it}{after}")).collect();
        let nfa = compile(&Vec::from_iter(framed.iter().map(String::as_str)), &self.options);
        labels(&nfa, &self.haystack)
    }

    fn labels_of_prefixes(&self, mode: MatchMode) -> BTreeSet<[usize; 2]> {
        let patterns = Vec::from_iter(self.patterns.iter().map(String::as_str));
        let nfa = compile(&patterns, &self.options.clone().match_mode(mode));
        let [start, end] = self.bounds;
        let at =
            |end| labels(&nfa, &self.haystack[start..end]).into_iter().map(move |it| [it, end]);
        (start..=end).flat_map(at).collect()
    }
}

fn number(value: &Value) -> usize {
    value.as_integer().unwrap() as usize
}

/// A pair, or the first pair of a list of groups, perhaps in a table.
fn span(value: &Value) -> [usize; 2] {
    match value.get("span").or(value.get("spans")).or(value.get(0).filter(|it| it.is_array())) {
        Some(inner) => span(inner),
        None if value.is_table() => [number(&value["start"]), number(&value["end"])],
        None => [number(&value[0]), number(&value[1])],
    }
}

fn unescape(text: &str) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    loop {
        let (byte, length) = match rest {
            [] => return bytes,
            [b'\\', b'x', digits @ ..] => {
                (u8::from_str_radix(str::from_utf8(&digits[..2]).unwrap(), 16).unwrap(), 4)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_tests_of_the_regex_crate_hold() {
    let suite = folder().join("regex-testdata");
    let usable = fs::read_to_string(suite.join("usable.tsv")).unwrap();
    let mut forms: HashMap<_, _> =
        usable.lines().skip(1).filter_map(|it| it.rsplit_once('\t')).collect();
    let paths = ["", "fowler"].into_iter().flat_map(|it| suite.join(it).read_dir().unwrap());
    let mut count = 0;
    for path in paths.map(|entry| entry.unwrap().path()) {
        let file = path.strip_prefix(&suite).unwrap().to_str().unwrap();
        if !file.ends_with(".toml") {
            continue;
        }
        let tests: toml::Table = fs::read_to_string(&path).unwrap().parse().unwrap();
        for test in tests["test"].as_array().unwrap() {
            let Some(case) = Case::new(test) else { continue };
            let name = format!("{file}\t{}", test["name"].as_str().unwrap());
            check_in_context(&case, test, &name);
            if let Some(form) = forms.remove(&*name) {
                check_prefixes(&case, form, &name);
            }
            count += 1;
        }
    }
    assert_eq!((count, forms), (1058, HashMap::new()));
}

/// Every listed match is one, and if none is listed there is none.
fn check_in_context(case: &Case, test: &Value, name: &str) {
    for &[rule, start, end] in &case.matches {
        assert!(case.rules_between([start; 2], [end; 2]).contains(&rule), "{name}: {start}..{end}");
    }
    let [first, last] = case.bounds;
    // In its UTF-8 mode, the crate passes over empty matches within a character.
    let hides_matches = test.get("utf8").is_none_or(|it| it.as_bool() == Some(true));
    let is_boundary = |&at: &usize| case.haystack.get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
    if case.matches.is_empty() {
        let starts = first..=if case.is_anchored { first } else { last };
        for start in starts.filter(|at| !hides_matches || is_boundary(at)) {
            assert_eq!(case.rules_between([start; 2], [start, last]), [0; 0], "{name}: {start}");
        }
    }
    if !case.is_anchored && case.bounds == [0, case.haystack.len()] {
        let found = case.labels_of_prefixes(MatchMode::Contains);
        assert_eq!(found.iter().all(|&[_, end]| end < last), case.matches.is_empty(), "{name}");
    }
}

/// The check that the suite's README describes.
fn check_prefixes(case: &Case, form: &str, name: &str) {
    let mode = if case.is_anchored { MatchMode::Whole } else { MatchMode::Search };
    let found = case.labels_of_prefixes(mode);
    let listed = case.matches.iter().map(|&[rule, _, end]| [rule, end]);
    let listed: BTreeSet<_> =
        listed.take(if form == "anchored" { 1 } else { usize::MAX }).collect();
    assert_eq!(found.is_empty(), listed.is_empty(), "{name}");
    assert!(if form == "ends" { listed == found } else { listed.is_subset(&found) }, "{name}");
}
