//! Lists whose lines say what they are: `Start: q0`, `F = {q2}`, `q0, a -> q1`.

use powerset_core::Message;

use super::bare_moves;
use super::listing::Listing;
use crate::Error;
use crate::codec::Likeness;
use crate::loose::brackets::{is_sentence, words};
use crate::loose::keys::{self, Role};
use crate::loose::marks::{Marks, without_marks};
use crate::loose::move_text::Move;
use crate::loose::statement::{self, Statement};
use crate::loose::{MEMBER_BYTES, NfaDraft, Snippet};
use crate::slices::offset_in;
use crate::source::Source;

/// Sorts the statements of one automaton by kind.
fn sort(statements: Vec<Statement<'_>>) -> Listing<'_> {
    let mut listing = Listing::default();
    let statements = statement::resolve(statements);
    let is_content = |it: &Statement<'_>| match it {
        Statement::Move(parsed, _) => parsed.is_explicit,
        _ => matches!(it, Statement::Field(_)),
    };
    let first_content = statements.iter().position(is_content).unwrap_or(0);
    let mut titles = Vec::new();
    for (index, statement) in statements.into_iter().enumerate() {
        match statement {
            Statement::Field(field) => listing.fields.push(field),
            Statement::Move(parsed, line) => {
                titles.push(index < first_content);
                listing.moves.push((parsed, line));
            }
            Statement::Prose(line) => listing.unused.push((line, index < first_content)),
            _ => {}
        }
    }
    bare_moves::sift(&mut listing, &titles);
    listing
}

pub(super) fn likeness(statements: Vec<Statement<'_>>) -> Likeness {
    let listing = sort(statements);
    let marks = |it: &(Move<'_>, _)| without_marks(&it.0.from.text) != it.0.from.text;
    let roles = [Role::Start, Role::Accepting, Role::States, Role::Alphabet];
    let keys = roles.iter().filter(|&&role| listing.has(role)).count();
    let explicit = listing.moves.iter().filter(|it| it.0.is_explicit).count();
    let has_calls = listing.moves.iter().any(|it| it.0.is_explicit && it.1.text.starts_with('δ'));
    let has_marks = explicit == listing.moves.len()
        && listing.unused.is_empty()
        && listing.moves.iter().any(marks);
    let is_state =
        |word: &str| listing.moves.iter().any(|it| it.0.from.text == without_marks(word));
    let has_rows = listing
        .unused
        .iter()
        .any(|(line, _)| line.text.contains('|') || words(&line.text).next().is_some_and(is_state));
    match keys + usize::from(has_calls) + 2 * usize::from(has_marks) {
        2.. if listing.has(Role::Memory) => Likeness::Certain,
        _ if listing.moves.is_empty() => {
            if keys > 2 {
                Likeness::Maybe
            } else {
                Likeness::No
            }
        }
        // Bare words might be the rows of a table.
        2.. if explicit == listing.moves.len() && !has_rows => Likeness::Evident,
        2.. => Likeness::Certain,
        1 => Likeness::Maybe,
        // Moves alone need --start and --accept.
        _ if listing.unused.is_empty()
            && listing.moves.iter().all(|it| !is_state(&it.0.text.text)) =>
        {
            Likeness::Maybe
        }
        _ => Likeness::No,
    }
}

pub(super) fn drafts<'a>(
    statements: Vec<Statement<'a>>,
    source: &mut Source<'a>,
) -> Result<Vec<NfaDraft<'a>>, Error> {
    let listings: Vec<_> = sections(statements, source)?.into_iter().map(sort).collect();
    // A text may recall the definition, or sum up the result, without any move.
    let has_moves = listings.iter().any(|listing| !listing.moves.is_empty());
    let mut drafts = Vec::new();
    for listing in listings {
        if has_moves && listing.moves.is_empty() {
            listing.fields.iter().take(1).for_each(|it| {
                source.warn(it.value.span, "no moves follow, so these lines were passed over")
            });
        } else {
            drafts.push(draft(listing, source)?);
        }
    }
    Ok(drafts)
}

/// A key that comes again, with other lines in between, opens the next automaton.
fn sections<'a>(
    statements: Vec<Statement<'a>>,
    source: &Source<'_>,
) -> Result<Vec<Vec<Statement<'a>>>, Error> {
    let (mut sections, mut current) = (Vec::new(), Vec::new());
    let (mut seen, mut previous, mut opens_with_move) = (Vec::new(), None, None);
    for statement in statements {
        let (role, span) = match &statement {
            Statement::Field(field) => (Some(field.role), field.value.span),
            Statement::Definition { letter, .. } => {
                (keys::role_of_letter(&letter.text), letter.span)
            }
            // No field has this role, so it can stand for the tuple.
            Statement::Tuple(parts) => (Some(Role::From), parts[0].span),
            Statement::Move(parsed, line)
                if parsed.is_explicit || previous.is_some() || line.text.len() < 12 =>
            {
                (Some(Role::Moves), line.span)
            }
            _ => (None, ""),
        };
        let is_single =
            matches!(role, Some(Role::States | Role::Alphabet | Role::Start | Role::From));
        if is_single && role != previous && seen.contains(&role) {
            if opens_with_move == Some(true) {
                return Err(source
                    .error(span, "this key comes twice; put each automaton in a file of its own"));
            }
            sections.push(std::mem::take(&mut current));
            seen.clear();
        }
        if role.is_some() {
            opens_with_move.get_or_insert(matches!(statement, Statement::Move(..)));
            seen.extend((!seen.contains(&role)).then_some(role));
            previous = role;
        }
        current.push(statement);
    }
    sections.push(current);
    Ok(sections)
}

fn draft<'a>(mut listing: Listing<'a>, source: &mut Source<'a>) -> Result<NfaDraft<'a>, Error> {
    listing.fields.iter().try_for_each(|field| field.check(source))?;
    let first_move = listing.moves.first().map(|(_, line)| line.span);
    let Some(place) = listing.fields.first().map(|field| field.value.span).or(first_move) else {
        return Err(source.error(
            source.text(),
            "expected keys such as `Start: p` and moves such as `p, a -> q`",
        ));
    };
    let mut draft = NfaDraft::new(place, "add a line such as `Start: q0`", source)?;
    bare_moves::settle_order(&mut listing, source)?;
    declare(&listing, &mut draft, source)?;
    let mut sources = Vec::new();
    for (parsed, line) in &listing.moves {
        let from = draft.state(&parsed.from, source)?;
        // Where no line lists the accepting states, a star is their mark and no bullet.
        if !listing.has(Role::Accepting) && is_starred(line, source) {
            draft.mark(from, Marks { start: false, accepting: true });
        }
        sources.push(from);
    }
    draft.mark_fields(Role::Start, &listing.fields, source)?;
    draft.mark_fields(Role::Accepting, &listing.fields, source)?;
    for ((parsed, _), from) in listing.moves.iter().zip(sources) {
        let text = draft.texts.add(&parsed.text, source)?;
        let targets = draft.targets(&parsed.to, source)?;
        draft.add_moves(from, text, &targets, source)?;
    }
    for (line, is_title) in &listing.unused {
        let mut names =
            line.text.split(|c: char| " \t,;:()-=>→".contains(c)).filter(|it| !it.is_empty());
        let is_state = |name: &str| draft.states.one(without_marks(name)).is_some();

        if is_header(line) && listing.moves.iter().any(|it| !it.0.is_explicit) {
            return Err(source.error(
                line.span,
                Message::template("this is the header of a table; give its format with {from}"),
            ));
        }
        if !is_sentence(&line.text)
            && (names.clone().next().is_some_and(is_state)
                || (line.text.contains(['>', '→', '=']) && names.any(is_state)))
        {
            return Err(source
                .expected(line.span, "a move such as `p, a -> q` or a key such as `Start: p`"));
        } else if !is_title {
            source.warn(line.span, "this line was passed over");
        }
    }
    Ok(draft)
}

fn is_header(line: &Snippet<'_>) -> bool {
    ["δ", "Δ", "Q"].iter().any(|corner| {
        line.text.strip_prefix(corner).is_some_and(|rest| {
            rest.starts_with([' ', '\t', ',', ';']) && !rest.contains(['=', ':'])
        })
    })
}

fn is_starred(line: &Snippet<'_>, source: &Source<'_>) -> bool {
    let start = offset_in(source.text(), line.span);
    source.text().get(..start).is_some_and(|before| before.ends_with("* "))
}

/// Enters the states and symbols that are listed. A lone number may be how many there are.
fn declare<'a>(
    listing: &Listing<'a>,
    draft: &mut NfaDraft<'a>,
    source: &Source<'_>,
) -> Result<(), Error> {
    let is_count =
        |members: &[Snippet<'_>]| matches!(members, [only] if only.text.parse::<u32>().is_ok());
    let is_list = |members: &[Snippet<'_>]| {
        !members.is_empty()
            && !is_count(members)
            && members.iter().all(|it| !it.text.contains("..") && !it.text.contains('…'))
    };
    let states = listing.members(Role::States);
    if is_list(&states) {
        states.iter().try_for_each(|state| draft.state(state, source).map(drop))?;
        draft.unlisted = Some("is not among the listed states");
    }
    let mut symbols = listing.members(Role::Alphabet);
    let is_read = |symbol: &str| listing.moves.iter().any(|(parsed, _)| parsed.text.text == symbol);
    // `Alphabet: ab` lists two.
    if let [joined] = &symbols[..]
        && !is_read(&joined.text)
        && joined.text.chars().all(char::is_alphanumeric)
        && joined.text.len() > 1
    {
        source.hold(joined.text.len(), MEMBER_BYTES)?;
        symbols = joined.text.chars().map(|c| joined.reworded(c.to_string())).collect();
    }
    if is_list(&symbols) || matches!(&symbols[..], [only] if is_read(&only.text)) {
        draft.texts.declared = Some(symbols);
    }
    draft.texts.silent.extend(listing.members(Role::Epsilon).iter().map(|it| it.text.to_string()));
    Ok(())
}
