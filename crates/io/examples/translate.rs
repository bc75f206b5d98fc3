//! Translates a file from any format to the one that the second path's extension stands for.
//!
//! ```sh
//! cargo run -p powerset-io --example translate -- model.mata model.att.gz
//! ```
//!
//! Without arguments, it prints a small automaton in three formats.

use std::env;
use std::error::Error;
use std::io::stdout;

use powerset_io::{Format, ReadOptions, WriteOptions};

const ENDS_IN_A: &str = "@NFA-explicit\n%Initial p\n%Final q\np a p\np b p\np a q\n";

fn main() -> Result<(), Box<dyn Error>> {
    translate(&Vec::from_iter(env::args().skip(1)))
}

fn translate(arguments: &[String]) -> Result<(), Box<dyn Error>> {
    let (reading, writing) = (ReadOptions::new(), WriteOptions::new());
    match arguments {
        [] => {
            let nfa = powerset_io::read(ENDS_IN_A.as_bytes(), "example", &reading)?.into_nfa()?;
            for format in [Format::Table, Format::Ba, Format::Att] {
                println!("\n{format}:");
                powerset_io::write(stdout(), &nfa, format, &writing)?;
            }
        }
        [input, output] => {
            // The content tells the format, the compression and the character encoding.
            let document = powerset_io::read_path(input, &reading)?;
            let format = Format::from_path(output).ok_or("the extension names no format")?;
            let losses = |nfa| powerset_io::write_warnings(nfa, format, &writing);
            let losses: Vec<_> = document.automata().iter().flat_map(losses).collect();
            for warning in document.warnings().iter().chain(&losses) {
                eprintln!("warning: {warning}");
            }
            powerset_io::write_all_path(output, document.automata(), &writing)?;
        }
        _ => return Err("usage: translate [INPUT OUTPUT]".into()),
    }
    Ok(())
}

#[test]
fn a_file_is_translated() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["in.mata", "out.ba"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&paths[0], ENDS_IN_A).unwrap();
    translate(&paths).unwrap();
    assert_eq!(std::fs::read_to_string(&paths[1]).unwrap(), "p\na,p->p\na,p->q\nb,p->p\nq\n");
    translate(&[]).unwrap();
}
