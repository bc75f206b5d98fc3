//! Telling formats apart, and automata from other files.

use powerset_io::{Format, ReadOptions, WriteOptions};

use crate::support::{formats, nfa, try_read, try_write, write};

fn detected(name: &str, text: &str) -> Option<Format> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    let read = match powerset_io::read_path(&path, &ReadOptions::new()) {
        Err(error) if error.is_not_an_automaton() => None,
        document => Some(document.unwrap().format()),
    };
    assert_eq!(powerset_io::detect_path(&path).unwrap(), read, "{name}: {text}");
    read
}

#[test]
fn content_beats_a_wrong_extension() {
    let nfa = nfa("%Initial p\n%Final q\np a q\nq b p");
    for format in formats() {
        for name in ["x", "x.txt", "x.ba", "x.json", "x.att.gz", "x.tmb", "x.tex"] {
            assert_eq!(detected(name, &write(format, &nfa)), Some(format), "{name}");
        }
    }
}

#[test]
fn the_extension_settles_a_doubt() {
    let text = "@NFA\n%Initial p\n%Final p\n";
    assert_eq!(detected("x.MATA", text), Some(Format::Mata));
    assert_eq!(detected("x", text), Some(Format::Vtf));
}

#[test]
fn other_files_are_not_automata() {
    for (name, text) in [
        ("README.md", "# Results\n\nEach NFA, p -> q,\nis explained below.\n"),
        ("results.tsv", "file\tstates\nx.mata\t12\n"),
        ("numbers.txt", "1 2 3\n4 5 6\n"),
        ("count.txt", "42\n"),
        ("package.json", "{\"name\": \"x\", \"version\": 1}"),
        ("report.jsonl", "{\"input\": \"a\"}\n{\"input\": \"b\"}\n"),
        ("run.bat", "@echo off\n"),
        ("picture.png", "\u{89}PNG\r\n\x1a\n\0\0\0\r"),
        ("empty", ""),
    ] {
        assert_eq!(detected(name, text), None, "{name}");
    }
}

#[test]
fn a_broken_automaton_is_still_one() {
    let error = powerset_io::read(&b"@NFA\np a\n"[..], "x.txt", &ReadOptions::new()).unwrap_err();
    assert!(!error.is_not_an_automaton());
}

#[test]
fn a_format_that_goes_one_way_refuses_the_other() {
    for &format in Format::ALL {
        if !format.is_readable() {
            let message = try_read(format, "x").unwrap_err().to_string();
            assert!(message.contains("can be written but not read; use one of"), "{message}");
        }
        if !format.is_writable() {
            let refusal = try_write(format, &nfa(""), &WriteOptions::new()).unwrap_err();
            assert!(refusal.to_string().contains("can be read but not written"), "{refusal}");
        }
    }
}

#[test]
fn names_and_extensions_lead_back_to_their_format() {
    for &format in Format::ALL {
        assert_eq!(format.to_string().parse::<Format>().unwrap(), format);
        let named = Format::from_path(format!("a.b/c.{}.zst", format.extension()));
        assert_eq!(named, Some(format).filter(|format| format.extension() != "txt"));
    }
    assert_eq!(Format::from_path("mata.gz"), None);
    assert!("xml".parse::<Format>().unwrap_err().to_string().contains("mata, "));
}
