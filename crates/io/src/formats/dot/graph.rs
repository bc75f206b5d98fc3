//! A DOT graph, with just the attributes that say something about an automaton.

use std::borrow::Cow;

use super::lex::Token;
use crate::loose::keys::{self, Role};
use crate::loose::marks::Marks;

#[derive(Default)]
pub(super) struct DotGraph<'a> {
    pub(super) span: &'a str,
    pub(super) name: Cow<'a, str>,
    pub(super) nodes: Vec<DotNode<'a>>,
    pub(super) edges: Vec<Edge<'a>>,
    /// Each label once, so that a long default is not copied to every node or edge.
    pub(super) captions: Vec<Caption<'a>>,
    /// The attributes of the graph itself.
    pub(super) settings: Vec<(Token<'a>, Token<'a>)>,
}

impl<'a> DotGraph<'a> {
    /// The last value of one of the graph's own attributes.
    pub(super) fn setting(&self, key: &str) -> Option<Caption<'a>> {
        let (_, value) = self.settings.iter().rfind(|(name, _)| name.value == key)?;
        Some(Caption { span: value.span, text: value.shown() })
    }
}

pub(super) struct DotNode<'a> {
    pub(super) id: Cow<'a, str>,
    pub(super) look: Look,
}

pub(super) struct Edge<'a> {
    pub(super) span: &'a str,
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) look: Look,
}

/// The text on a node or an edge, which DOT calls its `label`.
pub(super) struct Caption<'a> {
    pub(super) span: &'a str,
    pub(super) text: String,
}

/// How a node or an edge is drawn. `None` leaves an attribute at its default.
#[derive(Clone, Copy, Default)]
pub(super) struct Look {
    /// An index into [`DotGraph::captions`], or no label.
    pub(super) caption: Option<Option<usize>>,
    /// The same for the text beside it, `xlabel`.
    pub(super) side_caption: Option<usize>,
    pub(super) shape: Option<NodeShape>,
    pub(super) peripheries: Option<u8>,
    pub(super) is_invisible: Option<bool>,
    pub(super) direction: Option<Direction>,
    pub(super) is_bold: Option<bool>,
    /// Some programs say in attributes or styles of their own what a state is.
    pub(super) marks: Marks,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeShape {
    Double,
    /// A dot or bare text.
    Borderless,
    Single,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Back,
    Both,
}

impl Look {
    /// Takes note of an attribute other than the label.
    pub(super) fn set(&mut self, name: &str, value: &str) {
        let value = value.to_ascii_lowercase();
        match (name, value.as_str()) {
            ("shape", "doublecircle" | "doubleoctagon") => self.shape = Some(NodeShape::Double),
            ("shape", "point" | "none" | "plain" | "plaintext") => {
                self.shape = Some(NodeShape::Borderless);
            }
            ("shape", _) => self.shape = Some(NodeShape::Single),
            ("peripheries", count) => self.peripheries = count.parse().ok(),
            ("style", styles) => {
                self.is_invisible = Some(styles.contains("invis"));
                self.is_bold = Some(styles.contains("bold"));
                self.marks.start |= styles.contains("initial");
                self.marks.accepting |= styles.contains("accepting");
            }
            ("dir", "back") => self.direction = Some(Direction::Back),
            ("dir", "both") => self.direction = Some(Direction::Both),
            ("dir", _) => self.direction = Some(Direction::Forward),
            (_, "true") => {
                self.marks.start |= keys::role(name) == Some(Role::Start);
                self.marks.accepting |= keys::role(name) == Some(Role::Accepting);
            }
            _ => {}
        }
    }

    /// These attributes, with `defaults` for those that are not set.
    pub(super) fn over(self, defaults: Self) -> Self {
        Self {
            caption: self.caption.or(defaults.caption),
            side_caption: self.side_caption.or(defaults.side_caption),
            shape: self.shape.or(defaults.shape),
            peripheries: self.peripheries.or(defaults.peripheries),
            is_invisible: self.is_invisible.or(defaults.is_invisible),
            direction: self.direction.or(defaults.direction),
            is_bold: self.is_bold.or(defaults.is_bold),
            marks: if self.marks.any() { self.marks } else { defaults.marks },
        }
    }

    pub(super) fn is_accepting(self) -> bool {
        self.marks.accepting
            || self.peripheries.map_or(self.shape == Some(NodeShape::Double), |count| count >= 2)
    }

    pub(super) fn has_no_border(self) -> bool {
        self.shape == Some(NodeShape::Borderless)
            || self.peripheries == Some(0)
            || self.is_invisible == Some(true)
    }
}
