//! The elements, attributes and text of a JFLAP file, whose names may be in any case.

use std::borrow::Cow;

use roxmltree::Node;

pub(super) fn children<'n, 'x>(
    parent: Node<'n, 'x>,
    tag: &'static str,
) -> impl Iterator<Item = Node<'n, 'x>> {
    parent.children().filter(move |child| child.tag_name().name().eq_ignore_ascii_case(tag))
}

pub(super) fn attribute<'n>(element: Node<'n, '_>, name: &str) -> Option<&'n str> {
    element.attributes().find(|found| found.name().eq_ignore_ascii_case(name)).map(|a| a.value())
}

/// The text in an element, which a comment may break into pieces.
pub(super) fn text<'n>(element: Node<'n, '_>) -> Cow<'n, str> {
    let mut pieces = element.children().filter(Node::is_text).filter_map(|piece| piece.text());
    let first = Cow::Borrowed(pieces.next().unwrap_or_default());
    pieces.fold(first, |joined, piece| joined + piece)
}
