//! The options and the checks that hold for every format.

use powerset_io::{Document, Error, Format, ReadOptions};

use crate::support::{formats, nfa, same_language, summary, write};

fn read(text: &str, options: ReadOptions) -> Result<Document, Error> {
    powerset_io::read(text.as_bytes(), "in", &options)
}

#[test]
fn start_accept_and_epsilon_override_what_any_format_says() {
    let original = nfa("%Initial 0\n%Final 1\n0 a 1\n1 b 2\n2 t 0");
    let expected = nfa("%Initial 1\n%Final 0 2\n0 a 1\n1 b 2\n2 ε 0");
    for format in formats() {
        let Ok(text) = crate::support::try_write(format, &original, &Default::default()) else {
            continue;
        };
        let options = ReadOptions::new().format(format).strict(true);
        let document = read(&text, options.start("1").accept("0").accept("2").epsilon("t"));
        let copy = document.unwrap_or_else(|error| panic!("{format}: {error}")).into_nfa().unwrap();
        assert!(same_language(&copy, &expected), "{format}: {}", summary(&copy));
    }
}

#[test]
fn a_state_that_does_not_exist_is_an_error() {
    let error = read("@NFA\np a q\n", ReadOptions::new().start("z")).unwrap_err().to_string();
    assert!(error.contains("--start names `z`") && error.contains("`p`, `q`"), "{error}");
    let listed = read("@NFA\np a q\n", ReadOptions::new().start("p").accept("p,q")).unwrap();
    assert_eq!(summary(&listed.automata()[0]), "p | p q | p-a-q");
}

#[test]
fn an_input_that_can_accept_nothing_is_never_silent() {
    for (section, lack) in
        [("%Initial p\np a p", "no accepting"), ("%Final p\np a p", "no start"), ("", "no states")]
    {
        for format in [Format::Mata, Format::Json, Format::Table, Format::Csv, Format::Dot] {
            let (text, options) = (write(format, &nfa(section)), ReadOptions::new().format(format));
            let document = read(&text, options.clone()).unwrap();
            let [warning] = document.warnings() else { panic!("{format}: {document:?}") };
            assert!(warning.to_string().contains(lack), "{format}: {warning}");
            let error = read(&text, options.strict(true)).unwrap_err().to_string();
            assert!(error.contains(lack) && error.contains("--strict"), "{format}: {error}");
        }
    }
}
