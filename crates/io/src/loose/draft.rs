//! An automaton as far as a recogniser has found it, and the checks of the whole.

use foldhash::HashMap;
use powerset_core::{LabelMode, Message, Nfa, NfaBuilder, NfaStateId, Stop, SymbolId};

use super::alphabet::{Coverage, EdgeTexts};
use super::brackets::{inside, items, piece_length};
use super::keys::{self, Role};
use super::marks::Marks;
use super::states::{States, name_in};
use super::{Notation, Snippet};
use crate::Error;
use crate::error::excerpt;
use crate::source::Source;

/// What people call the state that they do not bother to list.
const DEAD: [&str; 10] =
    ["dead", "trap", "sink", "error", "err", "erro", "reject", "fail", "x", "-1"];

#[derive(Default)]
pub(crate) struct NfaDraft<'a> {
    /// Where a message about the whole points.
    place: &'a str,
    pub(crate) states: States,
    /// Once the file has listed its states, any other name is a mistake. This ends the message.
    pub(crate) unlisted: Option<&'static str>,
    pub(crate) texts: EdgeTexts<'a>,
    /// Source, number of the edge text, target.
    pub(super) moves: Vec<(NfaStateId, usize, NfaStateId)>,
    pub(crate) start: Vec<NfaStateId>,
    pub(crate) accepting: Vec<NfaStateId>,
    /// States that only a list of start or accepting states has named so far.
    pub(super) unconfirmed: Vec<(NfaStateId, Snippet<'a>)>,
    /// How this shape marks a start state, or `None` if the file says that it has none.
    pub(crate) how_to_start: Option<&'static str>,
    pub(crate) label_mode: Option<LabelMode>,
}

/// The automata of one file.
pub(crate) fn build_all(
    drafts: Vec<NfaDraft<'_>>,
    source: &mut Source<'_>,
) -> Result<Vec<Nfa>, Error> {
    drafts.into_iter().map(|draft| source.section(|source| draft.build(source))).collect()
}

impl<'a> NfaDraft<'a> {
    pub(crate) fn new(
        place: &'a str,
        how_to_start: &'static str,
        source: &Source<'_>,
    ) -> Result<Self, Stop> {
        // It stands in a growing list, and its own lists and tables start with some room.
        source.hold(4, size_of::<Self>())?;
        Ok(Self { place, how_to_start: Some(how_to_start), ..Self::default() })
    }

    /// For states and labels whose text needs no interpreting.
    pub(crate) fn builder(&mut self) -> &mut NfaBuilder {
        &mut self.states.builder
    }

    pub(crate) fn mark(&mut self, state: NfaStateId, marks: Marks) {
        self.start.extend(marks.start.then_some(state));
        self.accepting.extend(marks.accepting.then_some(state));
    }

    /// Adds a move to each of `targets`. `text` is a number from [`EdgeTexts::add`].
    pub(crate) fn add_moves(
        &mut self,
        from: NfaStateId,
        text: usize,
        targets: &[NfaStateId],
        source: &Source<'_>,
    ) -> Result<(), Stop> {
        source.meter().spend(targets.len())?;
        source.meter().grow(&mut self.moves, targets.len())?;
        self.moves.extend(targets.iter().map(|&to| (from, text, to)));
        Ok(())
    }

    /// The one state that `text` names, with any marks that it carries there.
    pub(crate) fn state(
        &mut self,
        text: &Snippet<'_>,
        source: &Source<'_>,
    ) -> Result<NfaStateId, Error> {
        source.poll()?;
        if let Some(state) = self.states.one(&text.text) {
            return Ok(state);
        }
        let mut marks = Marks::default();
        let spelling = marks.take(&text.text);
        let name = name_in(spelling).filter(|_| !spelling.is_empty());
        let state = match (self.states.one(spelling), name) {
            (Some(state), _) => state,
            (None, None) => return Err(source.expected(text.span, "the name of a state")),
            (None, Some(name)) if self.unlisted.is_none() => {
                self.states.declare(&name, spelling, source)?.0
            }
            (None, Some(_)) => return Err(self.unknown(text, spelling, source)),
        };
        self.mark(state, marks);
        Ok(state)
    }

    /// The states that `text` names as the targets of a move.
    pub(crate) fn targets(
        &mut self,
        text: &Snippet<'_>,
        source: &mut Source<'_>,
    ) -> Result<Vec<NfaStateId>, Error> {
        source.poll()?;
        source.check_room(text.text.len(), 32)?;
        let mut named = self.states.find(&text.text);
        self.accepting.append(&mut named.accepting);
        if let Some(word) = named.doubtful {
            source.warn(text.span, format!("`{}` was read as several states", excerpt(word)));
        }
        let is_open = self.unlisted.is_none();
        if is_open
            && self.states.set_count > 0
            && !named.unknown.is_empty()
            && inside(&text.text).is_some()
        {
            return Ok(vec![self.state(text, source)?]);
        }
        // In `q1, x` the second may be an output, so it has to look like a state.
        let is_plain =
            named.states.len() + named.unknown.len() == 1 || text.text.starts_with(['{', '[']);
        // An acceptor's list of names that are all made alike holds no output.
        let shape = |word: &str| {
            word.chars().map(|c| (c.is_numeric(), c.is_lowercase())).collect::<Vec<_>>()
        };
        let mut shapes = items(&text.text, |c| c == ',').map(shape);
        let is_uniform = |first: Vec<_>| !self.accepting.is_empty() && shapes.all(|it| it == first);
        let is_plain = is_plain
            || (!named.unknown.is_empty()
                && text.text.contains(',')
                && items(&text.text, |c| c == ',').next().map(shape).is_some_and(is_uniform));
        for word in named.unknown {
            let is_name = !word.contains(['/', ':', '=', '>', '→']) || word.starts_with('"');
            if is_open && is_name && (is_plain || self.states.has_likeness_of(word)) {
                named.states.push(self.state(&text.part(word), source)?);
            } else if !is_open && is_plain && DEAD.iter().any(|it| it.eq_ignore_ascii_case(word)) {
                source
                    .warn(text.span, format!("`{word}` is not listed, so it was read as no move"));
            } else {
                return Err(self.unknown(text, word, source));
            }
        }
        Ok(named.states)
    }

    pub(super) fn unknown(&self, text: &Snippet<'_>, word: &str, source: &Source<'_>) -> Error {
        if piece_length(word).is_none() {
            return source.expected(text.span, "a closing bracket or quote");
        }
        let first = items(text.text.trim_start_matches('('), |c| c == '/' || c == ',').next();
        let has_more =
            text.text.contains('/') || (text.text.starts_with('(') && text.text.contains(','));
        if has_more
            && first.is_some_and(|it| self.unlisted.is_none() || self.states.one(it).is_some())
        {
            let why = keys::refusal(Role::Output).unwrap_or_default();
            return source.error(
                text.span,
                format!("`{}` is more than a state; {why}", excerpt(&text.text)),
            );
        }
        // Where the states are subsets, it is the subset that is missing and not its member.
        let are_sets = self.states.set_count == self.states.builder.state_count();
        let name = if are_sets { &text.text } else { word };
        let place = text.span.find(name).map_or(text.span, |offset| &text.span[offset..]);
        let lack = self.unlisted.unwrap_or("is named nowhere else; list the states, or use braces");
        source.error(place, format!("state `{}` {lack}", excerpt(name)))
    }

    fn build(mut self, source: &mut Source<'_>) -> Result<Nfa, Error> {
        let (alphabet, meanings) = self.texts.resolve(source)?;
        self.check(source)?;
        let listed: usize = self.moves.iter().map(|it| meanings[it.1].symbols.len()).sum();
        let falling_back = self.moves.iter().filter(|it| meanings[it.1].is_fallback);
        // The table of fallbacks takes less for each listed move than the automaton will.
        source.check_room(listed + 8 * falling_back.clone().count(), 12)?;
        let fallbacks = self.fallbacks(&meanings);
        source.hold(fallbacks.values().map(|taken| 16 + taken.capacity()).sum(), 4)?;
        let rest: usize = falling_back.map(|it| alphabet.len() - fallbacks[&it.0].len()).sum();
        let mut builder = self.states.builder;
        builder.make_room(listed + rest, 0, source.meter())?;
        for &(from, text, to) in &self.moves {
            let meaning = &meanings[text];
            builder.make_room(0, 0, source.meter())?;
            source.meter().spend(if meaning.is_fallback {
                alphabet.len()
            } else {
                meaning.symbols.len()
            })?;
            meaning.symbols.iter().for_each(|&symbol| _ = builder.add_transition(from, symbol, to));
            if meaning.has_epsilon {
                builder.add_epsilon(from, to);
            }
            if meaning.is_fallback {
                let rest =
                    alphabet.symbols().filter(|it| fallbacks[&from].binary_search(it).is_err());
                rest.for_each(|symbol| _ = builder.add_transition(from, symbol, to));
            }
        }
        builder.make_room(0, 8 * (self.start.len() + self.accepting.len()), source.meter())?;
        self.start.iter().for_each(|&state| _ = builder.add_start(state));
        self.accepting.iter().for_each(|&state| _ = builder.add_accepting(state));
        let is_plain = alphabet.kind() == powerset_core::AlphabetKind::Explicit;
        if is_plain && self.texts.declared.is_none() && !self.texts.are_headings {
            builder.sort_symbols();
        }
        *builder.alphabet_mut() = alphabet;
        let nfa = builder.build()?;
        Ok(self.label_mode.into_iter().fold(nfa, Nfa::with_label_mode))
    }

    /// For each state with an `else` move, the symbols on its moves, in order.
    fn fallbacks(&self, meanings: &[Coverage]) -> HashMap<NfaStateId, Vec<SymbolId>> {
        let with_fallback = self.moves.iter().filter(|it| meanings[it.1].is_fallback);
        let mut taken: HashMap<_, _> = with_fallback.map(|it| (it.0, Vec::new())).collect();
        for (from, text, _) in &self.moves {
            taken.get_mut(from).into_iter().for_each(|it| it.extend(&meanings[*text].symbols));
        }
        for symbols in taken.values_mut() {
            symbols.sort_unstable();
            symbols.dedup();
        }
        taken
    }

    fn check(&mut self, source: &mut Source<'_>) -> Result<(), Error> {
        let mut is_on_move = vec![false; self.states.builder.state_count()];
        for (from, _, to) in &self.moves {
            (is_on_move[from.index()], is_on_move[to.index()]) = (true, true);
        }
        if self.moves.is_empty() && is_on_move.len() > 1 && self.texts.notation != Notation::Exact {
            source.warn(self.place, "there are several states, but no move was found");
        }
        for (_, name) in self.unconfirmed.iter().filter(|it| !is_on_move[it.0.index()]) {
            if self.unlisted.is_some() {
                return Err(self.unknown(name, &name.text, source));
            }
            if !self.moves.is_empty() {
                source.warn(name.span, format!("state `{}` is on no move", excerpt(&name.text)));
            }
        }
        match self.how_to_start.filter(|_| self.start.is_empty() && !source.options().names_start())
        {
            Some(how) => Err(source.error(
                self.place,
                Message::plain(format!("no start state; {how}")).then(", or give {start}"),
            )),
            None => Ok(()),
        }
    }
}
