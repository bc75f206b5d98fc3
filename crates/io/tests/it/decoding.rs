//! Files as people save them.

use powerset_io::{Document, Error, ReadOptions};

use crate::support::{formats, nfa, same_language, summary, write};

fn read_bytes(bytes: &[u8]) -> Result<Document, Error> {
    powerset_io::read(bytes, "in", &ReadOptions::new())
}

#[test]
fn every_format_reads_the_same_however_it_was_saved() {
    let original = nfa("%Initial début\n%Final fin\ndébut é fin\nfin € début");
    for format in formats() {
        let text = write(format, &original);
        let clean = read_bytes(text.as_bytes()).unwrap().into_nfa().unwrap();
        assert!(same_language(&clean, &original), "{format}");
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let variants: [(&str, Vec<u8>); 10] = [
            ("UTF-8 with a mark", marked.clone().into()),
            ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16LE", utf16(&text, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&text, u16::to_be_bytes)),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("no final newline", text.trim_end().into()),
            ("blank lines", text.replace('\n', "\n\n").into()),
            ("Ctrl-Z", format!("{text}\x1a").into()),
        ];
        for (how, bytes) in variants {
            let document =
                read_bytes(&bytes).unwrap_or_else(|error| panic!("{format}, {how}: {error}"));
            assert_eq!(document.format(), format, "{how}");
            assert_eq!(document.into_nfa().unwrap(), clean, "{format}, {how}");
        }
    }
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let document = read_bytes(b"@NFA\r\n%Initial p\r\n%Final p\r\np \x80 caf\xe9\r\n").unwrap();
    assert!(document.warnings()[0].to_string().starts_with("in:4:3: this is not UTF-8"));
    assert_eq!(summary(&document.into_nfa().unwrap()), "p | p | p-€-café");
}

#[test]
fn a_greek_epsilon_in_a_legacy_code_page_is_epsilon() {
    let document = read_bytes(b"\xe4,a,\xe5\n->p,p,q\n*q,,\n").unwrap();
    assert!(document.warnings()[0].to_string().contains("Windows-1253"));
    assert_eq!(document.into_nfa().unwrap().epsilon_count(), 1);
}

#[test]
fn an_error_in_another_code_page_names_the_encoding() {
    let arrow_in_gbk = b"| | a |\n|---|---|\n| \xa1\xfa p | p |\n";
    let message = read_bytes(arrow_in_gbk).unwrap_err().to_string();
    assert!(message.contains("save the file as UTF-8"), "{message}");
}

#[test]
fn a_code_fence_around_the_whole_text_is_dropped() {
    let document = read_bytes(b"\n```csv\nstate,a\n->*p,p\n```\n").unwrap();
    assert_eq!(summary(&document.into_nfa().unwrap()), "p | p | p-a-p");
    assert_eq!(read_bytes(b"```\n@NFA\np a\n```").unwrap_err().line(), Some(3));
}

#[test]
fn joined_files_may_each_have_a_mark() {
    let text = "\u{feff}@NFA\n%Initial p\n%Final p\n".repeat(2);
    assert_eq!(read_bytes(text.as_bytes()).unwrap().automata().len(), 2);
}

#[test]
fn damaged_text_is_refused_with_its_cause() {
    let padded = [b"@NFA\n".as_slice(), &[b'\n'; 2000], b"p a q\0\0"].concat();
    for (bytes, words) in [
        (&b"@NFA\np \xc3\xa9 q\np \xe9 q"[..], "in:3:3: byte 0xe9 is not UTF-8"),
        (b"\xff\xfe@\0N\0F\0A", "UTF-16 text is damaged"),
        (b"\xff\xfe\0\0@\0\0\0", "UTF-32"),
        (b"\xd6\xfd\xb2\x7e\x06\0\0\0vector", "fstprint"),
        (&padded, "in:2002:6: expected text, found a zero byte"),
    ] {
        let message = read_bytes(bytes).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
