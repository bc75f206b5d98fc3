//! ANML and MNRL.

use std::collections::BTreeSet;

use powerset_core::{LabelId, Nfa};
use powerset_io::Format::{Anml, Mnrl};
use powerset_io::{Format, ReadOptions};
use rand::Rng;
use rand::seq::IndexedRandom;
use serde_json::json;

use crate::random;
use crate::support::{assert_refused, read, read_warned, try_read};

/// Spellings of sets, each with its members among [`BYTES`].
const SETS: [(&str, &[u8]); 5] =
    [("*", BYTES), ("a", b"a"), ("[a-b]", b"ab"), ("[^a]", b"b\xff"), ("b\\xFF", b"b\xff")];
const BYTES: &[u8] = b"ab\xff";

struct Element {
    /// `None` for an OR gate.
    set: Option<(&'static str, &'static [u8])>,
    /// 0 is never, 1 for the first byte and 2 always.
    start: usize,
    targets: Vec<usize>,
    code: Option<u32>,
}

fn random_network(rng: &mut impl Rng) -> Vec<Element> {
    let count = rng.random_range(1..8);
    let element = |_| Element {
        set: SETS.choose(rng).copied().filter(|_| rng.random_bool(0.8)),
        start: rng.random_range(0..3),
        targets: (0..count).filter(|_| rng.random_bool(0.2)).collect(),
        code: rng.random_bool(0.4).then(|| rng.random_range(0..3)),
    };
    (0..count).map(element).collect()
}

/// The codes that a processor reports on the last byte.
fn simulate(network: &[Element], word: &[u8]) -> BTreeSet<u32> {
    let mut fired = BTreeSet::new();
    let targets = |fired: &BTreeSet<usize>| -> Vec<usize> {
        fired.iter().flat_map(|&it| network[it].targets.clone()).collect()
    };
    for (position, byte) in word.iter().enumerate() {
        let enabled = targets(&fired);
        let matches = |index: &usize| {
            let Element { set, start, .. } = network[*index];
            set.is_some_and(|set| set.1.contains(byte))
                && (enabled.contains(index) || start == 2 || (start, position) == (1, 0))
        };
        fired = (0..network.len()).filter(matches).collect();
        for _ in network {
            fired.extend(targets(&fired).into_iter().filter(|&it| network[it].set.is_none()));
        }
    }
    fired.iter().filter_map(|&it| network[it].code).collect()
}

fn anml(network: &[Element]) -> String {
    let mut text = String::new();
    for (id, Element { set, start, targets, code }) in network.iter().enumerate() {
        let start = ["none", "start-of-data", "all-input"][*start];
        let (tag, attributes, event) = match set {
            Some((set, _)) => {
                ("state-transition-element", format!("symbol-set='{set}' start='{start}'"), "match")
            }
            None => ("or", String::new(), "high"),
        };
        text += &format!("<{tag} id='e{id}' {attributes}>");
        text.extend(targets.iter().map(|to| format!("<activate-on-{event} element='e{to}'/>")));
        text.extend(code.map(|code| format!("<report-on-{event} reportcode='{code}'/>")));
        text += &format!("</{tag}>\n");
    }
    format!("<anml>{}</anml>", wrapped(&text))
}

fn wrapped(elements: &str) -> String {
    format!(
        "<automata-network id='n'><description>A test</description>\n{elements}</automata-network>"
    )
}

fn mnrl(network: &[Element]) -> String {
    let node = |(id, Element { set, start, targets, code }): (usize, &Element)| {
        let targets: Vec<_> = targets.iter().map(|to| json!({"id": format!("e{to}")})).collect();
        let enable = ["onActivateIn", "onStartAndActivateIn", "always"][*start];
        json!({
            "id": format!("e{id}"),
            "type": if set.is_some() { "hState" } else { "boolean" },
            "enable": enable,
            "report": code.is_some(),
            "outputDefs": [{"portId": "o", "activate": targets}],
            "attributes": {"symbolSet": set.map(|it| it.0), "gateType": "or", "reportId": code},
        })
    };
    json!({"id": "n", "nodes": network.iter().enumerate().map(node).collect::<Vec<_>>()})
        .to_string()
}

#[test]
fn a_word_has_the_codes_that_a_processor_reports_on_its_last_byte() {
    for seed in 0..150 {
        let rng = &mut random::rng(seed);
        let network = random_network(rng);
        for (format, text) in [(Anml, anml(&network)), (Mnrl, mnrl(&network))] {
            let document = powerset_io::read(text.as_bytes(), "pipe", &ReadOptions::new()).unwrap();
            assert_eq!(document.format(), format);
            let nfa = document.into_nfa().unwrap();
            for length in 0..24 {
                let word: Vec<u8> = (0..length / 4).map(|_| *BYTES.choose(rng).unwrap()).collect();
                let codes = Vec::from_iter(simulate(&network, &word).into_iter().map(LabelId::new));
                let expected = Some(codes).filter(|codes| !codes.is_empty());
                assert_eq!(nfa.match_labels(&word[..]), expected, "{word:?} in\n{text}");
            }
        }
    }
}

fn matcher(attributes: &str, children: &str) -> String {
    format!("<state-transition-element {attributes}>{children}</state-transition-element>\n")
}

fn matching(set: &str) -> String {
    let attributes = format!("id='e' start='start-of-data' symbol-set='{set}'");
    wrapped(&matcher(&attributes, "<report-on-match/>"))
}

fn members(nfa: &Nfa) -> Vec<u8> {
    (0..=255).filter(|&byte| nfa.matches([byte])).collect()
}

#[test]
fn sets_of_bytes_are_read_as_simulators_agree_on_them() {
    for (set, expected) in [
        ("ba", &b"ab"[..]),
        ("[*.]", b"*."),
        ("[-a-c\\-]", b"-abc"),
        ("[a][c-d]", b"acd"),
        ("\\x00\\n\\b\\]\\^&amp;", b"\0\x08\n&]^"),
        ("[\\d\\s]", b"\t\n\x0b\x0c\r 0123456789"),
        ("[^\\x01-\\xfe]", b"\0\xff"),
        ("^\\x00-\\xFE", b"\xff"),
        ("{", b"{"),
    ] {
        assert_eq!(members(&read(Anml, &matching(set))), expected, "{set}");
    }
    assert_eq!(
        ["*", ".", "\\w"].map(|set| members(&read(Anml, &matching(set))).len()),
        [256, 255, 63]
    );
    for set in
        ["", "[]", "[a^]", "[[a]]", "[a", "a]", "[a-]", "z-a", "\\D", "{0b1}", "\\x4", "é", "[^a]b"]
    {
        assert_refused(Anml, &[(&matching(set), "2:1", "element `e`: in the set")]);
    }
}

#[test]
fn codes_that_are_no_numbers_are_the_names_of_labels() {
    let element = |id: &str, code: &str| {
        let attributes = format!("id='{id}' symbol-set='{id}' start='all-input'");
        matcher(&attributes, &format!("<report-on-match reportcode='{code}'/>"))
    };
    let elements = [("a", "worm"), ("b", "7"), ("c", "worm"), ("d", "07"), ("e", "")];
    let nfa = read(Anml, &wrapped(&elements.map(|(id, code)| element(id, code)).concat()));
    let labels =
        |word| nfa.match_labels(word).unwrap().iter().map(|it| it.as_u32()).collect::<Vec<_>>();
    assert_eq!(["a", "b", "c", "d", "e"].map(labels), [&[8][..], &[7], &[8], &[9], &[]]);
    assert_eq!(nfa.label_name(LabelId::new(8)), Some("worm"));
    // No start state is shared between the five independent parts.
    assert_eq!(nfa.start_states().len(), 5);
    assert!(!read(Anml, &matching("a")).has_labels());
}

#[test]
fn anml_names_the_element_that_it_refuses() {
    let plain = "id='e' symbol-set='a'";
    let to = |id: &str| format!("<activate-on-match element='{id}'/>");
    for (elements, place, words) in [
        ("<counter id='c' target='9'/>".to_owned(), "2:1", "`c`: a counter is not supported"),
        ("<nand id='g'/>".to_owned(), "2:1", "`g`: the gate <nand>"),
        ("<macro-reference id='m'/>".to_owned(), "2:1", "`m`: a <macro-reference>"),
        (matcher(&format!("{plain} latch='true'"), ""), "2:1", "`e`: a latch"),
        (matcher(&format!("{plain} start='soon'"), ""), "2:1", "`start` is `soon`"),
        (matcher(&format!("{plain} high-only-on-eod='true'"), &to("e")), "2:1", "end-of-data"),
        (matcher(plain, &to("f")), "2:49", "its target `f` does not exist"),
        (matcher(plain, "<layout/>"), "2:49", "found <layout>"),
        (matcher(plain, "").repeat(2), "3:1", "the same id"),
        (matcher("id='e'", ""), "2:1", "no `symbol-set`"),
    ] {
        assert_refused(Anml, &[(&wrapped(&elements), place, words)]);
    }
    let cut_short = "<anml><automata-network>";
    assert_refused(
        Anml,
        &[(cut_short, "1:25", "cut short"), ("<!DOCTYPE a []><a/>", "1:1", "DOCTYPE")],
    );
    read_warned(Anml, &matching("a").replace("id='e'", "id='e' fold='true'"), "`fold` is ignored");
    let two = format!("<anml>{}{}</anml>", matching("a"), matching("b"));
    assert_eq!(try_read(Anml, &two).unwrap().automata().len(), 2);
}

#[test]
fn mnrl_names_the_node_that_it_refuses() {
    let text = r#"{"nodes": [{
"id": "e", "type": "hState", "enable": "always", "report": true,
"outputDefs": [{"activate": [{"id": "e"}]}], "attributes": {"symbolSet": "a"}}]}"#;
    assert!(read(Mnrl, text).matches("ba"));
    for (old, new, place, words) in [
        ("hState", "upCounter", "2:8", "`e`: a counter"),
        ("hState", "state", "2:8", "`e`: the type `state`"),
        ("\"a\"}", "\"a\", \"latched\": true}", "2:8", "`e`: a latch"),
        ("always", "onLast", "2:8", "`onLast`"),
        ("true", "true, \"reportEnable\": \"onLast\"", "2:8", "end-of-data"),
        ("{\"id\": \"e\"}", "{\"id\": \"f\"}", "3:38", "its target `f`"),
        ("always", "soon", "2:45", "unknown variant `soon`"),
    ] {
        assert_refused(Mnrl, &[(&text.replace(old, new), place, words)]);
    }
    let gate = text.replace("hState", "boolean").replace("symbolSet\": \"a", "gateType\": \"and");
    assert_refused(Mnrl, &[(&gate, "2:8", "`e`: the gate `and`")]);
}

#[test]
fn deep_nesting_takes_no_stack() {
    let deep = |open: &str, close: &str| open.repeat(50_000) + &close.repeat(50_000);
    let xml = matching("a").replace("A test", &deep("<b>", "</b>"));
    assert!(read(Format::Anml, &xml).matches("a"));
    let json = format!(r#"{{"nodes": [{{"attributes": {{"reportId": {}}}}}]}}"#, deep("[", "]"));
    assert!(try_read(Mnrl, &json).unwrap_err().to_string().contains("missing field `id`"));
}
