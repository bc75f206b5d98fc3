//! Where JFLAP 8 keeps the parts of an automaton: each in a `<structure>` of its own type.

use roxmltree::Node;

use super::elements::{attribute, children, text};

pub(super) struct Parts<'n, 'x> {
    pub(super) machine: Node<'n, 'x>,
    pub(super) kind: &'n str,
}

impl<'n, 'x> Parts<'n, 'x> {
    /// `None` for a file of an earlier version.
    pub(super) fn find(root: Node<'n, 'x>) -> Option<Self> {
        let is_machine = |kind: &&str| !["editor_panel", "transition_graph"].contains(kind);
        attribute(root, "type")?;
        root.descendants().find_map(|machine| {
            Some(Self { machine, kind: attribute(machine, "type").filter(is_machine)? })
        })
    }

    /// The elements called `tag` in the part of this type.
    pub(super) fn of(
        &self,
        part: &'static str,
        tag: &'static str,
    ) -> impl Iterator<Item = Node<'n, 'x>> {
        let parts = children(self.machine, "structure")
            .filter(move |it| attribute(*it, "type") == Some(part));
        parts.flat_map(move |part| children(part, tag))
    }

    pub(super) fn symbols(&self) -> Vec<String> {
        self.of("input_alph", "symbol").map(|symbol| text(symbol).into_owned()).collect()
    }
}
