//! Reads a section: first its declarations, then its moves, then its start and accepting states.

use std::borrow::Cow;
use std::collections::HashMap;

use powerset_core::{AlphabetKind, Nfa, NfaBuilder, NfaStateId};

use super::key::{Key, KeyRole, values};
use super::lex::{Token, logical_line, tokenize};
use super::outline::{Section, section_type, sections};
use super::state_formula::{self, States};
use crate::Error;
use crate::bulk::{Run, Runs};
use crate::error::excerpt;
use crate::meanings::{Meaning, Meanings, add_move};
use crate::plain::take_words;
use crate::source::{Source, end_of};

/// How Mata prints ε, which it keeps as the highest symbol. Declared, it is a symbol like any other.
const MATA_EPSILON: &str = "4294967295";

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let mut runs = source.take_runs();
    let sections = sections(source)?;
    sections.iter().map(|it| source.section(|source| read_section(it, &mut runs, source))).collect()
}

fn read_section<'a>(
    section: &Section<'a>,
    runs: &mut Runs<'a>,
    source: &mut Source<'a>,
) -> Result<Nfa, Error> {
    let (kind, is_vtf) = section_type(section.header, source)?;
    if kind != AlphabetKind::Explicit && !cfg!(feature = "symbolic") {
        return Err(Error::feature_off(section.header.trim(), "symbolic"));
    }
    source.hold(section.keys.len(), 2 * size_of::<Key<'_>>())?;
    let keys = section.keys.iter().map(|line| Key::new(line, kind, source));
    let keys = keys.collect::<Result<Vec<_>, _>>()?;
    let mut reader = Reader {
        meanings: Meanings::new(source.meter()),
        source,
        kind,
        is_vtf,
        builder: NfaBuilder::new(),
        aliases: HashMap::new(),
        is_alphabet_declared: false,
        symbolic_moves: Vec::new(),
        conjuncts: Vec::new(),
    };
    reader.declare(&keys)?;
    for body in &section.bodies {
        reader.read_moves(body, runs)?;
    }
    reader.mark_states(&keys)?;
    reader.refuse_alternation()?;

    let Reader { mut builder, is_alphabet_declared, .. } = reader;
    #[cfg(feature = "symbolic")]
    if kind != AlphabetKind::Explicit {
        return super::symbolic::read(kind, &keys, &reader.symbolic_moves, builder, reader.source);
    }
    if !is_alphabet_declared {
        builder.sort_symbols();
    }
    Ok(builder.build()?)
}

struct Reader<'s, 'a> {
    source: &'s mut Source<'a>,
    kind: AlphabetKind,
    is_vtf: bool,
    builder: NfaBuilder,
    aliases: HashMap<&'a str, Cow<'a, str>>,
    meanings: Meanings<'a>,
    is_alphabet_declared: bool,
    symbolic_moves: Vec<(NfaStateId, &'a str, NfaStateId)>,
    /// The variables of the formulas that `&` joins to their target.
    conjuncts: Vec<&'a str>,
}

impl<'a> Reader<'_, 'a> {
    fn declare(&mut self, keys: &[Key<'a>]) -> Result<(), Error> {
        for key in keys.iter().filter(|key| key.role == KeyRole::Alias) {
            let [alias, name] = key.values[..] else {
                return Err(self
                    .source
                    .error(key.name, "expected an alias and the name it stands for"));
            };
            self.source.hold(1, 128 + name.0.len())?;
            self.aliases.insert(alias.0, name.name());
        }
        for token in values(keys, KeyRole::States) {
            self.state(token)?;
        }
        // Start states come first, as they would in a table.
        for token in values(keys, KeyRole::Initial) {
            if !token.is_operator() && constant(token).is_none() {
                self.state(token)?;
            }
        }
        if self.kind == AlphabetKind::Explicit {
            self.declare_symbols(keys)?;
        }
        Ok(())
    }

    fn declare_symbols(&mut self, keys: &[Key<'a>]) -> Result<(), Error> {
        for token in
            values(keys, KeyRole::Epsilon).filter(|token| !matches!(token.0, "|" | "(" | ")"))
        {
            if token.is_operator() {
                return Err(self.source.expected(token.0, "a list of the labels that mean ε"));
            }
            self.meanings.meaning(&self.name(token), || Ok(None))?;
        }
        for key in keys.iter().filter(|key| key.role == KeyRole::Alphabet) {
            for word in key.values.chunk_by(|left, right| touches(*left, *right)) {
                let name = self.name(Token(self.source.span(word[0].0, word[word.len() - 1].0)));
                self.builder.make_room(0, name.len(), self.source.meter())?;
                self.meanings.meaning(&name, || Ok(Some(self.builder.symbol(&name))))?;
                self.is_alphabet_declared = true;
            }
        }
        for (index, token) in values(keys, KeyRole::Other).enumerate() {
            if index > 0 {
                return Err(self.source.error(token.0, "only one symbol can stand for all others"));
            }
            let name = self.name(token);
            self.builder.alphabet_mut().insert_other(&name);
        }
        Ok(())
    }

    fn read_moves(&mut self, mut body: &'a str, runs: &mut Runs<'a>) -> Result<(), Error> {
        let may_be_plain = self.kind == AlphabetKind::Explicit
            && self.aliases.is_empty()
            && memchr::memchr2(b'\\', b'|', body.as_bytes()).is_none();
        let mut tokens = Vec::new();
        while !body.is_empty() {
            if let Some(run) = runs.take(&mut body) {
                self.read_run(run)?;
            } else if may_be_plain && let Some([from, label, to]) = take_words(&mut body, b' ') {
                self.builder.make_room(
                    1,
                    from.len() + label.len() + to.len(),
                    self.source.meter(),
                )?;
                let (from, to) = (self.builder.state(from), self.builder.state(to));
                let meaning = self.meaning(label, label)?;
                add_move(&mut self.builder, from, meaning, to);
            } else {
                let line;
                (line, body) = logical_line(body);
                self.source.meter().spend(line.len())?;
                tokenize(line, self.kind == AlphabetKind::Intervals, &mut tokens, self.source)?;
                self.read_move(&tokens)?;
            }
        }
        Ok(())
    }

    fn read_run(&mut self, run: Run<'_, 'a>) -> Result<(), Error> {
        if self.kind == AlphabetKind::Explicit && self.aliases.is_empty() {
            // An earlier line had the same text, so its meaning is known.
            let meanings = &mut self.meanings;
            return run.add_to(&mut self.builder, self.source.meter(), |builder, text| {
                meanings.meaning(text, || Ok(Some(builder.symbol(text))))
            });
        }
        for (from, text, to) in run.moves() {
            let [from, to] = [from, to].map(|number| run.state_name(number));
            let [from, to] =
                [&from, &to].map(|it| self.aliases.get(&**it).map_or(&**it, |alias| alias));
            let moves = usize::from(self.kind == AlphabetKind::Explicit);
            self.builder.make_room(moves, from.len() + to.len(), self.source.meter())?;
            let (from, to) = (self.builder.state(from), self.builder.state(to));
            if self.kind == AlphabetKind::Explicit {
                let meaning = self.meaning(&self.name(Token(text)), text)?;
                add_move(&mut self.builder, from, meaning, to);
            } else {
                self.source.meter().push(&mut self.symbolic_moves, (from, text, to))?;
            }
        }
        Ok(())
    }

    fn read_move(&mut self, tokens: &[Token<'a>]) -> Result<(), Error> {
        let (from, label, to) = match *tokens {
            [] => return Ok(()),
            // A move may be one formula, `q0 a & q1`. In .vtf, `a&` is a symbol.
            [from, ref label @ .., and @ Token("&"), to]
                if label.last().is_some_and(|&last| !(self.is_vtf && touches(last, and))) =>
            {
                self.note_conjuncts(label)?;
                (from, label, to)
            }
            [from, ref label @ .., to] if !label.is_empty() => (from, label, to),
            [.., last] => {
                let missing = if tokens.len() == 1 { "a label and a target" } else { "a target" };
                let what = format!("{missing} (a move is `source label target`)");
                return Err(self.source.expected(end_of(last.0), what));
            }
        };
        let (first, last) = (label[0], label[label.len() - 1]);
        let text = self.source.span(first.0, last.0);
        let (source, target) = (self.state(from)?, self.state(to)?);
        if self.kind != AlphabetKind::Explicit {
            self.source.meter().push(&mut self.symbolic_moves, (source, text, target))?;
            return Ok(());
        }
        if let [Token("("), Token(")")] = label {
            self.builder.add_epsilon(source, target);
            return Ok(());
        }
        if touches(from, first) || touches(last, to) {
            let what = "a state without any of `( ) & | !`, or in quotes";
            return Err(self.source.expected(self.source.span(from.0, to.0), what));
        }
        // In .vtf, and on its own, an operator is just a character.
        let is_word =
            label.is_sorted_by(|left, right| touches(*left, *right)) && !text.contains('"');
        let word = [Token(text)];
        let is_literal = label.len() == 1 || (self.is_vtf && is_word);
        for token in if is_literal { &word } else { self.alternatives(label)? }.iter().step_by(2) {
            let name = self.name(*token);
            self.builder.make_room(1, name.len(), self.source.meter())?;
            let meaning = self.meaning(&name, token.0)?;
            add_move(&mut self.builder, source, meaning, target);
        }
        Ok(())
    }

    /// `label` is what stands between a source and the `&` before its target.
    fn note_conjuncts(&mut self, label: &[Token<'a>]) -> Result<(), Error> {
        let mut depth = 0;
        for token in label {
            depth += i64::from(token.0 == "(") - i64::from(token.0 == ")");
            if token.0 == "|" && depth == 0 {
                let message = "the target belongs only to the last alternative; add parentheses";
                return Err(self.source.error(token.0, message));
            }
        }
        if self.kind == AlphabetKind::Bits {
            self.source.meter().grow(&mut self.conjuncts, label.len())?;
            self.conjuncts.extend(label.iter().map(|token| token.0));
        }
        Ok(())
    }

    fn refuse_alternation(&self) -> Result<(), Error> {
        let is_marked =
            |name: &str| name.strip_prefix('q').is_some_and(|it| it.parse::<u64>().is_ok());
        let is_state = |name: &&&str| is_marked(name) || self.builder.find_state(name).is_some();
        self.conjuncts.iter().find(is_state).map_or(Ok(()), |state| {
            Err(self
                .source
                .error(state, "a move to several states at once makes an alternating automaton"))
        })
    }

    /// Checks that a label is symbols with `|` between them, and strips its parentheses.
    fn alternatives<'t>(&self, mut label: &'t [Token<'a>]) -> Result<&'t [Token<'a>], Error> {
        while let [Token("("), inner @ .., Token(")")] = label
            && !inner.is_empty()
        {
            label = inner;
        }
        for (index, token) in label.iter().enumerate() {
            let wants_symbol = index % 2 == 0 || index + 1 == label.len();
            if index % 2 == 1 && !token.is_operator() {
                let message = "too many words: expected `source label target`, \
                               with quotes around a name that holds a space";
                return Err(self.source.error(token.0, message));
            }
            if if wants_symbol { token.is_operator() } else { token.0 != "|" } {
                let what =
                    "one symbol, or several joined by `|` (quote a name that holds an operator)";
                return Err(self.source.expected(token.0, what));
            }
        }
        Ok(label)
    }

    fn mark_states(&mut self, keys: &[Key<'a>]) -> Result<(), Error> {
        let start = self.state_set(keys, KeyRole::Initial)?;
        let accepting = self.state_set(keys, KeyRole::Final)?;
        let members = |states: Option<States>, count| states.unwrap_or_default().members(count);
        let count = self.builder.state_count();
        let meter = self.source.meter();
        for state in members(start, count) {
            self.builder.add_start(state).make_room(0, 0, meter)?;
        }
        for state in members(accepting, count) {
            self.builder.add_accepting(state).make_room(0, 0, meter)?;
        }
        Ok(())
    }

    /// The union of the keys with this role, if there are any.
    fn state_set(&mut self, keys: &[Key<'a>], role: KeyRole) -> Result<Option<States>, Error> {
        let Self { builder, aliases, source, .. } = self;
        let mut atom = |token: Token<'a>| match constant(token) {
            Some(value) if builder.find_state(token.0).is_none() => Ok(States::all_if(value)),
            _ => {
                let name = resolve(aliases, token);
                builder.make_room(0, name.len(), source.meter())?;
                Ok(States::one(builder.state(&name)))
            }
        };
        let keys = keys.iter().filter(|key| key.role == role);
        let sets = keys.map(|key| state_formula::evaluate(&key.values, &mut atom, source));
        let sets = sets.collect::<Result<Vec<_>, _>>()?;
        Ok((!sets.is_empty()).then(|| States::union(sets)))
    }

    #[inline]
    fn meaning(&mut self, name: &str, place: &str) -> Result<Meaning, Error> {
        self.meanings.meaning(name, || {
            if name == MATA_EPSILON {
                return Ok(None);
            }
            if self.is_alphabet_declared {
                let name = excerpt(name);
                self.source.warn(place, format!("`{name}` is missing from the declared alphabet"));
            }
            Ok(Some(self.builder.symbol(name)))
        })
    }

    fn state(&mut self, token: Token<'a>) -> Result<NfaStateId, Error> {
        if token.is_operator() {
            let what = "a state (quote a name that holds any of `( ) & | !`)";
            return Err(self.source.expected(token.0, what));
        }
        let name = self.name(token);
        self.builder.make_room(0, name.len(), self.source.meter())?;
        Ok(self.builder.state(&name))
    }

    fn name(&self, token: Token<'a>) -> Cow<'a, str> {
        resolve(&self.aliases, token)
    }
}

fn resolve<'a>(aliases: &HashMap<&str, Cow<'a, str>>, token: Token<'a>) -> Cow<'a, str> {
    aliases.get(token.0).cloned().unwrap_or_else(|| token.name())
}

/// Older files omit the backslash, so a state of the same name comes first.
fn constant(token: Token<'_>) -> Option<bool> {
    token.0.strip_prefix('\\').unwrap_or(token.0).parse().ok()
}

/// Whether no space parts two tokens.
fn touches(left: Token<'_>, right: Token<'_>) -> bool {
    end_of(left.0).as_ptr() == right.0.as_ptr()
}
