//! Pictures, which Graphviz's `dot` program draws from DOT.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use crate::error::{Error, Result};

/// DOT has a line for each node and edge. Nobody could read a picture of more.
const MOST_LINES: usize = 1000;
/// Laying a tangle of more lines out in layers takes Graphviz minutes; with springs, a second.
const MOST_LAYERED_LINES: usize = 200;
const SPRING_LAYOUT: [&str; 3] = ["-Kneato", "-Goverlap=false", "-Gsep=+16"];

/// What a graph looks like, which decides how it can be laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Each node has one way in.
    Tree,
    /// Any other graph.
    Tangle,
}

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picture {
    /// Vector graphics for the web.
    Svg,
    /// Pixels.
    Png,
    /// Vector graphics for print.
    Pdf,
}

impl Picture {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        [Self::Svg, Self::Png, Self::Pdf]
            .into_iter()
            .find(|it| it.name().eq_ignore_ascii_case(name))
    }

    /// The kind that the extension names.
    pub fn from_path(path: &Path) -> Option<Self> {
        Self::from_name(path.extension()?.to_str()?)
    }

    /// Also its extension.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pdf => "pdf",
        }
    }

    /// The picture of the graph that `write_dot` writes.
    pub fn draw(
        self,
        shape: Shape,
        write_dot: impl FnOnce(&mut dyn Write) -> std::result::Result<(), powerset_io::Error>,
    ) -> Result<Vec<u8>> {
        let mut graph = SmallGraph::default();
        match write_dot(&mut graph) {
            Err(_) if graph.lines > MOST_LINES => {
                let message = format!("too large to draw: over {MOST_LINES} states and edges");
                Err(Error::new(message)
                    .with_hint("write a .dot file instead, for Graphviz's `sfdp`"))
            }
            Err(error) => Err(error.into()),
            Ok(()) => self.run_graphviz(&graph, shape),
        }
    }

    fn run_graphviz(self, graph: &SmallGraph, shape: Shape) -> Result<Vec<u8>> {
        let mut dot = Command::new("dot");
        dot.arg(format!("-T{}", self.name()));
        if shape == Shape::Tangle && graph.lines > MOST_LAYERED_LINES {
            dot.args(SPRING_LAYOUT);
        }
        let started =
            dot.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = started.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                Error::new("pictures need Graphviz, and its `dot` program is not on the PATH")
                    .with_hint("install Graphviz, or write a .dot file instead")
            }
            _ => Error::io("start Graphviz's `dot`", error),
        })?;
        let stdin = child.stdin.take();
        let output = thread::scope(|scope| {
            // If `dot` stops reading, its exit status says why.
            scope.spawn(|| {
                stdin
                    .map(|mut stdin| stdin.write_all(with_visible_controls(&graph.text).as_bytes()))
            });
            child.wait_with_output()
        });
        let output = output.map_err(|error| Error::io("read from Graphviz's `dot`", error))?;
        if output.status.success() && !output.stdout.is_empty() {
            return Ok(output.stdout);
        }
        let complaint = String::from_utf8_lossy(&output.stderr);
        let message = format!("Graphviz drew nothing ({}): {}", output.status, complaint.trim());
        Err(Error::new(message).with_hint("write a .dot file instead"))
    }
}

/// Spells out the characters that no font shows and that XML forbids, since Graphviz would copy
/// them into an SVG. Our DOT holds a control character as `&#27;`, and has no other such reference.
fn with_visible_controls(dot: &[u8]) -> String {
    let spelled = |code: u32| format!(r"\\u{{{code:x}}}");
    let dot = String::from_utf8_lossy(dot);
    let dot = dot.replace('\u{fffe}', &spelled(0xfffe)).replace('\u{ffff}', &spelled(0xffff));
    let mut pieces = dot.split("&#");
    let head = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(head, |text, piece| {
        let reference =
            piece.split_once(';').and_then(|(code, rest)| Some((code.parse().ok()?, rest)));
        match reference.filter(|&(code, _)| char::from_u32(code).is_some_and(char::is_control)) {
            Some((code, rest)) => text + &spelled(code) + rest,
            None => text + "&#" + piece,
        }
    })
}

/// Takes DOT until there is too much of it to draw.
#[derive(Default)]
struct SmallGraph {
    text: Vec<u8>,
    lines: usize,
}

impl Write for SmallGraph {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lines += bytes.iter().filter(|&&byte| byte == b'\n').count();
        if self.lines > MOST_LINES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
