//! Lines that each say one thing: `Start: q0`, `F = {q2}`, `δ(q0, a) = q1`, `#transitions`.
//! They make up a keyed list or a five-tuple, and also stand above and below tables.

use powerset_core::{Meter, Stop};

use super::brackets::{inside, items, offsets_outside, piece_length, unwrapped, words};
use super::fields::Field;
use super::keys::{self, Role, is_state_word, plain_words};
use super::markup::plain;
use super::move_text::{self, Move};
use super::snippet::{MEMBER_BYTES, Snippet, piece_count};
pub(crate) use super::tuple::resolve;
use crate::source::{STEP_WORK, check_room};

/// How many bytes a definition may have that goes on over several lines.
const LONGEST_CONTINUED: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(crate) enum Statement<'a> {
    Field(Field<'a>),
    /// `A = {…}`: a letter whose role the tuple may tell.
    Definition {
        letter: Snippet<'a>,
        value: Snippet<'a>,
    },
    /// `M = (Q, Σ, δ, q0, F)`.
    Tuple(Vec<Snippet<'a>>),
    /// With the line that holds it.
    Move(Move<'a>, Snippet<'a>),
    /// A comment, or a heading in Markdown.
    Heading,
    Prose(Snippet<'a>),
}

/// What the lines say. The lines under a key without a value are its values.
pub(crate) fn parse<'a>(
    lines: impl Iterator<Item = Snippet<'a>>,
    meter: &Meter<'_>,
) -> Result<Vec<Statement<'a>>, Stop> {
    let (mut statements, mut held) = (Vec::new(), 0);
    // The role of the lines that follow, and whether one has come.
    let mut open: Option<(Role, bool)> = None;
    // Once keys have shown a colon or a `#`, a bare `start` in a list is a state.
    let mut are_keys_marked = false;
    for line in lines {
        meter.hold(statements[held..].iter().map(Statement::eventual_bytes).sum())?;
        held = statements.len();
        meter.spend(STEP_WORK + line.text.len())?;
        check_room(meter, line.text.len(), 8)?;
        check_room(meter, clause_count(&line.text), 2 * size_of::<Statement<'_>>())?;
        let line = line.part(without_comment(&line.text));
        let shown = plain(&line.text);
        let line =
            if shown == line.text { line.clone() } else { line.reworded(shown.into_owned()) };
        let text = without_bullet(&line.text);
        if continue_definition(statements.last_mut(), text) {
            meter.hold(clause_count(text) * STATEMENT_BYTES)?;
            continue;
        }
        if !text.contains(|c: char| !"-=_*~`{}[](),;#/% \t".contains(c))
            && (open.is_none() || text.len() != 1)
        {
            open = open.filter(|(_, has_value)| !has_value);
            continue;
        }
        if line.span.starts_with("```") || text == "}" {
            continue;
        }
        if let Some(title) = text.strip_prefix(['#', '%']).or_else(|| text.strip_prefix("//")) {
            let role = key_role(title.trim_matches(['#', ':', ' ']));
            open = role.map(|role| (role, false)).or(open).filter(|it| is_listed(it.0));
            are_keys_marked |= role.is_some();
            statements.push(Statement::Heading);
            let empty = line.part(&text[text.len()..]);
            statements.extend(
                role.filter(|&it| it == Role::Moves)
                    .map(|role| Statement::Field(Field { role, value: empty })),
            );
            continue;
        }
        if let Some(moves) = move_text::of_one_state(&line.part(text)) {
            // Each has a copy of the line and of its source.
            check_room(meter, moves.len(), 2 * line.owned_bytes())?;
            statements.extend(moves.map(|parsed| Statement::Move(parsed, line.clone())));
            open = None;
            continue;
        }
        for clause in clauses(text) {
            let clause = line.part(clause);
            let is_value =
                open.is_some() && are_keys_marked && !clause.text.contains([':', '=', ' ']);
            let statement = if is_value { Statement::Heading } else { classify(&clause) };
            match (statement, &mut open) {
                (Statement::Field(field), _) => {
                    are_keys_marked |= clause.text.contains(':');
                    let value = &field.value.text;
                    let is_unfinished =
                        value.starts_with(['{', '[']) && piece_length(value).is_none();
                    open = Some((field.role, false))
                        .filter(|it| is_listed(it.0) && (value.is_empty() || is_unfinished));
                    let value = if is_unfinished {
                        field.value.part(&value[1..])
                    } else {
                        field.value.clone()
                    };
                    push_field(Field { value, ..field }, &mut statements);
                }
                (statement @ Statement::Move(Move { is_explicit: true, .. }, _), _)
                | (statement, None) => {
                    open = None;
                    statements.push(statement);
                }
                (_, Some((role, has_value))) => {
                    *has_value = true;
                    let is_last =
                        clause.text.ends_with(['}', ']']) && !clause.text.contains(['{', '[']);
                    let value =
                        clause.part(&clause.text[..clause.text.len() - usize::from(is_last)]);
                    statements.push(Statement::Field(Field { role: *role, value }));
                    open = open.filter(|_| !is_last);
                }
            }
        }
    }
    meter.hold(statements[held..].iter().map(Statement::eventual_bytes).sum())?;
    statements.shrink_to_fit();
    Ok(statements)
}

/// Statements are moved from one growing list to the next.
pub(crate) const STATEMENT_BYTES: usize = 3 * size_of::<Statement<'_>>();

impl Statement<'_> {
    /// What it takes until its automaton is drafted, with the members or moves that it lists.
    fn eventual_bytes(&self) -> usize {
        let listing = |list: &Snippet<'_>| {
            let each =
                if list.text.contains(['(', '>', '→']) { STATEMENT_BYTES } else { MEMBER_BYTES };
            each * piece_count(&list.text) + 3 * list.owned_bytes()
        };
        STATEMENT_BYTES
            + match self {
                Self::Field(Field { value, .. }) | Self::Definition { value, .. } => listing(value),
                Self::Tuple(parts) => parts.iter().map(|part| MEMBER_BYTES + listing(part)).sum(),
                Self::Move(_, line) | Self::Prose(line) => 2 * line.owned_bytes(),
                Self::Heading => 0,
            }
    }
}

/// The most clauses that a line may have.
fn clause_count(line: &str) -> usize {
    1 + line.bytes().filter(|byte| b",;)".contains(byte)).count()
}

/// Adds `line` to a definition such as `Q = {p, q,` whose brace is still open.
fn continue_definition(last: Option<&mut Statement<'_>>, line: &str) -> bool {
    let Some(Statement::Definition { value, .. }) = last else { return false };
    let is_open = value.text.len() < LONGEST_CONTINUED
        && value.text.starts_with('{')
        && piece_length(&value.text).is_none();
    if is_open {
        let joint =
            if value.text.ends_with([',', '{']) || line.starts_with('}') { " " } else { ", " };
        value.text.to_mut().extend([joint, line].into_iter().filter(|_| !line.is_empty()));
    }
    is_open
}

/// The role of `line` if it is a field and could not be the row of a table, and whether its value
/// is on the lines below.
pub(crate) fn field_on(line: &str) -> Option<(Role, bool)> {
    let shown = plain(line.trim());
    let text = without_bullet(&shown);
    let first = Snippet::new(clauses(text).first()?);
    match classify(&first) {
        Statement::Field(field) => {
            Some((field.role, field.value.text.is_empty() && is_listed(field.role))).filter(|_| {
                text.contains([':', '=']) || !(field.value.text.is_empty() || text.contains("  "))
            })
        }
        Statement::Definition { .. } | Statement::Tuple(_) if text.contains('=') => {
            Some((Role::Remark, false))
        }
        _ => None,
    }
}

fn is_listed(role: Role) -> bool {
    matches!(role, Role::States | Role::Alphabet | Role::Start | Role::Accepting)
}

fn push_field<'a>(field: Field<'a>, statements: &mut Vec<Statement<'a>>) {
    if field.role != Role::Moves {
        return statements.push(Statement::Field(field));
    }
    let value = field.value;
    statements
        .push(Statement::Field(Field { role: Role::Moves, value: value.part(&value.text[..0]) }));
    // `δ: Q × Σ → Q` only gives its type.
    if value.text.starts_with(['Q', 'K']) && value.text.contains(['×', 'Σ']) {
        return;
    }
    let list = if value.text.starts_with('(') { &value.text } else { unwrapped(&value.text) };
    statements.extend(clauses(list).into_iter().map(|clause| as_move(&value.part(clause))));
}

pub(super) fn as_move<'a>(clause: &Snippet<'a>) -> Statement<'a> {
    if move_text::has_memory(&clause.text) {
        return Statement::Field(Field { role: Role::Memory, value: clause.clone() });
    }
    match move_text::parse(clause) {
        Some(parsed) => Statement::Move(parsed, clause.clone()),
        None => Statement::Prose(clause.clone()),
    }
}

fn classify<'a>(clause: &Snippet<'a>) -> Statement<'a> {
    let text = &*clause.text;
    let field = |role, value| Statement::Field(Field { role, value: clause.part(value) });
    let sign = offsets_outside(text).find(|&at| text[at..].starts_with([':', '=']));
    let (key, value) = sign.map_or(("", text), |at| (text[..at].trim(), text[at + 1..].trim()));
    let has_arrow = !value.starts_with(['>', '→', '-']) && value.contains(['>', '→']);
    if let Some(parts) = tuple(value, is_letter(key) && keys::role_of_letter(key).is_none())
        .filter(|_| move_text::arguments(key).is_none())
    {
        return Statement::Tuple(parts.into_iter().map(|part| clause.part(part)).collect());
    }
    match keys::role(key)
        .filter(|_| move_text::arguments(key).is_none() && !key.contains(['>', ',']))
    {
        Some(Role::From | Role::Symbol | Role::To) => {}
        // `start:a>q1` and `start a = q1` are moves.
        Some(role)
            if role == Role::Moves
                || !(has_arrow || value.starts_with('>') || ends_in_symbol(key)) =>
        {
            // `Start state: q0 = A` gives the textbook's letter too.
            let lettered =
                value.split_once('=').filter(|it| keys::role_of_letter(it.0.trim()).is_some());
            return field(role, lettered.map_or(value, |it| it.1));
        }
        _ if keys::role_of_letter(key) == Some(Role::Moves) => return field(Role::Moves, value),
        _ if is_letter(key)
            && !value.starts_with('>')
            && (!has_arrow || inside(value).is_some()) =>
        {
            return Statement::Definition { letter: clause.part(key), value: clause.part(value) };
        }
        _ => {}
    }
    let is_word = |word: &str| {
        word.len() > 1 && !word.contains([':', ',', '>']) || keys::role_of_letter(word).is_some()
    };
    match (words(text).count() <= 3 && words(text).all(is_word)).then(|| key_role(text)).flatten() {
        Some(role) if is_listed(role) || role == Role::Moves => field(role, &text[text.len()..]),
        _ => sentence(text).map_or_else(|| as_move(clause), |(role, value)| field(role, value)),
    }
}

fn key_role(key: &str) -> Option<Role> {
    keys::role(key).filter(|role| !matches!(role, Role::From | Role::Symbol | Role::To))
}

fn is_letter(key: &str) -> bool {
    keys::role_of_letter(key).is_some() || key.parse::<char>().is_ok_and(char::is_alphabetic)
}

/// Whether the last word of a would-be key is one character, and no letter of the textbook.
fn ends_in_symbol(key: &str) -> bool {
    let last = key.rsplit(' ').next().unwrap_or_default();
    last.chars().count() == 1 && keys::role_of_letter(last).is_none()
}

/// `is_named` if it follows a letter that stands for no part of an automaton.
fn tuple(text: &str, is_named: bool) -> Option<Vec<&str>> {
    let inner = inside(text.trim_end_matches('.')).filter(|_| !text.starts_with(['{', '[']))?;
    let parts: Vec<&str> = items(inner, |c| c == ',' || c == ';').collect();
    let is_part = |part: &&str| part.starts_with('{') || keys::role_of_letter(part).is_some();
    (parts.len() >= 5
        && (parts.iter().filter(|part| is_part(part)).count() >= 3
            || (is_named && parts.iter().all(|part| is_letter(part)))))
    .then_some(parts)
}

/// `The start state is A`, `B and C are accepting`, `Final states B C`.
fn sentence(text: &str) -> Option<(Role, &str)> {
    let marking =
        |key: &str| keys::role(key).filter(|it| matches!(it, Role::Start | Role::Accepting));
    let verbs = [" is ", " are ", " é ", " são ", " es ", " son "];
    if let Some((left, right)) = verbs.iter().find_map(|verb| text.split_once(verb)) {
        let predicate = ["an ", "the only ", "also "].iter().find_map(|it| right.strip_prefix(it));
        let subject = ["State ", "States "].iter().find_map(|it| left.strip_prefix(it));
        let is_short =
            |value: &str| words(value).all(|word| word.len() <= 4 || inside(word).is_some());
        let subject = Some(subject.unwrap_or(left)).filter(|subject| is_short(subject));
        let named_first = || marking(predicate.unwrap_or(right)).zip(subject);
        let has_state = plain_words(left).iter().any(|word| is_state_word(word));
        return marking(left).filter(|_| has_state).map(|role| (role, right)).or_else(named_first);
    }
    let (end, _) = text.match_indices(' ').nth(1)?;
    let has_state = plain_words(&text[..end]).iter().any(|word| is_state_word(word));
    Some((marking(&text[..end]).filter(|_| has_state)?, &text[end..]))
}

/// The statements on one line, without the punctuation after each.
pub(super) fn clauses(line: &str) -> Vec<&str> {
    let opens_field = |text: &str| {
        let sign = text.bytes().take(40).position(|byte| b":=,".contains(&byte));
        let key = sign.filter(|&at| !text[at..].starts_with(',')).map(|at| text[..at].trim());
        key.is_some_and(|key| keys::role_of_letter(key).or_else(|| key_role(key)).is_some())
    };
    let opens_call = |text: &str| move_text::arguments(text).is_some();
    let opens_move = |text: &str| {
        let end = text.bytes().take(200).position(|byte| byte == b';');
        let clause = end.map_or(&text[..text.floor_char_boundary(200)], |end| &text[..end]);
        move_text::parse(&Snippet::new(clause)).is_some()
    };
    let (mut clauses, mut start) = (Vec::new(), 0);
    let mut is_call = opens_call(line);
    for at in offsets_outside(line)
        .filter(|&at| line[at..].starts_with([',', ';', '.', '|']) || line[at..].starts_with("  "))
    {
        let next = line[at + 1..].trim_start();
        let is_break = match line.as_bytes()[at] {
            b',' => {
                opens_field(next)
                    || (opens_call(next) && (is_call || !next.starts_with(['(', '['])))
            }
            b';' => opens_field(next) || opens_move(next),
            b' ' | b'|' => {
                opens_field(next)
                    && line[start..at].trim_end().trim_end_matches([':', '=']).contains([':', '='])
            }
            _ => line[at + 1..].starts_with(' ') && next.starts_with(char::is_uppercase),
        };
        if is_break {
            clauses.push(&line[start..at]);
            (start, is_call) = (at + 1, opens_call(next));
        }
    }
    let last = line[start..].trim_end();
    let unpunctuated =
        last.strip_suffix([',', ';', '.']).filter(|it| !it.ends_with([' ', ',', ':']));
    clauses.push(unpunctuated.unwrap_or(last));
    clauses.into_iter().map(str::trim).filter(|clause| !clause.is_empty()).collect()
}

fn without_bullet(line: &str) -> &str {
    let number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let numbered =
        [". ", ") "].iter().find_map(|it| number.strip_prefix(it)).filter(|_| number != line);
    let bulleted = ["- ", "* ", "• "].iter().find_map(|bullet| line.strip_prefix(bullet));
    numbered.or(bulleted).unwrap_or(line).trim()
}

/// A `#` may be a symbol, so it opens a comment only after something whole.
fn without_comment(line: &str) -> &str {
    let is_whole = |left: &str| {
        !left.trim_end().ends_with([',', ':', '='])
            && (left.contains([':', '=']) || words(left).count() >= 3)
    };
    let cut = [" //", "\t//", " #", "\t#"].iter().filter_map(|sign| line.split_once(sign));
    cut.filter(|(left, right)| {
        is_whole(left) && right.len() > 2 && !right.starts_with([',', ')', '}'])
    })
    .map(|(left, _)| left)
    .min_by_key(|left| left.len())
    .unwrap_or(line)
}
