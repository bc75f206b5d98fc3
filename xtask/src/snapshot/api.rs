//! The public API, read from rustdoc's pages.
//!
//! Unlike the source, they resolve re-exports, macros and derives, and leave hidden items out.
//! Unlike rustdoc's JSON, they need no nightly compiler.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::packages::Package;
use crate::workspace;

pub type Promises = BTreeSet<String>;

/// The compiler has more auto traits, which come and go with its versions.
const STABLE_AUTO_TRAITS: [&str; 4] = [" Send ", " Sync ", " Unpin ", " UnwindSafe "];

/// The promises of each library, by its name.
pub fn list(packages: &[Package]) -> Result<Vec<(&str, Promises)>> {
    let libraries: Vec<&Package> = packages.iter().filter(|package| package.is_library()).collect();
    let mut cargo = workspace::cargo();
    cargo.args(["doc", "--quiet", "--no-deps", "--all-features"]);
    workspace::run(cargo.args(libraries.iter().flat_map(|library| ["-p", &library.name])))?;
    libraries.into_iter().map(|library| Ok((library.name.as_str(), of_library(library)?))).collect()
}

fn of_library(library: &Package) -> Result<Promises> {
    let folder = workspace::target().join("doc").join(library.name.replace('-', "_"));
    let mut promises = of_items(&folder)?;
    ensure!(!promises.is_empty(), "found no items in {}", folder.display());
    let index = workspace::read(&folder.join("index.html"))?;
    promises
        .extend(between(&index, "id=\"reexport.", "\"").map(|name| format!("re-export {name}")));
    promises.extend(library.features.keys().map(|name| format!("feature {name}")));
    let defaults = library.features.get("default").into_iter().flatten();
    promises.extend(defaults.map(|name| format!("feature {name} is on by default")));
    Ok(promises)
}

fn of_items(folder: &Path) -> Result<Promises> {
    let mut promises = Promises::new();
    let all = workspace::read(&folder.join("all.html"))?;
    let lists = between(&all, "<ul class=\"all-items\">", "</ul>");
    for link in lists.flat_map(|list| between(list, "<a href=\"", "</a>")) {
        let Some((page, item)) = link.split_once("\">") else { continue };
        let lines = of_page(&workspace::read(&folder.join(page))?);
        ensure!(!lines.is_empty(), "found no declaration in {page}");
        // Rustdoc spells `Self` out in a type that has moved to another crate and is re-exported.
        let own_type = format!("-> {item}");
        promises.extend(lines.iter().map(|line| match line.strip_suffix(&own_type) {
            Some(head) => format!("{item}: {head}-> Self"),
            None => format!("{item}: {line}"),
        }));
    }
    Ok(promises)
}

fn of_page(page: &str) -> Vec<String> {
    let before = |text, marker| str::split(text, marker).next().unwrap_or_default();
    let page = before(page, "id=\"blanket-implementations\"");
    let (own, automatic) =
        page.split_once("id=\"synthetic-implementations\"").unwrap_or((page, ""));
    let headers = |part, level| {
        between(part, &format!("<{level} class=\"code-header\">"), &format!("</{level}>"))
            .map(plain_text)
            .collect::<Vec<_>>()
    };

    // Variants have headers of their own, so that a new one changes no other line.
    let mut lines: Vec<String> = (between(own, "<pre class=\"rust item-decl\">", "</pre>")
        .map(plain_text))
    .map(|line| match line.split_once(" {") {
        Some((head, _)) if head.contains("pub enum ") => head.to_owned(),
        _ => line,
    })
    .collect();
    let is_inherent = |line: &str| line.starts_with("impl") && !line.contains(" for ");
    let is_promise = |line: &String| !is_inherent(line) && !line.contains(" StructuralPartialEq ");
    lines.extend(headers(own, "h3").into_iter().filter(is_promise));
    // The methods of a trait are its own affair, but the types that it is given are ours.
    let members = headers(before(own, "id=\"deref-methods"), "h4").into_iter();
    lines.extend(members.filter(|line| line.starts_with("pub ") || line.starts_with("type ")));
    let is_stable = |line: &String| STABLE_AUTO_TRAITS.iter().any(|name| line.contains(name));
    lines.extend(headers(automatic, "h3").into_iter().filter(is_stable));
    lines
}

/// Each stretch of `text` from an `open` to the next `close`.
fn between<'a>(text: &'a str, open: &str, close: &str) -> impl Iterator<Item = &'a str> {
    text.split(open).skip(1).filter_map(move |rest| Some(rest.split_once(close)?.0))
}

/// The code in some HTML, on one line however rustdoc has wrapped it.
fn plain_text(html: &str) -> String {
    let html = html.replace("<div", " <div").replace("</div>", " ");
    let text: String =
        html.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text)).collect();
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let replacements = [
        (" ⓘ", ""),
        ("( ", "("),
        (", )", ")"),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&#39;", "'"),
        ("&quot;", "\""),
        ("&amp;", "&"),
    ];
    replacements.iter().fold(line, |line, (from, to)| line.replace(from, to))
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    #[test]
    fn rustdoc_pages_give_the_public_items_only() {
        let folder = tempfile::tempdir().unwrap();
        let source = "
            mod private {
                #[derive(Clone)] pub struct Shown(std::rc::Rc<u8>);
                impl Shown {
                    pub fn method(&self, first_parameter_with_a_long_name: &str, second_one_with_a_long_name: Option<u8>) {}
                    #[doc(hidden)] pub fn hidden() {}
                }
                pub struct Unreachable;
            }
            pub use private::Shown;
            #[non_exhaustive] pub enum Choice { One(u8) }";
        workspace::write(&folder.path().join("sample.rs"), source).unwrap();
        let mut rustdoc = Command::new("rustdoc");
        workspace::output(rustdoc.args(["--edition=2024", "sample.rs"]).current_dir(&folder))
            .unwrap();

        let promises = of_items(&folder.path().join("doc/sample")).unwrap();
        for promise in [
            "Choice: #[non_exhaustive] pub enum Choice",
            "Choice: One(u8)",
            "Choice: impl Send for Choice",
            "Shown: impl Clone for Shown",
            "Shown: pub fn method(&self, first_parameter_with_a_long_name: &str, second_one_with_a_long_name: Option<u8>)",
        ] {
            assert!(promises.contains(promise), "{promise} is not in {promises:#?}");
        }
        for absent in ["hidden", "Unreachable", "Send for Shown", "Borrow"] {
            assert!(!promises.iter().any(|promise| promise.contains(absent)), "{promises:#?}");
        }
    }
}
