//! JFLAP files: what JFLAP makes of them, and what their authors meant.

use powerset_core::Nfa;
use powerset_io::{Format, JflapLabels, ReadOptions, WriteOptions, align};

use crate::random::{self, AWKWARD};
use crate::support::{
    assert_refused, nfa, read, read_warned, same_language, summary, try_write, write,
};

const STATES: &str = "<state id=\"0\" name=\"p\"><initial/></state>\n\
                      <state id=\"1\" name=\"q\"><final/></state>";

fn file(body: &str) -> String {
    format!("<structure><type>fa</type><automaton>\n{body}\n</automaton></structure>")
}

fn with_label(label: &str) -> String {
    file(&format!(
        "{STATES}\n<transition><from>0</from><to>1</to><read>{label}</read></transition>"
    ))
}

fn read_as(labels: JflapLabels, text: &str) -> Result<Nfa, powerset_io::Error> {
    let document =
        powerset_io::read(text.as_bytes(), "in", &ReadOptions::new().jflap_labels(labels))?;
    assert_eq!(document.warnings(), []);
    document.into_nfa()
}

fn moves(nfa: &Nfa) -> String {
    summary(nfa).replace("p | q | ", "")
}

#[test]
fn a_label_is_a_word_or_a_range() {
    let cases = [
        ("", "p-ε-q"),
        (" ", "p- -q"),
        (",", "p-,-q"),
        ("&lt;", "p-<-q"),
        ("ab", "p-a-q2 q2-b-q"),
        ("a<!-- note -->b", "p-a-q2 q2-b-q"),
        ("[0-2]", "p-0-q p-1-q p-2-q"),
    ];
    for (label, expected) in cases {
        assert_eq!(moves(&read(Format::Jflap, &with_label(label))), expected);
    }
}

#[test]
fn doubtful_labels_stay_literal_with_a_warning() {
    for label in ["0,1", "a, b", "λ", "[a-zA-Z]", "x[a-c]y", "[9-0]", "[", "a "] {
        let nfa = read_warned(Format::Jflap, &with_label(label), "in:4:37: ");
        let word = label.chars().map(|it| nfa.alphabet().find(&it.to_string()).unwrap());
        assert!(nfa.accepts(word), "{label}");
        assert_eq!(nfa.transition_count(), label.chars().count() as u64, "{label}");
    }
}

#[test]
fn an_option_reads_labels_as_they_were_meant() {
    let cases = [
        ("a, b", "p-a-q p-b-q"),
        ("λ,a", "p-a-q p-ε-q"),
        ("a,,", "p-,-q p-a-q"),
        ("(,)", "p-(-q p-)-q"),
        ("[a-b,-]", "p-,-q p---q p-a-q p-b-q"),
        ("1-2", "p-1-q p-2-q"),
        (" ", "p- -q"),
    ];
    let meant = |labels, label| moves(&read_as(labels, &with_label(label)).unwrap());
    for (label, expected) in cases {
        assert_eq!(meant(JflapLabels::Lists, label), expected);
        assert_eq!(meant(JflapLabels::Tokens, label), expected);
    }
    assert_eq!(meant(JflapLabels::Lists, "ab,c"), "p-a-q2 p-c-q q2-b-q");
    assert_eq!(meant(JflapLabels::Tokens, "digit, f(x,y)"), "p-digit-q p-f(x,y)-q");
    let refusal = read_as(JflapLabels::Lists, &with_label("[^a]")).unwrap_err();
    assert!(refusal.to_string().contains("`^`"));
}

#[test]
fn version_4_has_no_automaton_element() {
    let text = format!(
        "\n<?xml version=\"1.0\"?><structure>&#13;<type>fa</type>{STATES}\
         <transition><from> 00 </from><to>1</to></transition></structure>"
    );
    assert_eq!(summary(&read(Format::Jflap, &text)), "p | q | p-ε-q");
}

#[test]
fn ids_identify_states_whatever_their_names() {
    let states = r#"<state id="4" name="x"><initial/></state><state id="5" name="x"/>
        <state id="6" name=""/><state id="7" name="ignored"><name>y</name></state>"#;
    let nfa = read(Format::Jflap, &file(states));
    assert_eq!(Vec::from_iter(nfa.states().map(|it| nfa.state_name(it))), ["x", "x_5", "q6", "y"]);
}

#[test]
fn of_several_initial_states_the_highest_id_counts() {
    let states = r#"<state id="10"><initial/></state><state id="9"><initial/></state>"#;
    assert_eq!(summary(&read_warned(Format::Jflap, &file(states), "highest id")), "q10 |  | ");
}

#[test]
fn what_jflap_refuses_is_refused() {
    let transition = |ends: &str| file(&format!("{STATES}\n<transition>{ends}</transition>"));
    let laughs =
        "<!DOCTYPE s [<!ENTITY a \"aaaa\"><!ENTITY b \"&a;&a;\">]><structure>&b;</structure>";
    assert_refused(
        Format::Jflap,
        &[
            ("<structure><type>pda</type></structure>", "1:12", "pushdown"),
            ("<structure/>", "1:1", "<type>"),
            (&file("<state id=\"0\"/>"), "1:27", "no initial state"),
            (&file("<state/>"), "2:1", "no `id`"),
            (&file(&format!("{STATES}\n<state id=\"01\"/>")), "4:1", "same `id`"),
            (&transition("<from>0</from>"), "4:1", "<to>"),
            (&transition("<from>0</from><to>2</to>"), "4:27", "id `2`"),
            (&file("<state id=\"0\"></stat>"), "2:15", "malformed XML"),
            ("<structure><type>fa</type>\n", "1:27", "cut short"),
            (laughs, "1:1", "entities are not expanded"),
        ],
    );
}

#[test]
fn deep_nesting_and_wide_ranges_do_no_harm() {
    let nested = format!("{STATES}{}{}", "<a>".repeat(50_000), "</a>".repeat(50_000));
    assert_eq!(read(Format::Jflap, &file(&nested)).state_count(), 2);
    let wide = "<transition><from>0</from><to>1</to><read>[!-&#x10ffff;]</read></transition>";
    crate::support::assert_out_of_memory(
        Format::Jflap,
        &file(&(STATES.to_owned() + &wide.repeat(100))),
    );
}

#[test]
fn names_and_single_characters_come_back_without_a_warning() {
    let is_writable = |name: &&str| !name.is_empty() && !name.contains('\u{1a}');
    let names: Vec<&str> = AWKWARD.iter().copied().filter(is_writable).collect();
    let symbols: Vec<&str> = names.iter().copied().filter(|it| it.chars().count() == 1).collect();
    for seed in 0..200 {
        let original = random::nfa(&mut random::rng(seed), &names, &symbols, true);
        let copy = read(Format::Jflap, &write(Format::Jflap, &original));
        assert!(same_language(&original, &copy), "seed {seed}");
        if original.start_states().len() == 1 {
            assert_eq!(summary(&copy), summary(&original));
        }
    }
}

#[test]
fn long_symbols_are_written_only_as_tokens() {
    let original = nfa("%Initial p\n%Final q\np digit q");
    let refusal = try_write(Format::Jflap, &original, &WriteOptions::new()).unwrap_err();
    assert!(refusal.to_string().contains("`digit`"));
    let options = WriteOptions::new().jflap_labels(JflapLabels::Tokens);
    let text = try_write(Format::Jflap, &original, &options).unwrap();
    assert_eq!(summary(&read_as(JflapLabels::Tokens, &text).unwrap()), summary(&original));
    assert!(try_write(Format::Jflap, &nfa("p a,b q"), &options).is_err());
}

#[test]
fn character_classes_become_ranges() {
    let original = read(Format::Mata, "@NFA-intervals\n%Initial p\n%Final q\np [a-fx] q");
    let text = write(Format::Jflap, &original);
    assert!(text.contains("<read>[a-f]</read>") && text.contains("<read>x</read>"), "{text}");
    let (left, right) = align(&original, &read(Format::Jflap, &text)).unwrap();
    assert!(same_language(&left, &right));
}

#[test]
fn no_two_states_are_drawn_close_together() {
    let tree = (0..300).map(|state| format!("{} a {state}\n", state / 2));
    let text =
        write(Format::Jflap, &nfa(&format!("%Initial 0 7\nx a y\n{}", String::from_iter(tree))));
    let numbers = |tag| {
        let starts = text.split(tag).skip(1);
        starts.map(|rest: &str| rest[..rest.find('<').unwrap()].parse::<f64>().unwrap())
    };
    let places: Vec<(f64, f64)> = numbers("<x>").zip(numbers("<y>")).collect();
    assert_eq!(places.len(), 303);
    for (index, (x, y)) in places.iter().enumerate() {
        assert!(places[..index].iter().all(|other| (x - other.0).hypot(y - other.1) >= 100.0));
    }
}
