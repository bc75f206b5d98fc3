//! The formats by name: what users call each, and which extensions stand for it.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::{Compression, Error};

macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident: $name:literal, $extensions:expr;)*) => {
        /// A file format. Reading or writing one needs its Cargo feature; all are on by default.
        ///
        /// ```
        /// use powerset_io::Format;
        ///
        /// assert_eq!(Format::from_path("model.tmb.gz"), Some(Format::Timbuk));
        /// assert_eq!("timbuk".parse::<Format>()?, Format::Timbuk);
        /// # Ok::<(), powerset_io::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format, whether or not its feature is on.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that [`FromStr`] takes and [`Display`](fmt::Display) shows.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            fn extensions(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &$extensions,)*
                }
            }
        }
    };
}

// Of two formats that a text looks equally like, detection takes the earlier.
formats! {
    /// The `@NFA` sections of VATA, the forerunner of [`Mata`](Self::Mata).
    Vtf: "vtf", ["vtf"];
    /// The format of the Mata library.
    Mata: "mata", ["mata"];
    /// Timbuk tree automata whose symbols take at most one argument.
    Timbuk: "timbuk", ["tmb", "timbuk"];
    /// The XML files of JFLAP.
    Jflap: "jflap", ["jff", "jflap"];
    /// Graphviz graphs.
    Dot: "dot", ["dot", "gv"];
    /// Powerset's own lossless format. The JSON of other tools is read too.
    Json: "json", ["json"];
    /// The format of RABIT, read as an automaton on finite words.
    Ba: "ba", ["ba"];
    /// The AT&T text of OpenFst, foma and HFST.
    Att: "att", ["att"];
    /// A transition table in Markdown.
    Markdown: "markdown", ["md", "markdown"];
    /// A transition table as comma-separated values.
    Csv: "csv", ["csv"];
    /// A transition table as tab-separated values.
    Tsv: "tsv", ["tsv"];
    /// A transition table as aligned text.
    Table: "table", ["table"];
    /// A transition table in LaTeX. Output only.
    Latex: "latex", ["tex"];
    /// Regexes, one a line, of which rule `i` accepts with label `i`. What is written is one
    /// pattern for the whole language.
    Rules: "rules", ["rules", "pcre", "regex"];
    /// The automata of the Walnut prover, whose symbols are tuples of digits.
    Walnut: "walnut", ["txt"];
    /// Aldebaran, the labelled transition systems of CADP and mCRL2.
    Aut: "aut", ["aut"];
    /// The XML networks of automata processors. Input only.
    Anml: "anml", ["anml"];
    /// The same networks in JSON. Input only.
    Mnrl: "mnrl", ["mnrl"];
    /// A matcher for a DFA, in C. Output only.
    C: "c", ["c"];
    /// A matcher for a DFA, in Rust. Output only.
    Rust: "rust", ["rs"];
    /// The YAML of other tools, such as automata-lib. Input only.
    Yaml: "yaml", ["yaml", "yml"];
    /// Lines of text: keyed lists, five-tuples, counted lists, and libfsm's format. Input only.
    List: "list", ["list", "fsm"];
    /// The DFAs of MONA, whose moves are decision diagrams over Boolean variables.
    Mona: "mona", ["dfa"];
}

impl Format {
    /// The format that a file's extension stands for, looking past `.gz` and `.zst`.
    /// `.txt` stands for none.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let mut path = path.as_ref();
        if Compression::from_path(path).is_some() {
            path = Path::new(path.file_stem()?);
        }
        Self::from_extension(path.extension()?.to_str()?)
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.extensions()[0]
    }

    /// Whether it can say which labels an accepting state has. Other formats drop them, and
    /// [`write_warnings`](crate::write_warnings) says so.
    pub fn holds_labels(self) -> bool {
        use Format::{C, Csv, Dot, Json, Latex, Markdown, Rust, Table, Tsv};
        matches!(self, Json | Dot | Table | Csv | Tsv | Markdown | Latex | C | Rust)
    }

    /// Whether it holds a [`WideAutomaton`](crate::WideAutomaton) as decision diagrams that share
    /// their nodes. Other formats need formulas or minterms, which can be exponentially longer.
    pub fn holds_diagrams(self) -> bool {
        matches!(self, Self::Json | Self::Mona)
    }

    /// The names of the formats that `keep` holds for, to be shown in a message.
    pub(crate) fn list(keep: impl Fn(Self) -> bool) -> String {
        let formats = Self::ALL.iter().copied().filter(|&format| keep(format));
        formats.map(Self::name).collect::<Vec<_>>().join(", ")
    }

    fn from_extension(extension: &str) -> Option<Self> {
        // Walnut's files end in `.txt`, but so does any other text.
        Self::ALL.iter().copied().filter(|&format| format != Self::Walnut).find(|format| {
            format.extensions().iter().any(|known| known.eq_ignore_ascii_case(extension))
        })
    }
}

/// Takes a name or an extension, in either case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let named = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        named.copied().or_else(|| Self::from_extension(name)).ok_or_else(|| {
            Error::new(format!("unknown format `{name}`; the formats are {}", Self::list(|_| true)))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
