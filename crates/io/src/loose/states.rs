//! The states of a draft, and which of them a piece of text names: `{p, q}`, `[2, 3]`, `q0q1`, `∅`.

use std::borrow::Cow;

use foldhash::HashMap;
use powerset_core::{NfaBuilder, NfaStateId, Stop};

use super::brackets::{inside, items, unwrapped, words};
use super::marks::Marks;
use crate::quoting::unquote;
use crate::source::Source;
use crate::spelling::is_epsilon;

/// A longer word is not tried as several names without a separator.
const LONGEST_JOINED: usize = 200;
/// An entry in a table that grows by doubling, while the old table is still there.
const ENTRY_BYTES: usize = 112;

const CONJUNCTIONS: [&str; 6] = ["and", "or", "e", "y", "ou", "&"];

#[derive(Default)]
pub(crate) struct States {
    pub(super) builder: NfaBuilder,
    /// By the text that declared them, quotes and all.
    by_spelling: HashMap<String, NfaStateId>,
    /// By other ways to write a name; `None` where two states share one.
    by_alias: HashMap<Alias, Option<NfaStateId>>,
    /// How many states are named like sets.
    pub(super) set_count: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Alias {
    /// The opening bracket, and the members in order.
    Set(Option<char>, String),
    /// The members alone.
    Members(String),
    /// Without subscript or remark.
    Plain(String),
}

/// What a text names.
#[derive(Default)]
pub(crate) struct Named<'t> {
    pub(crate) states: Vec<NfaStateId>,
    /// Those that carry the mark of an accepting state there.
    pub(super) accepting: Vec<NfaStateId>,
    pub(crate) unknown: Vec<&'t str>,
    /// A word that was split into names on weak evidence.
    pub(super) doubtful: Option<&'t str>,
}

impl States {
    /// The state called `name`, which is added if it is new, and whether it was.
    pub(crate) fn declare(
        &mut self,
        name: &str,
        spelling: &str,
        source: &Source<'_>,
    ) -> Result<(NfaStateId, bool), Stop> {
        self.builder.make_room(0, name.len(), source.meter())?;
        let known = self.builder.state_count();
        let state = self.builder.state(name);
        if state.index() < known {
            return Ok((state, false));
        }
        source.hold(1, ENTRY_BYTES + spelling.len())?;
        source.check_room(spelling.len(), 32)?;
        self.by_spelling.insert(spelling.to_owned(), state);
        let mut aliases = Vec::new();
        if spelling == "∅"
            || inside(spelling).is_some()
            || items(spelling, |c| c == ',').nth(1).is_some()
        {
            self.set_count += 1;
            aliases.extend([set_alias(spelling), Alias::Members(members(spelling))]);
        } else if let Cow::Owned(plain) = without_subscript(without_remark(spelling)) {
            aliases.push(Alias::Plain(plain));
        } else if without_remark(spelling) != spelling {
            aliases.push(Alias::Plain(without_remark(spelling).to_owned()));
        }
        for alias in aliases {
            source.hold(1, ENTRY_BYTES + spelling.len())?;
            self.by_alias.entry(alias).and_modify(|same| *same = None).or_insert(Some(state));
        }
        Ok((state, true))
    }

    /// A text that is the name of a state means that state, even if it could be read as a set.
    pub(crate) fn find<'t>(&self, text: &'t str) -> Named<'t> {
        let mut named = Named::default();
        if let Some(state) = self.spelled(text) {
            named.states.push(state);
        } else if text.starts_with('{') || !is_nothing(text) {
            for member in items(unwrapped(text), |c| c == ',') {
                if !self.add_member(member, &mut named) {
                    let words: Vec<&str> =
                        items(member, |c| c.is_whitespace() || ";|∪".contains(c)).collect();
                    for (index, word) in words.iter().enumerate() {
                        let joins = index + 2 == words.len()
                            && CONJUNCTIONS.contains(word)
                            && self.one(word).is_none()
                            && (index > 0 || word.len() > 1);
                        if !joins {
                            self.add_word(word, &mut named);
                        }
                    }
                }
            }
        }
        if !named.unknown.is_empty()
            && let Some(state) = self.alias(&Alias::Members(members(text)))
        {
            return Named { states: vec![state], ..Named::default() };
        }
        named
    }

    /// The one state that `text` names.
    pub(crate) fn one(&self, text: &str) -> Option<NfaStateId> {
        let by_plain = || {
            let plain = without_subscript(text);
            self.spelled(&plain).or_else(|| self.alias(&Alias::Plain(plain.into_owned())))
        };
        self.builder.find_state(&name_in(text)?).or_else(|| self.spelled(text)).or_else(by_plain)
    }

    /// Whether `word` is made like the name of some state, as `q7` is beside `q0`.
    pub(super) fn has_likeness_of(&self, word: &str) -> bool {
        let stem = word.trim_end_matches(|c: char| c.is_numeric());
        let is_state = |name: &str| self.builder.find_state(name).is_some();
        (stem != word && ["0", "1", "₀", "₁"].iter().any(|it| is_state(&format!("{stem}{it}"))))
            || (word.len() == 1 && word.starts_with(char::is_uppercase) && is_state("A"))
    }

    fn spelled(&self, text: &str) -> Option<NfaStateId> {
        let by_set = || (self.set_count > 0).then(|| self.alias(&set_alias(text)))?;
        self.by_spelling.get(text).copied().or_else(by_set)
    }

    fn alias(&self, alias: &Alias) -> Option<NfaStateId> {
        *self.by_alias.get(alias)?
    }

    fn add_member(&self, text: &str, named: &mut Named<'_>) -> bool {
        let mut marks = Marks::default();
        let Some(state) = self.one(text).or_else(|| self.one(marks.take(text))) else {
            return is_nothing(text);
        };
        named.states.push(state);
        named.accepting.extend(marks.accepting.then_some(state));
        true
    }

    fn add_word<'t>(&self, word: &'t str, named: &mut Named<'t>) {
        if self.add_member(word, named) {
            return;
        }
        let all =
            |parts: Vec<&str>| parts.iter().map(|it| self.one(it)).collect::<Option<Vec<_>>>();
        // Numbers are never split: `12` may be a state whose row is missing, and `1/0` an output.
        let is_numeric = word.starts_with(|c: char| c.is_numeric());
        let nested = inside(word).and_then(|set| all(items(set, |c| c == ',').collect()));
        if let Some(states) = nested {
            named.states.extend(states);
        } else if let Some(parts) = self.split_joined(word).filter(|_| !is_numeric) {
            let is_plain = |part: &&str| part.len() > 1 && part.starts_with(char::is_alphabetic);
            named.doubtful = named.doubtful.or((!parts.iter().all(is_plain)).then_some(word));
            named.states.extend(all(parts).into_iter().flatten());
        } else if let Some(states) = all(word.split(['/', '+']).collect()).filter(|_| !is_numeric) {
            named.doubtful = Some(word);
            named.states.extend(states);
        } else {
            named.unknown.push(word);
        }
    }

    /// The names that `word` is made of, if there is just one way to make it.
    fn split_joined<'t>(&self, word: &'t str) -> Option<Vec<&'t str>> {
        if word.len() > LONGEST_JOINED {
            return None;
        }
        // For each end of a prefix: in how many ways it is made, and where its last name starts.
        let mut ways = vec![(0_u8, 0); word.len() + 1];
        ways[0].0 = 1;
        for end in 1..=word.len() {
            for start in 0..end {
                if ways[start].0 > 0 && word.get(start..end).and_then(|it| self.one(it)).is_some() {
                    ways[end] = (ways[end].0.saturating_add(ways[start].0), start);
                }
            }
        }
        let (mut parts, mut end) = (Vec::new(), word.len());
        while end > 0 {
            let (1, start) = ways[end] else { return None };
            parts.push(&word[start..end]);
            end = start;
        }
        Some(parts)
    }
}

/// Whether a text says that there is no state, unless one is called so.
pub(crate) fn is_nothing(text: &str) -> bool {
    const SIGNS: &str =
        "- -- --- – — − ∅ Ø ø ⌀ Φ φ ϕ ɸ _ / × ✗ ❌ none null nil empty vazio phi n/a";
    if text.bytes().any(|byte| byte.is_ascii_digit()) || text.len() > 16 {
        return false;
    }
    let text = unwrapped(text);
    text.is_empty() || SIGNS.split(' ').any(|it| it.eq_ignore_ascii_case(text)) || is_epsilon(text)
}

/// The name that `spelling` stands for, or `None` if its quotes are broken.
pub(crate) fn name_in(spelling: &str) -> Option<Cow<'_, str>> {
    if !spelling.starts_with('"') {
        return Some(spelling.into());
    }
    unquote(spelling).filter(|(_, rest)| rest.is_empty()).map(|(name, _)| name.into())
}

fn set_alias(text: &str) -> Alias {
    match text {
        "∅" => Alias::Set(Some('{'), String::new()),
        _ => Alias::Set(inside(text).and(text.chars().next()), members(text)),
    }
}

/// The members of a set, in a form that does not depend on their order and spacing.
fn members(text: &str) -> String {
    let mut members: Vec<&str> = items(unwrapped(text), |c| c == ',').collect();
    members.sort_unstable();
    members.join(",")
}

/// `q0` for `q_0`, `q_{0}`, `q₀` and `'q0'`.
pub(crate) fn without_subscript(name: &str) -> Cow<'_, str> {
    let lowered = |c: char| char::from_digit(u32::from(c).wrapping_sub('₀'.into()), 10);
    let in_quotes = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    match name.split_once('_') {
        _ if let Some(inner) = in_quotes => inner.to_owned().into(),
        Some((stem, index)) if stem.len() == 1 && !index.contains('_') => {
            format!("{stem}{}", unwrapped(index)).into()
        }
        _ if name.chars().any(|c| lowered(c).is_some()) => {
            name.chars().map(|c| lowered(c).unwrap_or(c)).collect()
        }
        _ => name.into(),
    }
}

/// `A` for `A = {p,q}` and `A (even)`.
pub(crate) fn without_remark(name: &str) -> &str {
    match words(name).take(4).collect::<Vec<_>>()[..] {
        [name, remark] | [name, "=" | ":", remark] if inside(remark).is_some() => {
            name.trim_end_matches(':')
        }
        _ => name,
    }
}
