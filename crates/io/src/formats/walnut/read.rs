//! Reads a file in two passes: one declares the states, so that the other can check each target.

use powerset_core::{Nfa, NfaBuilder, NfaStateId, SymbolId};

use super::lines::{self, Line, Mismatch, is_content};
use super::tracks::{self, Track};
use crate::Error;
use crate::error::excerpt;
use crate::source::{Source, end_of, lines};

/// Up to this many tuples, each is a symbol. Beyond it, only those that a move reads are.
const MOST_LISTED_TUPLES: u32 = 1 << 20;
/// What a track takes for a digit that it has to list.
const DIGIT_BYTES: usize = 40;

const TRANSDUCER: &str = "this is a transducer, not an automaton";

pub(super) fn read(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let content = || lines(source.text()).filter(|line| is_content(line));
    let (header, mut body) = (content().next(), content().skip(1));
    let header = header.ok_or_else(|| {
        source.expected(end_of(source.text()), "a header such as `msd_2` or `{0, 1}`")
    })?;
    let mut builder = NfaBuilder::new();
    if let Some(accepts) = lines::constant(header) {
        if let Some(stray) = body.next() {
            return Err(source.expected(stray, "the end of the file"));
        }
        let state = builder.state("0");
        if accepts {
            builder.add_accepting(state);
        }
    } else {
        source.hold(header.len(), DIGIT_BYTES / 2)?;
        let tracks = tracks::parse(header).map_err(|mismatch| expected(source, mismatch))?;
        let second_pass = content().skip(1);
        let mut reader = Reader { source, tracks, builder, has_every_tuple: true };
        reader.declare_states(header, body)?;
        reader.declare_symbols(header)?;
        reader.read_moves(second_pass)?;
        builder = reader.builder;
    }
    builder.add_start(NfaStateId::new(0));
    Ok(vec![builder.build()?])
}

struct Reader<'s, 'a> {
    source: &'s mut Source<'a>,
    tracks: Vec<Track<'a>>,
    builder: NfaBuilder,
    /// Then a tuple's code is its symbol's id.
    has_every_tuple: bool,
}

impl<'a> Reader<'_, 'a> {
    fn declare_states(
        &mut self,
        header: &str,
        body: impl Iterator<Item = &'a str>,
    ) -> Result<(), Error> {
        let has_custom_track = self.tracks.iter().any(|track| track.is_custom);
        let mut moves_of_wildcards = 0_usize;
        for line in body {
            self.builder.make_room(0, line.len(), self.source.meter())?;
            match Line::parse(line).map_err(|mismatch| expected(self.source, mismatch))? {
                Line::State { number, output } => self.declare_state(number, output)?,
                Line::Move { .. } if self.builder.state_count() == 0 => {
                    return Err(self
                        .source
                        .expected(line, "a state such as `0 1` before its moves"));
                }
                Line::Move { input, targets } if has_custom_track || input.contains('*') => {
                    let targets = targets.split_ascii_whitespace().count();
                    let moves = self.survey(input)?.saturating_mul(targets.max(1));
                    moves_of_wildcards = moves_of_wildcards.saturating_add(moves);
                }
                Line::Move { .. } => {}
            }
        }
        if self.builder.state_count() == 0 {
            return Err(self.source.expected(end_of(header), "a line for a state, such as `0 1`"));
        }
        Ok(self.builder.make_room(moves_of_wildcards, 0, self.source.meter())?)
    }

    fn declare_state(&mut self, number: &str, output: Option<i32>) -> Result<(), Error> {
        if self.builder.find_state(number).is_some() {
            return Err(self.source.error(number, "this state was declared before"));
        }
        let state = self.builder.state(number);
        let message = match output {
            Some(0) => return Ok(()),
            Some(1) => {
                self.builder.add_accepting(state);
                return Ok(());
            }
            Some(output) => format!(
                "this is a word automaton, not an acceptor: a state's output is {output}, not 0 or 1"
            ),
            None => format!("the state has no output, 0 or 1, so {TRANSDUCER}"),
        };
        Err(self.source.error(number, message))
    }

    /// Learns the digits of custom tracks from a move, and counts the tuples that it stands for.
    fn survey(&mut self, input: &str) -> Result<usize, Error> {
        let mut count = 1_usize;
        for (digit, track) in lines::digits(input).zip(&mut self.tracks) {
            match digit.map_err(|mismatch| expected(self.source, mismatch))? {
                (star, None) if track.is_custom => {
                    let message = unknown_digits(track, "`*` has no meaning; list them as a set");
                    return Err(self.source.error(star, message));
                }
                (_, None) => count = count.saturating_mul(track.len() as usize),
                (_, Some(digit)) if track.is_custom && track.position(digit).is_none() => {
                    self.source.hold(1, DIGIT_BYTES)?;
                    track.insert(digit);
                }
                _ => {}
            }
        }
        Ok(count)
    }

    fn declare_symbols(&mut self, header: &str) -> Result<(), Error> {
        for track in self.tracks.iter().filter(|track| track.is_custom) {
            self.source.warn(track.text, unknown_digits(track, "they are 0 and those that occur"));
        }
        let count = tracks::tuple_count(&self.tracks)
            .ok_or_else(|| self.source.expected(header, "fewer than 2³¹ tuples of digits"))?;
        self.has_every_tuple = count <= MOST_LISTED_TUPLES;
        if self.has_every_tuple {
            (0..count).try_for_each(|code| self.add_tuple(code).map(drop))?;
        } else {
            let message = format!(
                "of the {count} tuples only those that a move reads are symbols, \
                 so a complement or a complete DFA leaves the others out"
            );
            self.source.warn(header, message);
            self.builder.sort_symbols();
        }
        // Only the header says which number systems the digits belong to.
        self.builder.alphabet_mut().set_declaration(header);
        Ok(())
    }

    fn read_moves(&mut self, body: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        let (mut states_seen, mut codes) = (0, Vec::new());
        for line in body {
            let Ok(Line::Move { input, targets }) = Line::parse(line) else {
                states_seen += 1;
                continue;
            };
            if let Some(slash) = targets.find('/') {
                let message = format!("the move has an output, so {TRANSDUCER}");
                return Err(self.source.error(&targets[slash..], message));
            }
            if targets.is_empty() {
                return Err(self.source.expected(targets, "a target state"));
            }
            self.expand(input, &mut codes)?;
            for target in targets.split_ascii_whitespace() {
                let to = self.target(target)?;
                self.builder.make_room(codes.len(), 0, self.source.meter())?;
                for &code in &codes {
                    let symbol = if self.has_every_tuple {
                        SymbolId::new(code)
                    } else {
                        self.add_tuple(code)?
                    };
                    self.builder.add_transition(NfaStateId::new(states_seen - 1), symbol, to);
                }
            }
        }
        Ok(())
    }

    /// Replaces `codes` by those of the tuples that `input` stands for.
    fn expand(&self, input: &str, codes: &mut Vec<u32>) -> Result<(), Error> {
        let wrong_length = |place| {
            self.source
                .expected(place, format!("one digit for each of {} tracks", self.tracks.len()))
        };
        codes.clear();
        self.source.meter().push(codes, 0)?;
        let (mut digits, mut stride) = (lines::digits(input), 1);
        for track in &self.tracks {
            let digit = digits.next().ok_or_else(|| wrong_length(input.trim_ascii_end()))?;
            match digit.map_err(|mismatch| expected(self.source, mismatch))? {
                (text, Some(digit)) => {
                    let position = track.position(digit).ok_or_else(|| {
                        self.source.expected(text, format!("a digit of `{}`", excerpt(track.text)))
                    })?;
                    codes.iter_mut().for_each(|code| *code += position * stride);
                }
                (_, None) => {
                    let with = |position| codes.iter().map(move |code| code + position * stride);
                    let mut longer = Vec::new();
                    self.source.meter().grow(&mut longer, codes.len() * track.len() as usize)?;
                    longer.extend((0..track.len()).flat_map(with));
                    self.source.meter().release(size_of::<u32>() * codes.capacity());
                    *codes = longer;
                }
            }
            stride *= track.len();
        }
        digits.next().map_or(Ok(()), |_| Err(wrong_length(input.trim_ascii_end())))
    }

    fn target(&self, text: &str) -> Result<NfaStateId, Error> {
        let number =
            lines::state_number(text).map_err(|mismatch| expected(self.source, mismatch))?;
        self.builder.find_state(number).ok_or_else(|| {
            let message =
                format!("no line declares state {}; is the file cut short?", excerpt(number));
            self.source.error(text, message)
        })
    }

    fn add_tuple(&mut self, code: u32) -> Result<SymbolId, Error> {
        let name = tracks::name_of(code, &self.tracks);
        self.builder.make_room(0, name.len(), self.source.meter())?;
        Ok(self.builder.symbol(&name))
    }
}

fn unknown_digits(track: &Track<'_>, consequence: &str) -> String {
    format!("the file does not say which digits `{}` has, so {consequence}", excerpt(track.text))
}

fn expected(source: &Source<'_>, (found, what): Mismatch<'_>) -> Error {
    source.expected(found, what)
}
