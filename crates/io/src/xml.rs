//! XML for the formats that are written in it, with errors that have a place in the text.
//!
//! A document type declaration is refused, so no entity can expand or name another file.

use roxmltree::{Document, Node};

use crate::Error;
use crate::error::excerpt;
use crate::source::{Source, count_of};

/// What roxmltree takes for a node or an attribute.
const ITEM_BYTES: usize = 72;

pub(crate) fn parse<'a>(source: &Source<'a>) -> Result<Document<'a>, Error> {
    // XML allows nothing before its declaration, but editors leave blank lines there.
    let xml = source.text().trim_start();
    // A tag may have a text before it. Texts with escapes are copied, and an element that declares
    // a namespace copies the list of those around it.
    source.hold(2 * count_of(b'<', xml) + count_of(b'=', xml), ITEM_BYTES)?;
    source.hold(if xml.contains('&') || xml.contains("<![") { xml.len() } else { 0 }, 1)?;
    let namespaces = memchr::memmem::find_iter(xml.as_bytes(), "xmlns:").count();
    source.hold(namespaces * memchr::memmem::find_iter(xml.as_bytes(), "xmlns").count(), 4)?;
    let document = Document::parse(xml).map_err(|error| malformed(source, xml, &error))?;
    source.meter().budget().poll()?;
    Ok(document)
}

/// The text of an element, which is its place for a message.
pub(crate) fn span<'x>(element: Node<'_, 'x>) -> &'x str {
    &element.document().input_text()[element.range()]
}

fn malformed(source: &Source<'_>, xml: &str, error: &roxmltree::Error) -> Error {
    use roxmltree::Error::{DtdDetected, UnclosedRootNode, UnexpectedEndOfStream};
    match error {
        DtdDetected => {
            let place = &xml[xml.find("<!DOCTYPE").unwrap_or(0)..];
            source.error(place, "expected no <!DOCTYPE>, since entities are not expanded")
        }
        UnclosedRootNode | UnexpectedEndOfStream => {
            source.error(&xml[xml.trim_end().len()..], "expected more XML; the file is cut short")
        }
        _ => {
            let position = error.pos();
            let line = xml.split('\n').nth(position.row as usize - 1).unwrap_or_default();
            let column = line.char_indices().nth(position.col as usize - 1);
            let place = &line[column.map_or(line.len(), |(offset, _)| offset)..];
            let cause = error.to_string().replace(&format!(" at {position}"), "");
            source.error(place, format!("malformed XML: {}", excerpt(&cause)))
        }
    }
}
