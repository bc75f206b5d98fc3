//! What the text on a move means, as people type it: ε, a symbol, a list, a range or a class.

use powerset_core::raw::Ranges;
use powerset_core::{Meter, Stop};

use super::brackets::{inside, items, split_outside, unwrapped, words};
use super::class;
use crate::alternatives::alternatives;
use crate::source::STEP_WORK;
use crate::spelling::is_epsilon;
use crate::symbol_list::{self, Item};

const LAST_CHARACTER: u32 = char::MAX as u32;
const ELLIPSES: [&str; 3] = ["...", "…", ".."];

/// One of the things that a text lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Epsilon,
    Symbol(String),
    Class(Ranges),
    /// Symbols that have yet to be [spelt out](Sense::spell_out_ranges).
    Range(symbol_list::Range),
    /// Every symbol that is named nowhere.
    Other,
    /// Every symbol of the alphabet but these.
    AllBut(Vec<Term>),
}

/// What a text stands for.
#[derive(Default)]
pub(super) struct Sense {
    pub(super) terms: Vec<Term>,
    /// Follows the text in a warning, if this is a guess.
    pub(super) doubt: Option<&'static str>,
    /// In `a, ..., z`, the range starts with a symbol that has come already.
    has_ellipsis: bool,
}

/// Follows the text in an error.
pub(super) type Fault = String;

pub(super) const TRANSDUCER: &str = "pairs an input with another output, and a transducer is no \
    finite acceptor; put it in double quotes if it is one symbol";
pub(super) const MEALY: &str = "has an output or a weight, as in a Mealy machine, which is no \
    finite acceptor; put commas between symbols, or double quotes around one";
const PUSHDOWN: &str = "rewrites a stack or a tape, and such a machine is no finite acceptor; \
    put it in double quotes if it is one symbol";
const AS_LIST: &str = "was read as a choice of symbols; put it in double quotes if it is one";
const AS_CLASS: &str = "was read as a range or class; put it in double quotes if it is one symbol";

/// Whether a reader would take `name` for ε or for a range, were it not in quotes.
pub(crate) fn looks_special(name: &str) -> bool {
    let mut sense = Sense::default();
    let is_special = |term: &Term| match term {
        Term::Class(ranges) => class::size(ranges) > 1,
        Term::Range(range) => range.size() > 1,
        _ => *term == Term::Epsilon,
    };
    sense.add_item(name).is_ok() && (sense.terms.len() > 1 || sense.terms.iter().any(is_special))
}

impl Sense {
    pub(super) fn of(term: Term) -> Self {
        Self { terms: vec![term], ..Self::default() }
    }

    /// The number of symbols that its ranges stand for.
    pub(super) fn range_size(&self) -> usize {
        let size = |term: &Term| if let Term::Range(range) = term { range.size() } else { 0 };
        self.terms.iter().flat_map(Term::leaves).map(size).sum()
    }

    pub(super) fn spell_out_ranges(&mut self, meter: &Meter<'_>) -> Result<(), Stop> {
        let terms = match &mut self.terms[..] {
            [Term::AllBut(excepted)] => excepted,
            _ => &mut self.terms,
        };
        for term in std::mem::take(terms) {
            let Term::Range(range) = term else {
                terms.push(term);
                continue;
            };
            for name in range.names() {
                meter.spend(STEP_WORK)?;
                terms.push(Term::Symbol(name));
            }
        }
        if self.has_ellipsis {
            terms.dedup();
        }
        terms.shrink_to_fit();
        Ok(())
    }

    pub(super) fn add_text(&mut self, text: &str) -> Result<(), Fault> {
        let trimmed = text.trim();
        if trimmed.is_empty() {
            self.add_token(text.get(..1).unwrap_or(text));
        } else if trimmed.len() > 1 && (trimmed.starts_with('"') || trimmed.contains(", \"")) {
            self.add_exact(trimmed)?;
        } else if let Some(excepted) = exceptions(trimmed) {
            self.add_list(unwrapped(excepted))?;
            self.terms = vec![Term::AllBut(std::mem::take(&mut self.terms))];
        } else {
            self.add_list(trimmed)?;
        }
        Ok(())
    }

    /// A list as powerset writes it.
    pub(super) fn add_exact(&mut self, text: &str) -> Result<(), Fault> {
        let items = symbol_list::parse(text).map_err(|what| format!("needs {what}"))?;
        self.terms.extend(items.into_iter().map(|item| match item {
            Item::Epsilon => Term::Epsilon,
            Item::Other => Term::Other,
            Item::Symbol(name) => Term::Symbol(name),
            Item::Range(range) => Term::Range(range),
        }));
        Ok(())
    }

    /// A text that lists nothing: ε or one symbol.
    pub(super) fn add_token(&mut self, token: &str) {
        if token.len() > 4
            && token.starts_with('@')
            && token.ends_with('@')
            && &token.as_bytes()[2..3] == b"."
        {
            self.doubt = Some(
                "is a flag diacritic, but was read as a plain symbol; \
                 eliminate the flags first to get the language that they allow",
            );
        }
        let is_silent = token.is_empty() || is_epsilon(token);
        self.terms.push(if is_silent { Term::Epsilon } else { Term::Symbol(token.to_owned()) });
    }

    fn add_list(&mut self, text: &str) -> Result<(), Fault> {
        let mut one_line = text.replace(",\n", ",").replace('\n', ",").replace("','", "\\x2c");
        if text.len() > 2 && text.starts_with('{') && inside(text).is_some() {
            one_line = unwrapped(&one_line).to_owned();
            self.doubt = Some(AS_LIST);
        }
        let listed = match alternatives(&one_line) {
            _ if text == "[,]" => vec![text],
            whole if whole.len() == 1 => self.split_without_commas(whole[0]),
            listed => listed,
        };
        if listed.is_empty() {
            return Err("names no symbol".to_owned());
        }
        for (index, item) in listed.iter().enumerate() {
            match (index.checked_sub(1), listed.get(index + 1)) {
                (Some(before), Some(next)) if ELLIPSES.contains(item) => {
                    self.add_exact(&format!("{}..{next}", listed[before]))?;
                    self.has_ellipsis = true;
                }
                (Some(before), _) if before > 0 && ELLIPSES.contains(&listed[before]) => {}
                _ => self.add_item(item)?,
            }
        }
        Ok(())
    }

    /// `a|b`, `a or b`, and less surely `a+b` and `a b`.
    fn split_without_commas<'t>(&mut self, text: &'t str) -> Vec<&'t str> {
        let is_short = |item: &&str| {
            item.chars().count() == 1 || is_epsilon(item) || class::range(item).is_some()
        };
        let between = |mark: char| split_outside(text, move |c| c == mark).map(str::trim);
        let (barred, summed): (Vec<_>, Vec<_>) = (between('|').collect(), between('+').collect());
        let spaced: Vec<&str> = words(text).collect();
        let is_or = |word: &&str| ["or", "ou"].contains(word);
        if barred.len() > 1 && !barred.contains(&"") {
            barred
        } else if spaced.len() > 2 && spaced.iter().skip(1).step_by(2).all(is_or) {
            spaced.into_iter().step_by(2).collect()
        } else if class::range(text).is_some() || text.contains([':', '/', '→', ';']) {
            vec![text]
        } else {
            let lists = [summed, spaced].into_iter();
            let list = lists.filter(|it| it.len() > 1).find(|it| it.iter().all(is_short));
            self.doubt = list.as_ref().map(|_| AS_LIST).or(self.doubt);
            list.unwrap_or_else(|| vec![text])
        }
    }

    fn add_item(&mut self, item: &str) -> Result<(), Fault> {
        let is_any = |words: &str| words.split(',').any(|word| word.eq_ignore_ascii_case(item));
        if is_any("Σ,∑") {
            self.terms.push(Term::AllBut(Vec::new()));
        } else if item.chars().nth(1).is_none() || is_epsilon(item) {
            self.add_token(item);
        } else if is_any("other,others,otherwise,default,anything else,outro,outros,otro") {
            self.terms.push(Term::Other);
            self.doubt =
                Some("was read as every other symbol; put it in double quotes if it is one");
        } else if is_any("any,anything,any symbol,any character,qualquer") {
            self.terms.extend([Term::AllBut(Vec::new()), Term::Other]);
            self.doubt = Some("was read as every symbol; put it in double quotes if it is one");
        } else if let Some(character) = class::character(item).and_then(char::from_u32) {
            self.terms.push(Term::Symbol(character.into()));
        } else if !self.add_class(item)? {
            self.add_word(item)?;
        }
        Ok(())
    }

    /// Whether `item` is a class, or a range that [`symbol_list`] does not know.
    fn add_class(&mut self, item: &str) -> Result<bool, Fault> {
        let bracketed = item.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let body = bracketed.unwrap_or(item);
        let number = |text: &str| text.parse::<u32>().ok().filter(|it| it.to_string() == text);
        if let Some((low, high)) =
            body.split_once('-').and_then(|it| number(it.0).zip(number(it.1)))
            && low < high
            && high > 9
        {
            self.doubt = self.doubt.or(bracketed.is_none().then_some(AS_CLASS));
            return self.add_exact(&format!("{low}..{high}")).map(|()| true);
        }
        if bracketed
            .is_some_and(|body| body.len() > 3 && (body.contains("][") || body.contains("] [")))
        {
            return Err(
                "has several classes; put commas between them if they are a choice".to_owned()
            );
        }
        let parts: Vec<&str> = items(body, |c| c == ',' || c == ' ').collect();
        let is_usual = |text: &str| {
            let kinds = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
            let ends = || text.chars().step_by(2);
            text.len() == 3
                && class::range(text).is_some()
                && kinds.iter().any(|is| ends().all(|c| is(&c)))
        };
        let (ranges, is_sure) = if bracketed.is_none() {
            let range = class::range(item).filter(|_| !symbol_list::is_range(item));
            let is_run = item.len() > 3
                && ["a-z", "A-Z", "0-9", "a-f", "1-9"].iter().any(|it| item.starts_with(it));
            let run = || class::members(item, LAST_CHARACTER).filter(|_| is_run);
            let ranges = class::shorthand(item, LAST_CHARACTER).or(range.map(|it| vec![it]));
            let is_sure = item.contains(['\\', '\'']) || item.get(3..6).is_some_and(is_usual);
            (ranges.or_else(run), is_sure)
        } else if parts.len() > 1 && parts.iter().any(|part| is_usual(part)) && !body.contains('\\')
        {
            // `[a-z, A-Z]` hardly means the comma and the space, but might.
            (class::members(&parts.concat(), LAST_CHARACTER), false)
        } else if parts.len() > 1 && parts.iter().all(|it| it.chars().all(char::is_alphanumeric)) {
            self.doubt = Some("was read as one symbol, a tuple; for a choice, drop the brackets");
            (None, false)
        } else {
            let is_word = body.len() > 3 && body.chars().all(char::is_alphanumeric);
            let ranges = class::members(body, LAST_CHARACTER);
            if body.contains("[:") || (ranges.is_none() && body.contains(['-', '\\'])) {
                return Err("is a class that is not understood; list its characters".to_owned());
            }
            (ranges, !is_word || body.as_bytes().is_sorted_by(|a, b| a < b))
        };
        let Some(ranges) = ranges else { return Ok(false) };
        self.doubt = self.doubt.or((!is_sure).then_some(AS_CLASS));
        self.terms.push(Term::Class(ranges));
        Ok(true)
    }

    /// A symbol of several characters, unless it belongs to another kind of machine.
    fn add_word(&mut self, word: &str) -> Result<(), Fault> {
        let is_parted_by = |marks: &str| items(word, |c| marks.contains(c)).nth(1).is_some();
        let in_quotes = word.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        if let Some(token) = in_quotes.or_else(|| both_sides(word)) {
            self.add_token(token);
        } else if is_parted_by("→;") || word.find("->").is_some_and(|at| at > 0) {
            return Err(PUSHDOWN.to_owned());
        } else if is_parted_by("/") && !word.starts_with('<') {
            return Err(MEALY.to_owned());
        } else if is_parted_by(":") {
            return Err(TRANSDUCER.to_owned());
        } else if word.ends_with("...") || word.ends_with('…') {
            return Err("is cut short; list every symbol".to_owned());
        } else if word.contains('*') && word.contains(char::is_alphanumeric) {
            return Err("is an expression, and a move reads one symbol; \
                        put it in double quotes if it is one"
                .to_owned());
        } else if word.contains([',', '"', '@']) {
            self.add_token(word);
        } else {
            if word.starts_with(['!', '~', '¬', '^', '\\'])
                || word.contains('|')
                || word.starts_with("U+")
                || (word.starts_with("0x") && word.contains('-'))
            {
                self.doubt = Some("was read as one symbol of that name");
            }
            self.add_exact(word)?;
        }
        Ok(())
    }
}

/// `a` for `a:a`, which is how a transducer's tools show an acceptor.
pub(super) fn both_sides(pair: &str) -> Option<&str> {
    let (input, rest) = pair.split_at_checked(pair.len() / 2)?;
    (rest.strip_prefix(':')? == input && !input.is_empty()).then(|| input.trim()).or_else(|| {
        let (input, output) = pair.split_once(':')?;
        (input.trim() == output.trim() && !input.is_empty()).then(|| input.trim())
    })
}

/// What `Σ - {a, b}` and `not a` leave out.
fn exceptions(text: &str) -> Option<&str> {
    let after_sigma = text.strip_prefix(['Σ', '∑']).map(str::trim_start);
    let in_words = || ["not ", "except ", "≠"].iter().find_map(|word| text.strip_prefix(word));
    let is_short = |rest: &&str| items(unwrapped(rest), |c| c == ',').all(|it| it.len() == 1);
    let subtracted = after_sigma.and_then(|rest| rest.strip_prefix(['-', '\\', '∖', '−', '–']));
    subtracted.or_else(|| in_words().filter(is_short)).map(str::trim)
}
