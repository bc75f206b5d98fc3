//! Text for a person that names options, which each front end spells in its own way.

use std::fmt;

/// The text of an error, a warning or a hint. The options that it names are [values](Setting), so
/// the same advice can read `--start` in a shell and `start=` in Python.
///
/// ```
/// use powerset_core::Message;
///
/// let hint = Message::plain("no --state is marked").then("; give {from=list} and {start}");
/// assert_eq!(hint.to_string(), "no --state is marked; give --from list and --start");
/// let keyword = |it: &powerset_core::Setting| it.name().to_uppercase();
/// assert_eq!(hint.worded(keyword), "no --state is marked; give FROM and START");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Message {
    text: String,
    /// Each with its place in the text, in order.
    settings: Vec<(usize, Setting)>,
}

/// An option that a [`Message`] names, and perhaps a value to give it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    name: &'static str,
    value: Option<String>,
}

impl Message {
    /// Text that names no option. Whatever quotes an input must come in this way.
    pub fn plain(text: impl fmt::Display) -> Self {
        Self { text: text.to_string(), settings: Vec::new() }
    }

    /// Fixed text, in which `{name}` stands for an option and `{name=value}` for one with a value.
    /// The values `DIR`, `FILE` and `N` are [placeholders](Setting::has_placeholder).
    pub fn template(template: &'static str) -> Self {
        let (mut message, mut rest) = (Self::default(), template);
        while let Some((before, tail)) = rest.split_once('{')
            && let Some((inside, after)) = tail.split_once('}')
        {
            let (name, value) = inside.split_once('=').unzip();
            message.text += before;
            let setting = Setting { name: name.unwrap_or(inside), value: value.map(String::from) };
            message.settings.push((message.text.len(), setting));
            rest = after;
        }
        message.text += rest;
        message
    }

    /// Only an option, with a value that need not be fixed.
    pub fn setting(name: &'static str, value: impl fmt::Display) -> Self {
        let setting = Setting { name, value: Some(value.to_string()) };
        Self { text: String::new(), settings: vec![(0, setting)] }
    }

    /// Appends a [template](Self::template).
    pub fn then(self, template: &'static str) -> Self {
        self.and(Self::template(template))
    }

    /// Appends another message.
    pub fn and(mut self, more: Self) -> Self {
        let moved = more.settings.into_iter().map(|(at, setting)| (at + self.text.len(), setting));
        self.settings.extend(moved);
        self.text += &more.text;
        self
    }

    /// The text, with each option as `spell` gives it.
    pub fn worded(&self, spell: impl Fn(&Setting) -> String) -> String {
        let (mut worded, mut from) = (String::new(), 0);
        for (at, setting) in &self.settings {
            worded += &self.text[from..*at];
            worded += &spell(setting);
            from = *at;
        }
        worded + &self.text[from..]
    }
}

impl Setting {
    /// In lower case, with hyphens: `max-states`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The value to give it, if the message says.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }

    /// Whether the [`value`](Self::value) only says what kind of value it takes, as `DIR` does.
    pub fn has_placeholder(&self) -> bool {
        matches!(self.value(), Some("DIR" | "FILE" | "N"))
    }
}

/// With options as long flags.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Setting::to_string))
    }
}

/// As a long flag, with its value quoted where a shell would need that.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_word = |value: &str| !value.is_empty() && value.chars().all(char::is_alphanumeric);
        match self.value() {
            None => write!(f, "--{}", self.name),
            Some(value) if is_word(value) => write!(f, "--{} {value}", self.name),
            Some(value) => write!(f, "--{} '{}'", self.name, value.replace('\'', r"'\''")),
        }
    }
}
