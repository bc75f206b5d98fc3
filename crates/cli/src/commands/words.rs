//! `powerset words`: the first words of a language, their number, or a sample.

use clap::ArgGroup;
use powerset_convert::{AcceptedWord, count_words, first_words, sample_words};
use powerset_core::Nfa;
use serde::Serialize;

use crate::args::{Input, Resources};
use crate::failure::{Answer, Result};
use crate::terminal::{self, hex, json_line, numbers};

/// List, count or sample the words that are accepted
///
/// Each character, byte or number of a range is a letter, and rules read bytes. The exit status is
/// 1 if there is no word to list or to sample.
#[derive(Debug, clap::Args)]
#[command(group = ArgGroup::new("question").args(["first", "count", "sample"]))]
#[command(after_help = "Examples:
  powerset words nfa.table --first 20
  powerset words -e '[a-z]+[0-9]' --count 100
  powerset words ids.rules --sample 5 --length 40 --seed 7 --json")]
pub struct Args {
    /// List the first K words, by length and then in symbol order
    #[arg(long, value_name = "K", default_value_t = 10)]
    first: usize,

    /// Count the words of this length, exactly
    #[arg(long, value_name = "LENGTH")]
    count: Option<usize>,

    /// Draw K words of one length, each as likely as any other
    #[arg(long, value_name = "K", requires = "length")]
    sample: Option<usize>,

    /// The length of the words to draw
    #[arg(long, value_name = "L", requires = "sample")]
    length: Option<usize>,

    /// The same seed draws the same words
    #[arg(long, value_name = "S", default_value_t = 0, requires = "sample")]
    seed: u64,

    /// Print each word's bytes in hexadecimal, as `run --hex` reads them
    #[arg(long, conflicts_with_all = ["count", "json"])]
    hex: bool,

    /// Print a line of JSON for each word, with word, hex and labels; or for the count
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    resources: Resources,
}

#[derive(Serialize)]
struct JsonWord {
    word: String,
    hex: String,
    labels: Vec<u32>,
}

pub fn run(args: Args) -> Result<Answer> {
    let session = args.resources.start()?;
    let (nfa, _) = args.input.read_one(&session)?;
    if let Some(length) = args.count {
        let count = session.compute("counting", |config| count_words(&nfa, length, config))?;
        // As a string, because many readers of JSON round large numbers.
        terminal::print(match args.json {
            true => format!("{{\"length\":{length},\"count\":\"{count}\"}}\n"),
            false => format!("{count}\n"),
        })?;
        return Ok(Answer::Yes);
    }
    let words = session.compute("finding words", |config| match args.sample.zip(args.length) {
        Some((count, length)) => sample_words(&nfa, length, count, args.seed, config),
        None => first_words(&nfa, args.first, config),
    })?;
    let has_none = words.is_empty() && args.sample.unwrap_or(args.first) > 0;
    if has_none {
        let length = args.length.map(|length| format!(" of length {length}"));
        terminal::note(format_args!("no word{} is accepted", length.unwrap_or_default()));
    }
    for words in words.chunks(4096) {
        terminal::print(String::from_iter(words.iter().map(|word| args.show(&nfa, word))))?;
    }
    Ok((!has_none).into())
}

impl Args {
    fn show(&self, nfa: &Nfa, word: &AcceptedWord) -> String {
        if self.json {
            let end = nfa.run_from(nfa.start_states().iter(), word.symbols().iter().copied());
            let labels = numbers(&nfa.labels_of_set(&end));
            json_line(&JsonWord { word: word.to_string(), hex: hex(word.as_bytes()), labels })
        } else if self.hex {
            hex(word.as_bytes()) + "\n"
        } else {
            on_one_line(&word.to_string()) + "\n"
        }
    }
}

/// Control characters become escapes, so that a line is a word and the terminal obeys none.
fn on_one_line(text: &str) -> String {
    let escaped = |piece: &str| match piece.contains(char::is_control) {
        true => piece.as_bytes().escape_ascii().to_string(),
        false => piece.to_owned(),
    };
    text.split_inclusive(|_| true).map(escaped).collect()
}
