//! Wide automata in files. Readers and writers deal in NFAs, which stand in for them: with their
//! states alone, or with formulas for symbols.

use std::borrow::Cow;

use powerset_core::raw::{Partition, Refusal, Rows};
use powerset_core::{
    Alphabet, AlphabetKind, Budget, Limit, Message, Meter, Nfa, Stop, SymbolId, WideAutomaton,
};

use crate::source::Source;
use crate::{Error, Format};

/// What a move takes while an NFA is built.
const MOVE_BYTES: usize = 20;

/// How the automata that a reader returns are to be taken.
#[derive(Default)]
pub(crate) enum Moves {
    /// As they are.
    #[default]
    Symbols,
    /// Their symbols are Boolean formulas, which may overlap and need not cover every letter.
    Formulas,
    /// There is one, which has only the states of this.
    Diagrams(Box<WideAutomaton>),
}

impl Source<'_> {
    /// What a reader returns for a wide automaton.
    pub(crate) fn with_diagrams(&mut self, wide: WideAutomaton) -> Result<Vec<Nfa>, Error> {
        self.hold(1, wide.states().memory_bytes())?;
        let states = wide.states().clone();
        self.moves = Moves::Diagrams(Box::new(wide));
        Ok(vec![states])
    }

    /// An alphabet for Boolean formulas, and the symbols of each: its minterms, or else itself.
    /// `moves` has the index of a formula for each move.
    pub(crate) fn split_formulas(
        &mut self,
        formulas: &[&str],
        moves: impl Iterator<Item = usize> + Clone,
    ) -> Result<(Alphabet, Rows<SymbolId>), Refusal> {
        let meter = self.meter();
        let (mut move_count, mut passes_move_limit) = (0, false);
        let split = Partition::new(AlphabetKind::Bits, formulas, meter.budget()).and_then(|it| {
            passes_move_limit = it.check_moves(moves.clone()).is_err();
            move_count = moves.map(|formula| it.minterms(formula).len()).sum();
            let alphabet = it.alphabet()?;
            meter.hold(it.minterms_of_predicates().memory_bytes())?;
            Ok((alphabet, it.minterms_of_predicates().clone()))
        });
        let are_too_many = split.as_ref().is_err_and(Refusal::has_too_many_minterms)
            || passes_move_limit
            || move_count > meter.budget().room() / MOVE_BYTES;
        if !self.keeps_formulas(are_too_many) {
            return split;
        }
        self.hold(formulas.iter().map(|formula| 48 + formula.len()).sum(), 2)?;
        let mut alphabet = Alphabet::new();
        let symbols = formulas.iter().map(|formula| [alphabet.insert(formula)]).collect();
        alphabet.set_kind(AlphabetKind::Bits);
        Ok((alphabet, symbols))
    }

    /// Whether formulas are to be kept as they are, now that splitting them has or has not made
    /// `too_many_minterms`. If so, the reader must return them as symbols.
    pub(crate) fn keeps_formulas(&mut self, too_many_minterms: bool) -> bool {
        let keeps = too_many_minterms && self.options().reads_diagrams;
        if keeps {
            self.moves = Moves::Formulas;
        }
        keeps
    }
}

impl Moves {
    pub(crate) fn memory_bytes(&self) -> usize {
        if let Self::Diagrams(wide) = self { wide.memory_bytes() as usize } else { 0 }
    }
}

/// The ordinary automata of a file and its wide ones. One of the two lists is empty.
pub(crate) fn assemble(
    mut automata: Vec<Nfa>,
    source: &mut Source<'_>,
) -> Result<(Vec<Nfa>, Vec<WideAutomaton>), Error> {
    let meter = source.meter();
    let from_formulas = |(index, nfa): (usize, Nfa)| {
        if nfa.alphabet().kind() != AlphabetKind::Bits && !nfa.alphabet().is_empty() {
            return Err(Error::new(format!(
                "section {} is not over Boolean variables, and another needs decision diagrams; \
                 give each its own file",
                index + 1
            )));
        }
        let wide = WideAutomaton::from_formulas(&nfa, meter.budget())?;
        meter.hold(wide.memory_bytes() as usize)?;
        Ok(wide)
    };
    let wide = match std::mem::take(&mut source.moves) {
        Moves::Symbols => return Ok((automata, Vec::new())),
        Moves::Diagrams(wide) => vec![wide.with_raw_states(automata.swap_remove(0))],
        Moves::Formulas => {
            automata.into_iter().enumerate().map(from_formulas).collect::<Result<_, _>>()?
        }
    };
    if source.options().reads_diagrams {
        return Ok((Vec::new(), wide));
    }
    let to_minterms = |wide: WideAutomaton| {
        let nfa = wide.to_minterms(meter.budget()).map_err(|error| {
            too_large_if(error.has_too_many_minterms(), error, |cause| {
                cause.then("; it can be read only as a wide automaton")
            })
        })?;
        meter.hold(nfa.memory_bytes())?;
        Ok(nfa)
    };
    Ok((wide.into_iter().map(to_minterms).collect::<Result<_, Error>>()?, Vec::new()))
}

impl Format {
    /// Whether it can hold formulas that overlap, and say so.
    pub(crate) fn holds_formulas(self) -> bool {
        use Format::{Csv, Dot, Latex, Markdown, Mata, Table, Tsv};
        matches!(self, Dot | Table | Csv | Tsv | Markdown | Latex)
            || (self == Mata && cfg!(feature = "symbolic"))
    }
}

/// The NFA that the writer of `format` is given for `wide`.
pub(crate) fn stand_in<'a>(
    wide: &'a WideAutomaton,
    format: Format,
    meter: &Meter<'_>,
) -> Result<Cow<'a, Nfa>, Error> {
    if format.holds_diagrams() {
        return Ok(Cow::Borrowed(wide.states()));
    }
    let nfa = spelled(wide, format, meter.budget())?;
    meter.hold(nfa.memory_bytes())?;
    Ok(Cow::Owned(nfa))
}

fn spelled(wide: &WideAutomaton, format: Format, budget: &Budget) -> Result<Nfa, Error> {
    const SHARING: &str = "{to=mona} and {to=json} share the nodes of diagrams";
    let is_too_long =
        |error: &powerset_core::Error| error.stop().and_then(Stop::limit) == Some(Limit::Size);
    if format.holds_formulas() {
        return wide.to_formulas(budget).map_err(|error| {
            too_large_if(is_too_long(&error), error, |_| {
                Message::plain(format!("a formula would be too long for {format}; ")).then(SHARING)
            })
        });
    }
    wide.to_minterms(budget).map_err(|error| {
        let has_formulas = error.has_too_many_minterms();
        too_large_if(has_formulas || is_too_long(&error), error, |cause| {
            let message = Message::plain(format!("{format} needs a symbol for each minterm, but "));
            match has_formulas {
                true => message.and(cause).then("; {to=mata} and {to=dot} hold formulas, and "),
                false => message.then("their formulas would be too long; "),
            }
            .then(SHARING)
        })
    })
}

fn too_large_if(
    is_too_large: bool,
    error: powerset_core::Error,
    explain: impl FnOnce(Message) -> Message,
) -> Error {
    match is_too_large {
        true => Error::too_large(explain(Message::plain(&error))).caused_by(error),
        false => error.into(),
    }
}
