//! The textbook's five-tuple: which of `Q = {…}`, `A = {…}` and the like is which.

use super::Snippet;
use super::brackets::{inside, unwrapped};
use super::fields::Field;
use super::keys::{self, Role};
use super::statement::{Statement, as_move, clauses};

/// The statements of one automaton, with fields and moves in place of tuples and definitions.
pub(crate) fn resolve<'a>(statements: Vec<Statement<'a>>) -> Vec<Statement<'a>> {
    let is_tuple = |it: &Statement<'a>| {
        if let Statement::Tuple(parts) = it { Some(parts.clone()) } else { None }
    };
    let tuple = statements.iter().filter_map(is_tuple).next_back().unwrap_or_default();
    let roles = roles(&tuple);
    let role_of = |letter: &str| {
        let place = tuple.iter().zip(&roles).find(|(part, _)| part.text == letter);
        place.map(|it| *it.1).or_else(|| keys::role_of_letter(letter))
    };
    let mut resolved = Vec::with_capacity(statements.len());
    for statement in statements {
        match statement {
            Statement::Definition { letter, value } => match role_of(&letter.text)
                .or_else(|| role_by_habit(&letter.text, &value.text))
            {
                // `q0 = start state` and `Q = set of states` only say what the letter is for.
                Some(Role::Start)
                    if value.text.contains(' ') && keys::role(&value.text) == Some(Role::Start) =>
                {
                    push(Role::Start, letter, &mut resolved)
                }
                Some(role)
                    if value.text.contains(' ')
                        && inside(&value.text).is_none()
                        && keys::role(&value.text) == Some(role) => {}
                Some(role) => push(role, value, &mut resolved),
                None => resolved.push(Statement::Prose(letter)),
            },
            Statement::Tuple(parts) if parts.len() > 5 => {
                let has_memory = parts.len() > 6 || parts.iter().any(|part| part.text == "Γ");
                push(
                    if has_memory { Role::Memory } else { Role::Output },
                    parts[0].clone(),
                    &mut resolved,
                );
            }
            Statement::Tuple(_) => {}
            other => resolved.push(other),
        }
    }
    for (part, role) in tuple.into_iter().zip(roles) {
        let is_given =
            |it: &Statement<'_>| matches!(it, Statement::Field(field) if field.role == role);
        // A bare name in the place of the start state is that state, unless it is defined.
        if inside(&part.text).is_some() || (role == Role::Start && !resolved.iter().any(is_given)) {
            push(role, part, &mut resolved);
        }
    }
    resolved
}

/// The letters that stand for one thing in files without a tuple, if not in every book.
fn role_by_habit(letter: &str, value: &str) -> Option<Role> {
    match letter {
        "S" if unwrapped(value).contains([',', ' ']) => Some(Role::States),
        "S" => Some(Role::Start),
        "E" | "V" => Some(Role::Alphabet),
        _ => None,
    }
}

fn push<'a>(role: Role, value: Snippet<'a>, statements: &mut Vec<Statement<'a>>) {
    if role == Role::Moves {
        let moves = clauses(unwrapped(&value.text)).into_iter();
        statements.extend(moves.map(|clause| as_move(&value.part(clause))));
    } else {
        statements.push(Statement::Field(Field { role, value }));
    }
}

/// Books put δ anywhere and may put the alphabet first, but the start precedes the accepting states.
fn roles(tuple: &[Snippet<'_>]) -> Vec<Role> {
    if tuple.len() != 5 {
        return Vec::new();
    }
    let named =
        |part: &Snippet<'_>| keys::role_of_letter(&part.text).or_else(|| keys::role(&part.text));
    let is_moves = |part: &Snippet<'_>| named(part) == Some(Role::Moves) || part.text.contains('(');
    let moves = tuple.iter().position(is_moves).unwrap_or(2);
    let others: Vec<&Snippet<'_>> = tuple[..moves].iter().chain(&tuple[moves + 1..]).collect();
    let holds_start = |part: &Snippet<'_>| {
        let members = Field { role: Role::States, value: part.clone() }.members();
        members.iter().any(|member| member.text == unwrapped(&others[2].text))
    };
    let mut roles = vec![Role::States, Role::Alphabet, Role::Start, Role::Accepting];
    if named(others[0]) == Some(Role::Alphabet)
        || named(others[1]) == Some(Role::States)
        || (holds_start(others[1]) && !holds_start(others[0]))
    {
        roles.swap(0, 1);
    }
    if named(others[2]) == Some(Role::Accepting) {
        roles.swap(2, 3);
    }
    roles.insert(moves, Role::Moves);
    roles
}
