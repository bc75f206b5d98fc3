//! Parses a pattern as its author meant it, whether it was written for PCRE or the regex crate.
//!
//! regex-syntax does the parsing. It refuses some regular PCRE spellings and reads a few others
//! differently, so one pass first respells the pattern, and names what no automaton can do.
//!
//! Groups stop capturing on the way. That leaves the capture free to stand for the one assertion
//! that regex-syntax lacks: in the result, `()` is PCRE's `\Z`.

mod class;
mod escape;
mod group;
mod respeller;

use powerset_core::{Message, Meter};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{ErrorKind, Hir, Look};

use self::respeller::Respeller;
use super::limits::{MAX_COUNT, MAX_DEPTH};
use super::remark::{Fault, Remark};
use super::rule::{Flags, Pattern};

/// A group may hold a repetition of an alternation of a sequence, and regex-syntax counts each.
const MAX_SYNTAX_DEPTH: u32 = 4 * MAX_DEPTH as u32 + 10;
/// What a byte of a pattern may take as it is respelled, and then if it is parsed as a plain letter.
const BYTES_PER_LETTER: usize = 128;
/// What any other byte may take in the two trees of regex-syntax and on its stacks.
pub(super) const BYTES_PER_NODE: usize = 512;
/// What the ranges of a Unicode class may take as it is negated, or folded to ignore case.
const BYTES_PER_CLASS: usize = 32 << 10;
const BYTES_PER_FOLDED_CLASS: usize = 96 << 10;

/// Whether the pattern stands for its own bytes, so that a list of words need not be parsed.
pub(super) fn is_literal(pattern: &str, flags: Flags) -> bool {
    let is_special =
        |byte| matches!(byte, b'\\' | b'.' | b'('..=b'+' | b'?' | b'[' | b'{' | b'|' | b'^' | b'$');
    !(flags.ignores_case || flags.extended || flags.anchored || pattern.bytes().any(is_special))
}

/// `meter` is charged for the result. Remarks are about places in the text of the pattern's rule.
pub(super) fn parse(
    pattern: &Pattern<'_>,
    doubts: &mut Vec<Remark>,
    meter: &Meter<'_>,
) -> Result<Hir, Fault> {
    let Pattern { text, offset, flags } = *pattern;
    let in_rule = |remark: Remark| Remark { offset: offset + remark.offset, ..remark };
    meter.hold(BYTES_PER_LETTER * text.len())?;
    let mut respeller = Respeller::new(text, flags);
    respeller.respell().map_err(in_rule)?;
    doubts.extend(respeller.doubts.drain(..).map(in_rule));
    meter.hold(respeller.parse_cost())?;
    let mut parser = ParserBuilder::new()
        .utf8(false)
        .nest_limit(MAX_SYNTAX_DEPTH)
        .unicode(flags.unicode)
        .case_insensitive(flags.ignores_case)
        .dot_matches_new_line(flags.dot_matches_newline)
        .multi_line(flags.multi_line)
        .build();
    let hir = parser.parse(&respeller.out).map_err(|error| {
        let (offset, message) = describe(&error);
        in_rule(Remark::new(respeller.original_offset(offset), message))
    })?;
    Ok(if flags.anchored { Hir::concat(vec![Hir::look(Look::Start), hir]) } else { hir })
}

fn describe(error: &regex_syntax::Error) -> (usize, Message) {
    match error {
        regex_syntax::Error::Parse(error) => {
            (error.span().start.offset, Message::plain(error.kind()))
        }
        regex_syntax::Error::Translate(error) => {
            let message = match error.kind() {
                ErrorKind::UnicodeNotAllowed => Message::template(
                    "this class needs Unicode, which {bytes} or (?-u) has turned off",
                ),
                kind => Message::plain(kind),
            };
            (error.span().start.offset, message)
        }
        other => (0, Message::plain(other)),
    }
}

impl Respeller<'_> {
    /// A bound on what regex-syntax allocates for `out`, as it cannot be charged while it works.
    fn parse_cost(&self) -> usize {
        if self.may_fold_case {
            let classes = self.unicode_class_count + self.unicode_bracket_count;
            return BYTES_PER_NODE * self.out.len() + BYTES_PER_FOLDED_CLASS * classes;
        }
        let signs = self.out.bytes().filter(|byte| !byte.is_ascii_alphanumeric()).count();
        BYTES_PER_NODE * (signs + self.bracketed_bytes) + BYTES_PER_CLASS * self.unicode_class_count
    }

    fn respell(&mut self) -> Result<(), Remark> {
        let mut follows_quantifier = false;
        loop {
            self.skip_comments()?;
            let start = self.start_token();
            let Some(next) = self.next() else { return Ok(()) };
            let mut is_quantifier = false;
            match next {
                '\\' => self.escape(start, false).map(|escape| self.write(escape))?,
                '[' => {
                    self.class(start)?;
                    self.bracketed_bytes += self.at - start;
                }
                '(' => self.open_group(start)?,
                ')' => self.close_group(),
                '+' if follows_quantifier => {
                    return Err(self.unsupported(start, "the possessive quantifier"));
                }
                '*' | '+' | '?' => {
                    is_quantifier = !(next == '?' && follows_quantifier);
                    self.out.push(next);
                }
                '{' => is_quantifier = self.count_or_brace(start)?,
                _ => self.out.push(next),
            }
            follows_quantifier = is_quantifier;
        }
    }

    fn skip_comments(&mut self) -> Result<(), Remark> {
        loop {
            let start = self.at;
            if self.eat("(?#") {
                let unclosed = || Remark::new(start, "unclosed comment");
                self.take_through(')').ok_or_else(unclosed)?;
            } else if self.scope.extended && self.eat("#") {
                self.take_while(usize::MAX, |c| c != '\n');
            } else if self.scope.extended {
                self.take_while(usize::MAX, char::is_whitespace);
            }
            if self.at == start {
                return Ok(());
            }
        }
    }

    /// After a `{`, which is a character unless a count follows. Says whether one did.
    fn count_or_brace(&mut self, start: usize) -> Result<bool, Remark> {
        let inside = self.take_while(usize::MAX, |c| matches!(c, '0'..='9' | ',' | ' '));
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let bounds = [least.trim(), most.trim()];
        let is_count = bounds != ["", ""] && !bounds.iter().any(|it| it.contains([',', ' ']));
        if !(is_count && self.eat("}")) {
            self.at = start + 1;
            self.out.push_str(r"\{");
            return Ok(false);
        }
        let fits =
            |bound: &&str| bound.is_empty() || bound.parse().is_ok_and(|n: u32| n <= MAX_COUNT);
        if !bounds.iter().all(fits) {
            return Err(Remark::new(start, format!("the count passes the limit of {MAX_COUNT}")));
        }
        let [mut least, most] = bounds;
        if least.is_empty() {
            self.doubt(start, "`{,n}` is read as `{0,n}`, though older PCRE takes it literally");
            least = "0";
        }
        self.out.extend(["{", least, ",", most, "}"]);
        Ok(true)
    }
}
