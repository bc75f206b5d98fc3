//! What follows an opening parenthesis.

use super::respeller::Respeller;
use crate::formats::rules::limits::MAX_DEPTH;
use crate::formats::rules::remark::Remark;

const FLAGS: &str = "imsxuRUJXn-";
const UNSUPPORTED: [(&str, &str); 12] = [
    ("?=", "the look-ahead"),
    ("?!", "the negative look-ahead"),
    ("?<=", "the look-behind"),
    ("?<!", "the negative look-behind"),
    ("?P=", "the back-reference"),
    ("?P>", "the subroutine call"),
    ("?&", "the subroutine call"),
    ("?+", "the subroutine call"),
    ("?>", "the atomic group"),
    ("?(", "the condition"),
    ("?C", "the callout"),
    ("*", "the control verb"),
];

impl Respeller<'_> {
    /// Reads on after the parenthesis at `start`.
    pub(super) fn open_group(&mut self, start: usize) -> Result<(), Remark> {
        if let Some((_, construct)) = UNSUPPORTED.iter().find(|(opening, _)| self.eat(opening)) {
            return Err(self.unsupported(start, construct));
        }
        if self.rest().starts_with("?R)") && !self.has_only_flags() {
            self.eat("?R)");
            return Err(self.unsupported(start, "the recursion"));
        }
        let outer = self.scope;
        let mut flags = String::new();
        if self.eat("?P<") || self.eat("?<") || self.eat("?'") {
            self.take_while(usize::MAX, |c| c.is_alphanumeric() || "_.[]".contains(c));
            if !(self.eat(">") || self.eat("'")) {
                return Err(Remark::new(self.at, "expected the end of the group's name"));
            }
            self.capture_count += 1;
        } else if !self.eat("?") {
            self.capture_count += 1;
        } else if !self.eat("|") {
            flags = self.flags(start)?;
            if self.eat(")") {
                if !flags.is_empty() {
                    self.out.extend(["(?", &flags, ")"]);
                }
                return Ok(());
            }
            if !self.eat(":") {
                return Err(Remark::new(self.at, "expected a flag, `:` or `)`"));
            }
        }
        if self.outer_scopes.len() == MAX_DEPTH {
            return Err(Remark::new(start, format!("groups nest past the limit of {MAX_DEPTH}")));
        }
        self.outer_scopes.push(outer);
        self.out.extend(["(?", &flags, ":"]);
        Ok(())
    }

    pub(super) fn close_group(&mut self) {
        self.scope = self.outer_scopes.pop().unwrap_or(self.scope);
        self.out.push(')');
    }

    /// Before anything is matched, `(?R)` can only be the regex crate's flag for CRLF.
    fn has_only_flags(&self) -> bool {
        let is_flags = |text: &str| text.chars().all(|c| FLAGS.contains(c));
        self.out.split_terminator([')', ':']).all(|it| it.strip_prefix("(?").is_some_and(is_flags))
    }

    /// Reads flags such as `i-sx` into the scope, and returns those that are left to regex-syntax.
    fn flags(&mut self, start: usize) -> Result<String, Remark> {
        let letters = self.take_while(usize::MAX, |c| FLAGS.contains(c));
        if !self.take_while(usize::MAX, |c| c.is_ascii_digit()).is_empty() {
            self.eat(")");
            return Err(self.unsupported(start, "the subroutine call"));
        }
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        let value = |flag, before| !off.contains(flag) && (before || on.contains(flag));
        self.scope.extended = value('x', self.scope.extended);
        self.scope.unicode = value('u', self.scope.unicode);
        self.may_fold_case |= on.contains('i');
        let kept = letters.replace(['x', 'J', 'X', 'n'], "");
        Ok(kept.trim_end_matches('-').to_owned())
    }
}
