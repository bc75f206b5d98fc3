//! What follows a backslash.

use std::fmt::Write;

use super::respeller::Respeller;
use crate::error::excerpt;
use crate::formats::rules::limits::MAX_UNICODE_CLASSES;
use crate::formats::rules::remark::Remark;

const HORIZONTAL_SPACE: [&str; 2] =
    [r"\t \xA0", r"\x{1680}\x{180E}\x{2000}-\x{200A}\x{202F}\x{205F}\x{3000}"];
const VERTICAL_SPACE: [&str; 2] = [r"\n-\r\x85", r"\x{2028}\x{2029}"];

pub(super) enum Escape<'a> {
    Character(char),
    /// A character with Unicode on, and a byte with it off.
    Code(u8),
    /// Characters that stand for themselves.
    Quoted(&'a str),
    /// A class or an assertion, as regex-syntax spells it.
    Spelled(String),
}

impl<'a> Respeller<'a> {
    /// Reads on after the backslash at `start`.
    pub(super) fn escape(&mut self, start: usize, in_class: bool) -> Result<Escape<'a>, Remark> {
        let letter = self.next().ok_or_else(|| Remark::new(start, "nothing follows the `\\`"))?;
        Ok(match letter {
            'a' => Escape::Character('\x07'),
            'b' if in_class => Escape::Character('\x08'),
            'e' => Escape::Character('\x1b'),
            'f' => Escape::Character('\x0c'),
            'n' => Escape::Character('\n'),
            'r' => Escape::Character('\r'),
            't' => Escape::Character('\t'),
            'v' => Escape::Character('\x0b'),
            'c' => match self.next() {
                Some(key @ ' '..='~') => Escape::Code(key.to_ascii_uppercase() as u8 ^ 0x40),
                _ => return Err(Remark::new(start, "expected an ASCII character after `\\c`")),
            },
            'x' | 'o' | 'u' | 'U' => self.number(start, letter)?,
            '0'..='9' => self.octal_or_reference(start, in_class)?,
            'Q' => {
                let quoted = self.rest().split_once(r"\E").map_or(self.rest(), |(text, _)| text);
                self.at += quoted.len();
                self.eat(r"\E");
                Escape::Quoted(quoted)
            }
            'E' => Escape::Quoted(""),
            'd' | 'D' | 's' | 'S' | 'w' | 'W' | 'p' | 'P' => self.named_class(start, letter)?,
            'h' => Escape::Spelled(format!("[{}]", self.members(HORIZONTAL_SPACE))),
            'H' => Escape::Spelled(format!("[^{}]", self.members(HORIZONTAL_SPACE))),
            'V' => Escape::Spelled(format!("[^{}]", self.members(VERTICAL_SPACE))),
            'l' | 'L' => return Err(self.unsupported(start, "the change of case")),
            'A' | 'B' | 'C' | 'G' | 'K' | 'N' | 'R' | 'X' | 'Z' | 'z' if in_class => {
                return Err(Remark::new(start, format!("`\\{letter}` cannot stand in a class")));
            }
            _ if in_class => Escape::Character(letter),
            _ => self.escape_outside_class(start, letter)?,
        })
    }

    fn escape_outside_class(&mut self, start: usize, letter: char) -> Result<Escape<'a>, Remark> {
        let spelled = match letter {
            'b' => {
                let sides = ["{start}", "{end}", "{start-half}", "{end-half}"];
                let side = sides.into_iter().find(|side| self.eat(side));
                return Ok(Escape::Spelled(format!(r"\b{}", side.unwrap_or_default())));
            }
            'B' => r"\B",
            'A' | 'G' => r"\A",
            'z' => r"\z",
            'Z' => "()",
            // It moves the start of the match that is reported, and no more.
            'K' => "(?:)",
            'C' => "(?s-u:.)",
            'N' if self.eat("{U+") => return Err(self.unsupported(start, "the named character")),
            'N' => r"[^\n]",
            // A carriage return counts alone only if no line feed follows.
            'R' => {
                let others = self.members(VERTICAL_SPACE);
                return Ok(Escape::Spelled(format!(r"(?:\r\n|[{others}--\r]|\r(?mR:^))")));
            }
            'X' => return Err(self.unsupported(start, "the grapheme cluster")),
            'g' | 'k' => {
                self.take_while(1, |c| "{<'".contains(c));
                self.take_while(usize::MAX, |c| c.is_alphanumeric() || "_-".contains(c));
                self.take_while(1, |c| "}>'".contains(c));
                return Err(self.unsupported(start, "the back-reference"));
            }
            _ => return Ok(Escape::Character(letter)),
        };
        Ok(Escape::Spelled(spelled.to_owned()))
    }

    pub(super) fn write(&mut self, escape: Escape<'_>) {
        match escape {
            Escape::Character(c) => self.write(Escape::Quoted(c.encode_utf8(&mut [0; 4]))),
            Escape::Code(code) => write!(self.out, r"\x{code:02X}").expect("a string takes all"),
            Escape::Quoted(text) => regex_syntax::escape_into(text, &mut self.out),
            Escape::Spelled(text) => self.out.push_str(&text),
        }
    }

    fn members(&self, [bytes, beyond]: [&str; 2]) -> String {
        [bytes, if self.scope.unicode { beyond } else { "" }].concat()
    }

    fn named_class(&mut self, start: usize, letter: char) -> Result<Escape<'a>, Remark> {
        self.unicode_class_count += usize::from(self.scope.unicode);
        if self.unicode_class_count > MAX_UNICODE_CLASSES {
            let message =
                format!("the rule passes the limit of {MAX_UNICODE_CLASSES} Unicode classes");
            return Err(Remark::new(start, message));
        }
        if matches!(letter, 'p' | 'P') && self.next() == Some('{') {
            let name = self.take_through('}').ok_or_else(|| Remark::new(start, "unclosed `{`"))?;
            if let Some(name) = name.strip_prefix('^') {
                let opposite = if letter == 'p' { 'P' } else { 'p' };
                return Ok(Escape::Spelled(format!(r"\{opposite}{{{name}}}")));
            }
        }
        Ok(Escape::Spelled(self.since(start).to_owned()))
    }

    /// After `\x`, `\o`, `\u` or `\U`.
    fn number(&mut self, start: usize, letter: char) -> Result<Escape<'a>, Remark> {
        let radix = if letter == 'o' { 8 } else { 16 };
        let is_digit = |c: char| c.is_digit(radix);
        let digits = match letter {
            _ if self.eat("{") => {
                Some(self.take_while(usize::MAX, is_digit)).filter(|_| self.eat("}"))
            }
            'x' => Some(self.take_while(2, is_digit)),
            'u' => Some(self.take_while(4, is_digit)).filter(|digits| digits.len() == 4),
            'U' => Some(self.take_while(8, is_digit)).filter(|digits| digits.len() == 8),
            _ => None,
        };
        let value = digits.and_then(|digits| u32::from_str_radix(digits, radix).ok());
        match value.and_then(char::from_u32) {
            Some(c) if matches!(letter, 'u' | 'U') => Ok(Escape::Character(c)),
            Some(c) => Ok(code(c)),
            None => {
                let found = excerpt(self.since(start));
                Err(Remark::new(start, format!("`{found}` is not the number of a character")))
            }
        }
    }

    /// After a backslash and a digit. `\12` is a line feed unless twelve groups came before it.
    fn octal_or_reference(&mut self, start: usize, in_class: bool) -> Result<Escape<'a>, Remark> {
        self.at = start + 1;
        let digits = self.take_while(usize::MAX, |c| c.is_ascii_digit());
        let names_group = digits.parse().is_ok_and(|n: usize| n < 10 || n <= self.capture_count);
        if !in_class && !digits.starts_with('0') && (names_group || digits.starts_with(['8', '9']))
        {
            return Err(self.unsupported(start, "the back-reference"));
        }
        self.at = start + 1;
        let octal = u32::from_str_radix(self.take_while(3, |c| c.is_digit(8)), 8);
        Ok(match octal.ok().and_then(char::from_u32) {
            Some(c) => code(c),
            None => Escape::Quoted(self.take_while(1, |_| true)),
        })
    }
}

fn code(c: char) -> Escape<'static> {
    u8::try_from(c).map_or(Escape::Character(c), Escape::Code)
}
