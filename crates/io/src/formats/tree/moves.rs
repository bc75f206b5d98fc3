//! The shapes that moves take in a tree: maps by state and symbol, objects, triples and lines.

use powerset_core::NfaStateId;

use super::describe::Reader;
use super::node::{DataNode, Value};
use crate::Error;
use crate::loose::brackets::{items, unwrapped};
use crate::loose::keys::{self, Role};
use crate::loose::{Snippet, markup, move_text};

const MOVE: &str = "expected a move: a source, a symbol and a target";
/// The least that a move takes in a draft and then in the automaton.
const MOVE_BYTES: usize = 24;

impl<'a> Reader<'_, 'a> {
    pub(super) fn read_moves(&mut self, moves: &DataNode<'a>) -> Result<(), Error> {
        let Value::Map(entries) = &moves.value else {
            // Sources first, so that a text which lists targets finds them known.
            let lines = moves
                .members()
                .into_iter()
                .filter(|it| it.text().is_some())
                .filter_map(DataNode::name);
            for parsed in lines.filter_map(|line| move_text::parse(&line)) {
                self.draft.state(&parsed.from, self.source)?;
            }
            let triples: Vec<[_; 3]> =
                moves.members().into_iter().filter_map(|it| it.members().try_into().ok()).collect();
            if triples.len() == moves.members().len() {
                return self.read_triples(&triples);
            }
            return moves.members().into_iter().try_for_each(|member| self.read_move(None, member));
        };
        for (key, _) in entries.iter().filter(|it| !it.1.entries().is_empty()) {
            self.state(key)?;
        }
        for (key, value) in entries {
            let name = self.name(key, "a state")?;
            let pair: Vec<&str> = items(unwrapped(&name.text), |c| c == ',').collect();
            let is_pair = self.known(&name.text).is_none() && name.text.contains(',');
            match (&key.members()[..], &pair[..]) {
                (&[from, symbol], _) if is_pair => {
                    let from = self.state(from)?;
                    self.add_moves(from, symbol, value)?;
                }
                (_, &[from, ..]) if is_pair && pair.len() <= 2 => {
                    let leaf = |text: &str| DataNode {
                        span: key.span,
                        value: Value::Text(text.trim_matches('\'').to_owned().into()),
                    };
                    let from = self.state(&leaf(from))?;
                    self.add_moves(from, &leaf(pair.get(1).unwrap_or(&"")), value)?;
                }
                _ if is_pair => {
                    return Err(self
                        .source
                        .error(key.span, keys::refusal(Role::Memory).unwrap_or_default()));
                }
                _ => {
                    let from = self.state(key)?;
                    self.read_moves_of(from, value)?;
                }
            }
        }
        Ok(())
    }

    /// The moves of one state: a map by symbol, or a list.
    pub(super) fn read_moves_of(
        &mut self,
        from: NfaStateId,
        moves: &DataNode<'a>,
    ) -> Result<(), Error> {
        if let Value::Map(entries) = &moves.value {
            return entries
                .iter()
                .try_for_each(|(symbol, targets)| self.add_moves(from, symbol, targets));
        }
        moves.members().into_iter().try_for_each(|member| self.read_move(Some(from), member))
    }

    pub(super) fn add_moves(
        &mut self,
        from: NfaStateId,
        symbols: &DataNode<'a>,
        targets: &DataNode<'a>,
    ) -> Result<(), Error> {
        self.source.poll()?;
        if let Some(why) = targets.entries().iter().find_map(|(key, _)| keys::refusal(key.role()?))
        {
            return Err(self.source.error(targets.span, why));
        }
        let targets = self.states(targets.with_role(Role::To).next().unwrap_or(targets))?;
        let symbols = if symbols.is_collection() { symbols.members() } else { vec![symbols] };
        self.source.check_room(symbols.len() * targets.len(), MOVE_BYTES)?;
        for symbol in symbols {
            let name = self.name(symbol, "a symbol")?;
            let is_set_in_tex = name.text.contains('\\') && name.text.len() > 4;
            let name = if is_set_in_tex {
                name.reworded(markup::plain(&name.text).into_owned())
            } else {
                name
            };
            let text = self.draft.texts.add(&name, self.source)?;
            self.draft.add_moves(from, text, &targets, self.source)?;
        }
        Ok(())
    }

    fn read_move(&mut self, from: Option<NfaStateId>, node: &DataNode<'a>) -> Result<(), Error> {
        match (&node.value, from) {
            (Value::Map(_), _) => self.read_object(from, node),
            (Value::List(parts), Some(from)) if parts.len() == 2 => {
                self.read_pair(from, &parts[0], &parts[1])
            }
            (Value::List(parts), None) if parts.len() == 3 => {
                let from = self.state(&parts[0])?;
                self.read_pair(from, &parts[1], &parts[2])
            }
            (Value::Text(text), _) => {
                // Under its source, a move is `a -> q`.
                let line =
                    if from.is_some() { format!("source, {text}").into() } else { text.clone() };
                let parsed = move_text::parse(&Snippet { text: line, span: node.span });
                let parsed = parsed.filter(|it| it.is_explicit || from.is_none());
                let parsed = parsed.ok_or_else(|| self.source.error(node.span, MOVE))?;
                let leaf =
                    |part: Snippet<'a>| DataNode { span: part.span, value: Value::Text(part.text) };
                let from = from.map_or_else(|| self.draft.state(&parsed.from, self.source), Ok)?;
                let read = if parsed.is_explicit { Self::add_moves } else { Self::read_pair };
                read(self, from, &leaf(parsed.text), &leaf(parsed.to))
            }
            _ => Err(self.source.error(node.span, MOVE)),
        }
    }

    /// Source, symbol and target, unless more of the second parts than of the third are states.
    fn read_triples(&mut self, triples: &[[&DataNode<'a>; 3]]) -> Result<(), Error> {
        let sources =
            triples.iter().map(|[from, ..]| self.state(from)).collect::<Result<Vec<_>, _>>()?;
        let [second, third] = [1, 2].map(|part| {
            let names = triples.iter().filter_map(|triple| triple[part].members().first()?.text());
            names.filter(|name| self.known(name).is_some()).count()
        });
        let is_swapped = second > third && (third == 0 || self.draft.unlisted.is_some());
        if let Some([first, ..]) =
            triples.first().filter(|_| second >= third && third > 0 && !is_swapped)
        {
            self.source.warn(first.span, "the moves were read as source, symbol, target");
        }
        let order = if is_swapped { [2, 1] } else { [1, 2] };
        triples
            .iter()
            .zip(sources)
            .try_for_each(|(parts, from)| self.add_moves(from, parts[order[0]], parts[order[1]]))
    }

    /// A symbol and its targets, or the reverse if the first is plainly a state.
    fn read_pair(
        &mut self,
        from: NfaStateId,
        symbol: &DataNode<'a>,
        targets: &DataNode<'a>,
    ) -> Result<(), Error> {
        let declared = self.draft.texts.declared.iter().flatten();
        let is_listed = declared.clone().any(|it| Some(&*it.text) == symbol.text());
        let is_state =
            symbol.text().is_some_and(|text| text.len() > 1 && self.known(text).is_some());
        if is_state && !is_listed {
            return self.add_moves(from, targets, symbol);
        }
        self.add_moves(from, symbol, targets)
    }

    /// `{"from": …, "symbol": …, "to": …}`, under any of their usual names.
    fn read_object(
        &mut self,
        from: Option<NfaStateId>,
        object: &DataNode<'a>,
    ) -> Result<(), Error> {
        let filled = object
            .entries()
            .iter()
            .filter(|(_, value)| value.text() != Some("") && !value.is_null());
        if let Some((key, why)) =
            filled.into_iter().find_map(|(key, _)| Some((key, keys::refusal(key.role()?)?)))
        {
            return Err(self.source.error(key.span, why));
        }
        // FSM Designer draws the start arrow as a link, and a loop as a link with one end.
        let only_end = object.get(&["node"]);
        if let Some(end) =
            only_end.filter(|_| object.get(&["type"]).and_then(DataNode::text) == Some("StartLink"))
        {
            let start = self.state(end)?;
            self.draft.start.push(start);
            return Ok(());
        }
        let part =
            |role, names: &[&str]| object.with_role(role).next().or_else(|| object.get(names));
        let source = part(Role::From, &["nodeA", "stateA", "state", "start", "node"]);
        let targets = part(Role::To, &["nodeB", "stateB", "end", "node"]);
        // A label may only be what is drawn.
        let symbols = object
            .get(&["symbol", "symbols", "input", "inputs", "read"])
            .or_else(|| part(Role::Symbol, &["value", "with", "by"]));
        let (Some(symbols), Some(targets)) = (symbols, targets) else {
            return match (from, object.entries()) {
                (Some(from), [(symbol, targets)]) if symbol.role().is_none() => {
                    self.add_moves(from, symbol, targets)
                }
                _ => Err(self.source.error(object.span, MOVE)),
            };
        };
        if symbols.text() == Some("") && object.get(&["text"]).is_some() {
            self.source.warn(symbols.span, "a link without a text was read as an ε-move");
        }
        let sources = match (source, from) {
            (Some(source), _) => self.states(source)?,
            (None, from) => vec![from.ok_or_else(|| self.source.error(object.span, MOVE))?],
        };
        let each = symbols.members().len() * targets.members().len();
        self.source.check_room(sources.len().saturating_mul(each), MOVE_BYTES)?;
        sources.into_iter().try_for_each(|from| self.add_moves(from, symbols, targets))
    }
}
