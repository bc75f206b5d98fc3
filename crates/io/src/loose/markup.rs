//! What text shows once its Markdown, HTML and TeX are set: `$q_2^*$` is `q_2*`.

use std::borrow::Cow;

/// The names of signs, as TeX commands and as HTML entities.
const SIGNS: &str = "delta δ Delta Δ Sigma Σ varepsilon ε epsilon ε epsi ε lambda λ Lambda Λ \
    emptyset ∅ varnothing ∅ empty ∅ phi φ varphi φ Phi Φ Oslash Ø oslash ø rightarrow → to → rarr → \
    longrightarrow → Rightarrow ⇒ rArr ⇒ mapsto ↦ leftarrow ← gets ← larr ← leftrightarrow ↔ harr ↔ \
    ast * star * lowast * bigstar ★ starf ★ checkmark ✓ check ✓ lbrace { rbrace } cup ∪ mid | \
    setminus ∖ dots … ldots … hellip … ndash – mdash — lt < gt > amp & quot \" apos '";
/// TeX commands that only choose a font or a size, or leave a gap.
const STYLES: &str =
    "text textbf textit texttt mathbf mathrm mathit mathtt mathsf boldsymbol left right quad";
const TAGS: &str = "sub sup b i u em strong code span center tt kbd ins font";

/// The text without escapes, emphasis, code marks, tags and dollar signs.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(['\\', '*', '`', '$', '&', '<']) && !text.starts_with('_') {
        return text.into();
    }
    let is_word =
        |inside: &&str| inside.starts_with(char::is_alphanumeric) && !inside.contains('*');
    let emphasised = |mark| text.strip_prefix(mark)?.strip_suffix(mark).filter(is_word);
    let mut rest = ["*", "__", "_"].into_iter().find_map(emphasised).unwrap_or(text);
    let mut paired: Vec<&str> = ["**", "`", "$"].into();
    paired.retain(|mark| text.matches(mark).count() > 1);
    // For each open brace, whether it only groups the argument of a command.
    let (mut shown, mut groups, mut in_math) = (String::new(), Vec::new(), false);
    while let Some(next) = rest.chars().next() {
        if let Some(mark) = paired.iter().find(|&mark| rest.starts_with(mark)) {
            in_math ^= *mark == "$";
            rest = &rest[mark.len()..];
            continue;
        }
        rest = &rest[next.len_utf8()..];
        match next {
            '\\' => backslash(&mut rest, in_math, &mut shown, &mut groups),
            '&' => shown.push(entity(&mut rest).unwrap_or('&')),
            '<' => shown.push_str(tag(&mut rest).unwrap_or("<")),
            '^' if in_math => open_group(&mut rest, &mut groups),
            '{' => {
                groups.push(false);
                shown.push('{');
            }
            '}' if groups.pop() == Some(true) => {}
            _ => shown.push(next),
        }
    }
    if shown == text { text.into() } else { shown.trim().to_owned().into() }
}

fn backslash(rest: &mut &str, in_math: bool, shown: &mut String, groups: &mut Vec<bool>) {
    let (name, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_alphabetic).count());
    if let Some(sign) = sign_called(name) {
        shown.push(sign);
        *rest = after;
    } else if STYLES.split(' ').any(|style| style == name) {
        *rest = after;
        open_group(rest, groups);
    } else if in_math && rest.starts_with([',', ';', ' ', '!']) {
        shown.push(' ');
        *rest = &rest[1..];
    } else if in_math && (rest.starts_with("\\{") || rest.starts_with("\\}")) {
        // GitHub needs the backslash of a brace doubled.
    } else if rest.starts_with(|c: char| c.is_ascii_punctuation()) {
        shown.push_str(&rest[..1]);
        *rest = &rest[1..];
    } else {
        shown.push('\\');
    }
}

fn open_group(rest: &mut &str, groups: &mut Vec<bool>) {
    if let Some(after) = rest.strip_prefix('{') {
        groups.push(true);
        *rest = after;
    }
}

fn sign_called(name: &str) -> Option<char> {
    let mut words = SIGNS.split(' ');
    std::iter::from_fn(|| words.next().zip(words.next())).find(|it| it.0 == name)?.1.parse().ok()
}

/// Takes the rest of an entity such as `&lt;` or `&#949;`.
pub(crate) fn entity(rest: &mut &str) -> Option<char> {
    let end = rest.bytes().take(12).position(|byte| byte == b';')?;
    let character = match rest[..end].strip_prefix('#') {
        Some(number) => {
            let (digits, radix) =
                number.strip_prefix(['x', 'X']).map_or((number, 10), |hex| (hex, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)?
        }
        None if &rest[..end] == "nbsp" => ' ',
        None => sign_called(&rest[..end])?,
    };
    *rest = &rest[end + 1..];
    Some(character)
}

/// Takes the rest of a tag that only styles text, and returns what it shows.
fn tag(rest: &mut &str) -> Option<&'static str> {
    let end = rest.bytes().take(100).position(|byte| byte == b'>')?;
    let name = rest[..end].trim_matches('/').split(' ').next()?.to_ascii_lowercase();
    let is_style = TAGS.split(' ').any(|known| known == name);
    // `<b>` by itself may be a symbol or a state.
    let is_paired = rest.starts_with('/') || rest.bytes().take(200).any(|byte| byte == b'/');
    let shown = if name == "br" { " " } else { (is_style && is_paired).then_some("")? };
    *rest = &rest[end + 1..];
    Some(shown)
}
