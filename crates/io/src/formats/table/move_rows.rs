//! A table with a row for each move: source, symbol and target.

use powerset_core::Message;

use super::columns;
use super::grid::Grid;
use crate::Error;
use crate::loose::NfaDraft;
use crate::loose::fields::Field;
use crate::loose::keys::{self, Role};
use crate::loose::states::is_nothing;
use crate::source::{Source, end_of};

pub(super) fn draft<'a>(
    grid: &Grid<'a>,
    own @ [from, symbol, to]: [usize; 3],
    fields: &[Field<'a>],
    source: &mut Source<'a>,
) -> Result<NfaDraft<'a>, Error> {
    let mut draft = NfaDraft::new(grid.header[0].span, "put `->` before the name of one", source)?;
    let mut sources = Vec::new();
    for row in &grid.rows {
        let surplus = row.iter().skip(grid.header.len()).find(|cell| !cell.text.is_empty());
        if surplus.is_some() || row.len() <= from.max(symbol).max(to) {
            let place = surplus.map_or(end_of(row[row.len() - 1].span), |cell| cell.span);
            let message = "expected one cell for each column of the header; write `{p,q}` for several targets";
            return Err(source.error(place, message));
        }
        // A source may stand only in the first of its rows.
        sources.push(match sources.last() {
            Some(&above) if row[from].text.is_empty() => above,
            _ => draft.state(&row[from], source)?,
        });
    }
    for (index, heading) in grid.header.iter().enumerate().filter(|(index, _)| !own.contains(index))
    {
        let cells = grid.cells_in(index);
        let role = keys::role(&heading.text);
        if let Some(why) = role.and_then(keys::refusal) {
            return Err(source.error(heading.span, why));
        }
        let Some(marks) = columns::marks(&heading.text, &cells) else {
            if role != Some(Role::Remark)
                && heading.text != "#"
                && !cells.iter().all(|it| is_nothing(it))
            {
                source.warn(heading.span, "this column was passed over");
            }
            continue;
        };
        let mut seen = foldhash::HashMap::default();
        let answered = sources.iter().zip(marks).zip(&cells).filter(|(_, cell)| !cell.is_empty());
        for ((&state, marks), _) in answered {
            if *seen.entry(state).or_insert(marks) != marks {
                let message = Message::template(
                    "this column differs between the rows of one source; \
                               drop it, and give {start} and {accept}",
                );
                return Err(source.error(heading.span, message));
            }
            draft.mark(state, marks);
        }
        if index > from.min(to) + 1 {
            source
                .warn(heading.span, "this column was read as being about the source of each move");
        }
    }
    draft.mark_fields(Role::Start, fields, source)?;
    draft.mark_fields(Role::Accepting, fields, source)?;
    for (row, &state) in grid.rows.iter().zip(&sources) {
        let targets = draft.targets(&row[to], source)?;
        if !(targets.is_empty() && is_nothing(&row[symbol].text)) {
            let text = draft.texts.add(&row[symbol], source)?;
            draft.add_moves(state, text, &targets, source)?;
        }
    }

    Ok(draft)
}
