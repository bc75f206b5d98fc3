//! The syntax of textbooks: `(0+1)*01`, with `ε` and `∅`, over symbols that have names.
//!
//! An expression is parsed into the same tree as a regex, in which byte `i` stands for symbol `i`.

use std::collections::BTreeSet;
use std::iter::Peekable;
use std::vec;

use powerset_core::{Alphabet, Meter};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, Repetition};

use super::limits::{MAX_COUNT, MAX_DEPTH};
use super::remark::Remark;
use crate::Error;

/// With its name, in a list that is growing.
pub(super) const BYTES_PER_TOKEN: usize = 96;

#[derive(Clone, PartialEq, Eq)]
enum Token {
    Symbol(String),
    AnySymbol,
    EmptyWord,
    EmptySet,
    Union,
    Dot,
    Repeat(u32, Option<u32>),
    Open,
    Close,
}

/// Whether a character stands for the symbol of that name without quotes.
pub(super) fn is_plain_symbol(c: char) -> bool {
    operator(c).is_none() && !c.is_whitespace() && !"'\\^#[]{}".contains(c)
}

fn operator(c: char) -> Option<Token> {
    Some(match c {
        'ε' | 'ϵ' | 'λ' | 'Λ' => Token::EmptyWord,
        '∅' | 'Ø' | '⌀' => Token::EmptySet,
        'Σ' => Token::AnySymbol,
        '+' | '|' | '∪' => Token::Union,
        '·' | '⋅' | '∘' | '◦' => Token::Dot,
        '*' | '∗' => Token::Repeat(0, None),
        '⁺' => Token::Repeat(1, None),
        '?' => Token::Repeat(0, Some(1)),
        '(' => Token::Open,
        ')' => Token::Close,
        _ => return None,
    })
}

/// The symbols of all expressions, in order. One that is malformed adds none.
pub(super) fn alphabet<'a>(
    expressions: impl Iterator<Item = &'a str>,
    meter: &Meter<'_>,
) -> Result<Alphabet, Error> {
    let mut names = BTreeSet::new();
    for text in expressions {
        let _tokens = meter.budget().reserve(BYTES_PER_TOKEN * text.len())?;
        meter.spend(text.len())?;
        for (_, token) in tokens(text).unwrap_or_default() {
            if let Token::Symbol(name) = token
                && !names.contains(&name)
            {
                meter.hold(BYTES_PER_TOKEN + 3 * name.len())?;
                names.insert(name);
            }
        }
    }
    if names.len() > 256 {
        let message = format!("the expressions have {} symbols; the limit is 256", names.len());
        return Err(Error::too_large(message));
    }
    Ok(names.iter().collect())
}

pub(super) fn parse(text: &str, alphabet: &Alphabet) -> Result<Hir, Remark> {
    let tokens = tokens(text)?.into_iter().peekable();
    let mut parser = Parser { tokens, alphabet, end: text.len() };
    let hir = parser.union(0)?;
    match parser.tokens.next() {
        Some((offset, _)) => Err(Remark::new(offset, "this `)` closes nothing")),
        None => Ok(hir),
    }
}

fn tokens(text: &str) -> Result<Vec<(usize, Token)>, Remark> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(c) = rest.chars().next() {
        let offset = text.len() - rest.len();
        rest = &rest[c.len_utf8()..];
        let token = match c {
            '\'' => quoted(&mut rest).ok_or("expected a name and a closing `'`".to_owned()),
            '^' => exponent(&mut rest).ok_or_else(|| {
                format!("expected `*`, `+` or a number up to {MAX_COUNT} after `^`")
            }),
            '\\' => command(&mut rest).ok_or("expected `\\epsilon` or `\\emptyset`".to_owned()),
            _ if is_plain_symbol(c) => Ok(Token::Symbol(c.to_string())),
            _ => {
                operator(c).ok_or_else(|| format!("`{c}` is no operator; as a symbol it is '{c}'"))
            }
        };
        tokens.push((offset, token.map_err(|message| Remark::new(offset, message))?));
        rest = rest.trim_start();
    }
    Ok(tokens)
}

/// The rest of `'name'`, in which a backslash escapes the next character.
fn quoted(rest: &mut &str) -> Option<Token> {
    let (mut name, mut characters) = (String::new(), rest.chars());
    loop {
        match characters.next()? {
            '\'' => break,
            '\\' => name.push(characters.next()?),
            c => name.push(c),
        }
    }
    *rest = characters.as_str();
    (!name.is_empty()).then_some(Token::Symbol(name))
}

/// The rest of `^*`, `^+`, `^3` or `^{12}`. Digits are symbols too, so a bare exponent has one.
fn exponent(rest: &mut &str) -> Option<Token> {
    let (exponent, after) = match rest.strip_prefix('{') {
        Some(braced) => braced.split_once('}')?,
        None => rest.split_at_checked(1)?,
    };
    *rest = after;
    match exponent {
        "*" => Some(Token::Repeat(0, None)),
        "+" => Some(Token::Repeat(1, None)),
        _ => exponent.parse().ok().filter(|&n| n <= MAX_COUNT).map(|n| Token::Repeat(n, Some(n))),
    }
}

/// The LaTeX names of the signs that keyboards lack.
fn command(rest: &mut &str) -> Option<Token> {
    let names = [("epsilon", 'ε'), ("varepsilon", 'ε'), ("lambda", 'ε'), ("emptyset", '∅')];
    let mut names = names.into_iter().chain([("Sigma", 'Σ'), ("cup", '∪'), ("cdot", '·')]);
    let (name, sign) = names.find(|(name, _)| rest.starts_with(name))?;
    *rest = &rest[name.len()..];
    operator(sign)
}

struct Parser<'a> {
    tokens: Peekable<vec::IntoIter<(usize, Token)>>,
    alphabet: &'a Alphabet,
    end: usize,
}

impl Parser<'_> {
    fn eat(&mut self, wanted: &Token) -> bool {
        self.tokens.next_if(|(_, token)| token == wanted).is_some()
    }

    fn union(&mut self, depth: usize) -> Result<Hir, Remark> {
        let mut branches = vec![self.sequence(depth)?];
        while self.eat(&Token::Union) {
            branches.push(self.sequence(depth)?);
        }
        Ok(Hir::alternation(branches))
    }

    fn sequence(&mut self, depth: usize) -> Result<Hir, Remark> {
        let mut factors = vec![self.factor(depth)?];
        while !matches!(self.tokens.peek(), None | Some((_, Token::Union | Token::Close))) {
            self.eat(&Token::Dot);
            factors.push(self.factor(depth)?);
        }
        Ok(Hir::concat(factors))
    }

    fn factor(&mut self, depth: usize) -> Result<Hir, Remark> {
        let mut hir = self.atom(depth)?;
        let mut count = 0;
        while let Some(&(offset, Token::Repeat(min, max))) = self.tokens.peek() {
            self.tokens.next();
            count += 1;
            if count > 2 {
                return Err(Remark::new(offset, "a third repetition in a row needs parentheses"));
            }
            hir = Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(hir) });
        }
        Ok(hir)
    }

    fn atom(&mut self, depth: usize) -> Result<Hir, Remark> {
        let (offset, token) = self.tokens.next().unwrap_or((self.end, Token::Close));
        match token {
            Token::Symbol(name) => {
                let symbol = self.alphabet.find(&name).expect("the alphabet has every name");
                Ok(Hir::literal([symbol.index() as u8]))
            }
            Token::AnySymbol => {
                let last = self.alphabet.len().checked_sub(1);
                let all = last.map(|last| ClassBytesRange::new(0, last as u8));
                Ok(Hir::class(Class::Bytes(ClassBytes::new(all))))
            }
            Token::EmptyWord => Ok(Hir::empty()),
            Token::EmptySet => Ok(Hir::fail()),
            Token::Open if depth == MAX_DEPTH => {
                Err(Remark::new(offset, format!("groups nest past the limit of {MAX_DEPTH}")))
            }
            Token::Open => {
                let inner = self.union(depth + 1)?;
                let unclosed = || Remark::new(offset, "this `(` is never closed");
                self.eat(&Token::Close).then_some(inner).ok_or_else(unclosed)
            }
            _ => Err(Remark::new(
                offset,
                "expected a symbol, ε, ∅ or `(`; here `+` is union, and `^+` is one or more",
            )),
        }
    }
}
