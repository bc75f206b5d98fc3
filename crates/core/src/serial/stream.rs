//! The serde form of a [`DfaStream`], which is that of a DFA. Each long list is a pass of its own.

use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};

use super::dfa::form;
use super::lists::List;
use crate::dfa::classes::EqualColumns;
use crate::dfa::stream::{Detail, DfaStream, StateBlock};

/// The lists have no length beforehand, so it suits only formats like JSON.
impl Serialize for DfaStream {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let outline = self.outline();
        let mut columns = EqualColumns::new(outline.class_count());
        for block in self.blocks(Detail::Moves) {
            let moves = block.map_err(S::Error::custom)?.moves;
            moves.iter().for_each(|row| columns.split(row.iter().copied()));
            if columns.are_all_apart() {
                break;
            }
        }
        let (classes, written_as) = columns.merge(outline);
        let pass = |field| Pass { stream: self, field };
        let transitions = pass(Field::Transitions(&written_as));
        let labels = pass(Field::Labels);
        form(outline, &classes, pass(Field::Accepting), transitions, labels).serialize(serializer)
    }
}

struct Pass<'a> {
    stream: &'a DfaStream,
    field: Field<'a>,
}

enum Field<'a> {
    Accepting,
    /// With the number that each class is written as.
    Transitions(&'a [Option<u32>]),
    Labels,
}

impl Serialize for Pass<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        let detail = match self.field {
            Field::Labels if !self.stream.outline().has_labels() => return list.end(),
            Field::Transitions(_) => Detail::Moves,
            _ => Detail::Acceptance,
        };
        for block in self.stream.blocks(detail) {
            let block = block.map_err(S::Error::custom)?;
            (0..block.accepting.len())
                .try_for_each(|row| self.field.add(&block, row, &mut list))?;
        }
        list.end()
    }
}

impl Field<'_> {
    fn add<L: SerializeSeq>(
        &self,
        block: &StateBlock,
        row: usize,
        list: &mut L,
    ) -> Result<(), L::Error> {
        match *self {
            Self::Accepting if !block.accepting[row] => Ok(()),
            Self::Accepting => list.serialize_element(&(block.first + row as u64)),
            Self::Transitions(written_as) => {
                let moves = block.moves.row(row).iter();
                let moves =
                    moves.filter_map(|&(class, to)| Some((written_as[class as usize]?, to)));
                list.serialize_element(&List(moves))
            }
            Self::Labels => {
                list.serialize_element(&List(block.labels.row(row).iter().map(|it| it.as_u32())))
            }
        }
    }
}
