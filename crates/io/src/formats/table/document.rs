//! From the tables and lines of a text to automata: which tables are transition tables, and which
//! of the lines around them belong to each.

use powerset_core::{Budget, Meter, Nfa, Stop};

use super::grid::{Grid, Part};
use super::heading::move_columns;
use super::{matrix, move_rows};
use crate::Error;
use crate::codec::Likeness;
use crate::loose::brackets::{is_sentence, words};
use crate::loose::fields::Field;
use crate::loose::keys::Role;
use crate::loose::marks::{Marks, without_marks};
use crate::loose::statement::{self, Statement};
use crate::loose::{NfaDraft, Snippet, build_all};
use crate::source::Source;

/// How many moves in the prose are looked up in the table.
const MOST_MOVES_CHECKED: usize = 50;

pub(super) fn likeness(parts: &[Part<'_>], meter: &Meter<'_>) -> Result<Likeness, Stop> {
    let mut grids = parts
        .iter()
        .filter_map(|part| if let Part::Table(grid) = part { Some(grid) } else { None });
    let start =
        grids.clone().next().map(|_| named_start(parts, meter.budget())).transpose()?.flatten();
    grids.try_fold(Likeness::No, |best, grid| {
        let scratch = Meter::new(meter.budget());
        let upright = upright(grid, start.as_ref(), &scratch)?;
        Ok(best.max(upright.as_ref().unwrap_or(grid).likeness(start.is_some())))
    })
}

pub(super) fn read<'a>(parts: Vec<Part<'a>>, source: &mut Source<'a>) -> Result<Vec<Nfa>, Error> {
    let (grids, gaps) = transition_tables(parts, source)?;
    let (has_several, contexts) = (grids.len() > 1, share(&grids, gaps, source.meter())?);
    let mut drafts = Vec::new();
    for (grid, context) in grids.iter().zip(contexts) {
        drafts.push(draft(grid, statement::resolve(context), has_several, source)?);
    }
    // Beside a whole automaton, a table without a start state shows some step of a construction.
    let lacks_start = |draft: &NfaDraft<'_>| draft.start.is_empty() && draft.how_to_start.is_some();
    if !(source.options().names_start() || drafts.iter().all(lacks_start)) {
        for (_, grid) in drafts.iter().zip(&grids).filter(|(draft, _)| lacks_start(draft)) {
            source
                .warn(grid.header[0].span, "this table has no start state, so it was passed over");
        }
        drafts.retain(|draft| !lacks_start(draft));
    }
    build_all(drafts, source)
}

/// The value of the first line that names a start state.
fn named_start<'a>(parts: &[Part<'a>], budget: &Budget) -> Result<Option<Snippet<'a>>, Stop> {
    let lines = parts
        .iter()
        .filter_map(|part| if let Part::Line(line) = part { Some(line.clone()) } else { None });
    let meter = Meter::new(budget);
    Ok(statement::resolve(statement::parse(lines, &meter)?).into_iter().find_map(|it| match it {
        Statement::Field(Field { role: Role::Start, value }) => Some(value),
        _ => None,
    }))
}

/// The table with a row for each state, if it has a column for each. GAP's are known by their footer.
fn upright<'a>(
    grid: &Grid<'a>,
    start: Option<&Snippet<'_>>,
    meter: &Meter<'_>,
) -> Result<Option<Grid<'a>>, Stop> {
    grid.transposed(start.is_some_and(|start| start.text.starts_with("[ ")), meter)
}

/// The tables to read, and the lines before, between and after them.
fn transition_tables<'a>(
    parts: Vec<Part<'a>>,
    source: &mut Source<'a>,
) -> Result<(Vec<Grid<'a>>, Vec<Vec<Snippet<'a>>>), Error> {
    let start = named_start(&parts, source.meter().budget())?;
    let rate = |part: Part<'a>| {
        Ok(match part {
            Part::Table(grid) => {
                let grid = upright(&grid, start.as_ref(), source.meter())?.unwrap_or(grid);
                (
                    grid.likeness(start.is_some() || source.options().names_start()),
                    Part::Table(grid),
                )
            }
            line => (Likeness::No, line),
        })
    };
    let rated: Vec<(Likeness, Part<'a>)> =
        parts.into_iter().map(rate).collect::<Result<_, Stop>>()?;
    let tables = rated.iter().enumerate().filter(|(_, (_, part))| matches!(part, Part::Table(_)));
    let Some((likeliest, _)) = tables.rev().max_by_key(|(_, (likeness, _))| *likeness) else {
        return Err(source.error(source.text(), "expected a transition table, found none"));
    };
    let (mut grids, mut gaps) = (Vec::new(), vec![Vec::new()]);
    for (index, (likeness, part)) in rated.into_iter().enumerate() {
        match part {
            Part::Line(line) => gaps[grids.len()].push(line),
            Part::Table(grid) if likeness >= Likeness::Certain || index == likeliest => {
                grids.push(grid);
                gaps.push(Vec::new());
            }
            Part::Table(grid) if likeness == Likeness::Maybe || grid.marks().start => {
                source.warn(grid.header[0].span, "this table was not read as a transition table");
            }
            Part::Table(_) => {}
        }
    }
    Ok((grids, gaps))
}

/// The statements about each table. Those between two go the way that the others of the text do:
/// all stand above their tables, or all below. Failing that, a heading parts them.
fn share<'a>(
    grids: &[Grid<'a>],
    gaps: Vec<Vec<Snippet<'a>>>,
    meter: &Meter<'_>,
) -> Result<Vec<Vec<Statement<'a>>>, Stop> {
    let gaps = gaps.into_iter().map(|lines| statement::parse(lines.into_iter(), meter));
    let gaps = gaps.collect::<Result<Vec<_>, _>>()?;
    let marks = |statement: &Statement<'_>| match statement {
        Statement::Field(field) => matches!(field.role, Role::Start | Role::Accepting),
        _ => matches!(statement, Statement::Definition { .. }),
    };
    let [above, below] = [0, grids.len()].map(|index| gaps[index].iter().any(marks));
    let mut contexts = vec![Vec::new(); grids.len()];
    for (index, mut gap) in gaps.into_iter().enumerate() {
        let heading = gap.iter().position(|it| matches!(it, Statement::Heading));
        let end = match (above, below) {
            _ if index == 0 => 0,
            _ if index == grids.len() => gap.len(),
            (true, false) => 0,
            (false, true) => gap.len(),
            _ if let Some(heading) = heading => heading,
            _ if grids[index - 1].marks().accepting => 0,
            _ => gap.iter().position(|it| matches!(it, Statement::Prose(_))).unwrap_or(gap.len()),
        };
        let next = gap.split_off(end);
        contexts[index.saturating_sub(1)].extend(gap);
        contexts[index.min(grids.len() - 1)].extend(next);
    }
    Ok(contexts)
}

fn draft<'a>(
    grid: &Grid<'a>,
    context: Vec<Statement<'a>>,
    has_several: bool,
    source: &mut Source<'a>,
) -> Result<NfaDraft<'a>, Error> {
    if let Some(cell) = grid.ambiguous_cell {
        let message = "cannot tell one cell from several; use braces, or line up the columns";
        return Err(source.error(cell, message));
    }
    if grid.rows.is_empty()
        && !grid.is_written
        && grid.header.len() > 1
        && !grid.header[0].text.starts_with('δ')
    {
        return Err(source.error(grid.header[0].span, "expected rows under this header"));
    }
    let (mut fields, mut moves, mut lines, marks) =
        (Vec::new(), Vec::new(), Vec::new(), grid.marks());
    for statement in context {
        match statement {
            // With several tables about, prose may be about another than this marked one.
            Statement::Field(Field { role: Role::Start, .. }) if has_several && marks.start => {}
            Statement::Field(Field { role: Role::Accepting, .. })
                if has_several && marks.accepting => {}
            Statement::Field(field) => fields.push(field),
            Statement::Move(parsed, line) if parsed.is_explicit => moves.push((parsed, line)),
            Statement::Move(_, line) | Statement::Prose(line) => lines.push(line),
            _ => {}
        }
    }
    let mut draft = match move_columns(&grid.header).filter(|_| !grid.is_written) {
        Some(columns) => move_rows::draft(grid, columns, &fields, source)?,
        None => matrix::draft(grid, &fields, source)?,
    };
    let silent = fields.iter().filter(|field| field.role == Role::Epsilon);
    draft.texts.silent.extend(silent.map(|field| field.value.text.to_string()));
    // GAP puts ε in its last row.
    let is_gap = fields.iter().any(|it| it.role == Role::Start && it.value.text.starts_with("[ "));
    draft.texts.silent.extend(is_gap.then(|| "@".to_owned()));
    // A stray line that opens with a state may be a row that was cut off from the table.
    let is_row = |line: &&Snippet<'_>| {
        let first = words(&line.text).map(without_marks).find(|word| !word.is_empty());
        let rest = line.text.split_once(' ').map_or("", |(_, rest)| rest);
        (Marks::of_phrase(rest).is_some_and(Marks::any)
            || !(is_sentence(&line.text) || line.text.contains(['=', ':'])))
            && first.is_some_and(|name| draft.states.one(name).is_some())
    };
    lines
        .iter()
        .filter(|_| !has_several)
        .filter(is_row)
        .for_each(|line| source.warn(line.span, "this line was passed over"));
    let mut moves = moves.iter().take(MOST_MOVES_CHECKED).filter(|_| !has_several);
    if let Some((_, line)) =
        moves.find(|(it, _)| draft.lacks_move(&it.from.text, &it.text.text, &it.to.text))
    {
        source.warn(line.span, "this move is not in the table, and was passed over");
    }
    Ok(draft)
}
