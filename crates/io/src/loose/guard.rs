//! Edge texts that are Boolean formulas, such as `a & ~b`. A symbol is then an assignment.

use powerset_core::AlphabetKind;
use powerset_core::raw::is_predicate;

/// The formulas of a file, in the syntax of core.
pub(super) struct Guards {
    /// `None` for a text that is no formula.
    pub(super) formulas: Vec<Option<String>>,
    /// Whether they could hardly be anything else.
    pub(super) are_evident: bool,
}

/// `None` unless some text negates or conjoins variables. A bar alone makes only a list.
pub(super) fn find<'t>(texts: impl Iterator<Item = &'t str> + Clone) -> Option<Guards> {
    let has_operator =
        |text: &str| text.contains(['&', '∧', '!', '~', '¬']) || text.contains(" and ");
    let mut telling =
        texts.clone().filter(|text| has_operator(text)).filter_map(formula).peekable();
    telling.peek()?;
    let telling: Vec<String> = telling.filter(|it| it.split(' ').any(is_variable)).collect();
    let formulas: Vec<Option<String>> = texts.clone().map(formula).collect();
    let has = |sign: &str| formulas.iter().flatten().any(|formula| formula.contains(sign));
    let is_spaced = texts.clone().any(|it| [" & ", "&&", "∧"].iter().any(|and| it.contains(and)));
    let are_evident = is_spaced || (has("!") && (has("&") || has("\\true")));
    let are_all = formulas.iter().all(Option::is_some);
    (!telling.is_empty() && (are_all || is_spaced)).then_some(Guards { formulas, are_evident })
}

fn formula(text: &str) -> Option<String> {
    let (mut rest, mut tokens) = (text.trim(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let length = match rest.find(|c: char| !c.is_alphanumeric() && c != '_') {
            Some(0) if rest.starts_with("&&") || rest.starts_with("||") => 2,
            Some(0) => first.len_utf8(),
            end => end.unwrap_or(rest.len()),
        };
        let token = &rest[..length];
        tokens.push(match token.to_ascii_lowercase().as_str() {
            "&" | "&&" | "∧" | "and" => "&",
            "|" | "||" | "∨" | "or" => "|",
            "!" | "~" | "¬" | "not" => "!",
            "1" | "⊤" | "true" => "\\true",
            "0" | "⊥" | "false" => "\\false",
            "(" | ")" => token,
            _ => Some(token).filter(|token| is_variable(token))?,
        });
        rest = rest[length..].trim_start();
    }
    Some(tokens.join(" ")).filter(|formula| is_predicate(formula, AlphabetKind::Bits))
}

fn is_variable(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}
