//! The examples in docs/formats.md are what the writers write.

use powerset_core::Nfa;
use powerset_io::Format;

use crate::support::{nfa, read, same_language, write};

pub fn example(format: Format) -> String {
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/formats.md");
    let page = std::fs::read_to_string(page).unwrap();
    let (_, rest) = page.split_once(&format!("```{format}\n")).unwrap();
    rest.split_once("```").unwrap().0.to_owned()
}

fn ends_in_a() -> Nfa {
    nfa("%Initial p\n%Final q\np a p\np b p\np a q")
}

#[test]
fn each_example_is_the_same_automaton_as_its_format_writes_it() {
    use Format::{Att, Ba, Csv, Json, Markdown, Mata, Table, Timbuk, Vtf};
    for format in [Mata, Vtf, Ba, Timbuk, Att, Json, Table, Markdown, Csv] {
        assert_eq!(example(format), write(format, &ends_in_a()));
        assert!(same_language(&read(format, &example(format)), &ends_in_a()), "{format}");
    }
}

#[test]
fn the_examples_as_people_write_them_are_that_automaton_too() {
    for format in [Format::Jflap, Format::Dot, Format::Yaml, Format::List] {
        assert_eq!(read(format, &example(format)), ends_in_a(), "{format}");
    }
}

#[test]
fn the_other_examples_accept_what_the_page_says() {
    let [walnut, aut, anml] =
        [Format::Walnut, Format::Aut, Format::Anml].map(|it| read(it, &example(it)));
    assert!(walnut.matches(["0_-1", "1_1"]) && !walnut.matches(["0_-1"]));
    assert!(aut.matches(["send(d, true)", "ack"]) && !aut.matches(["ack"]));
    assert_eq!(write(Format::Aut, &aut), example(Format::Aut));
    assert_eq!(anml.match_labels("up 15%"), Some(vec![powerset_core::LabelId::new(7)]));
}
