//! Classes in brackets.
//!
//! To regex-syntax, `[` opens a class within a class and `&&`, `--` and `~~` are operators. To PCRE
//! they are characters. The first reading holds wherever it makes sense.

use super::escape::Escape;
use super::respeller::Respeller;
use crate::formats::rules::limits::MAX_DEPTH;
use crate::formats::rules::remark::Remark;

const OPERATORS: [&str; 3] = ["&&", "--", "~~"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Member {
    Nothing,
    /// It can be an end of a range.
    Character,
    Set,
}

impl Respeller<'_> {
    /// Reads on after the bracket at `start`.
    pub(super) fn class(&mut self, start: usize) -> Result<(), Remark> {
        for (name, boundary) in [("[:<:]]", r"\b{start}"), ("[:>:]]", r"\b{end}")] {
            if self.eat(name) {
                self.out.push_str(boundary);
                return Ok(());
            }
        }
        let checkpoint = self.checkpoint();
        self.members_to_end(start, MAX_DEPTH).or_else(|_| {
            self.restore(checkpoint);
            self.members_to_end(start, 0)
        })
    }

    /// Classes may nest `depth` more levels. At 0, a `[` is a character.
    fn members_to_end(&mut self, start: usize, depth: usize) -> Result<(), Remark> {
        let opening = if self.eat("^") { "[^" } else { "[" };
        self.out.push_str(opening);
        self.unicode_bracket_count += usize::from(self.scope.unicode);
        let (mut has_operand, mut has_set, mut operator) = (false, false, None);
        loop {
            let here = self.start_token();
            if has_operand && self.eat("]") {
                break;
            }
            if has_operand && self.is_at_operator() {
                self.at += 2;
                self.out.push_str(self.since(here));
                (has_operand, operator) = (false, Some(here));
                continue;
            }
            let mut member = self.member(start, depth)?;
            let is_range = self.rest().starts_with('-') && !self.rest().starts_with("-]");
            if member == Member::Character && is_range && !self.is_at_operator() {
                self.end_range(start)?;
                member = Member::Set;
            }
            has_operand |= member != Member::Nothing;
            has_set |= member == Member::Set;
        }
        if let Some(offset) = operator.filter(|_| !has_set) {
            self.doubt(offset, "this is read as an operator on sets; escape it to mean characters");
        }
        self.out.push(']');
        Ok(())
    }

    fn is_at_operator(&self) -> bool {
        let after = OPERATORS.iter().find_map(|operator| self.rest().strip_prefix(operator));
        after.is_some_and(|after| !after.starts_with(']'))
    }

    /// Reads a hyphen and what follows. Before a set, as in `[a-\d]`, it is a character.
    fn end_range(&mut self, start: usize) -> Result<(), Remark> {
        self.at += 1;
        let hyphen = self.out.len();
        self.out.push('-');
        if self.member(start, 0)? != Member::Character {
            self.out.insert(hyphen, '\\');
        }
        Ok(())
    }

    fn member(&mut self, class_start: usize, depth: usize) -> Result<Member, Remark> {
        let start = self.at;
        let escape = match self.next() {
            None => return Err(Remark::new(class_start, "unclosed character class")),
            Some('\\') => self.escape(start, true)?,
            Some('[') if self.eat_posix_name() => Escape::Spelled(self.since(start).to_owned()),
            Some('[') if depth > 0 => return self.nested_class(start, depth - 1),
            Some(c) => Escape::Character(c),
        };
        let member = match escape {
            Escape::Quoted("") => Member::Nothing,
            Escape::Character(_) | Escape::Code(_) => Member::Character,
            Escape::Quoted(_) | Escape::Spelled(_) => Member::Set,
        };
        self.write(escape);
        Ok(member)
    }

    /// Takes the rest of `[:alpha:]`, if that is what follows.
    fn eat_posix_name(&mut self) -> bool {
        let checkpoint = self.checkpoint();
        let is_name = (self.eat(":^") || self.eat(":"))
            && regex_syntax::ast::ClassAsciiKind::from_name(self.take_while(6, char::is_lowercase))
                .is_some()
            && self.eat(":]");
        if !is_name {
            self.restore(checkpoint);
        }
        is_name
    }

    fn nested_class(&mut self, start: usize, depth: usize) -> Result<Member, Remark> {
        if depth == 0 {
            return Err(Remark::new(start, format!("classes nest past the limit of {MAX_DEPTH}")));
        }
        self.members_to_end(start, depth)?;
        // As in `\[[^[\]]*]`: the bracket that was just read closed the outer class.
        if self.rest().starts_with(['*', '+', '?', '{']) {
            return Err(Remark::new(self.at, "a quantifier follows a class within a class"));
        }
        if !self.rest().starts_with(['[', ']']) && !self.is_at_operator() {
            self.doubt(start, "this is read as a class within a class; escape it to mean `[`");
        }
        Ok(Member::Set)
    }
}
