//! Remedies: what the user can do about a diagnostic. Also the two built-in spellings of an option, for the library's own
//! messages and for the command line.

/// One way to resolve a diagnostic: give an option, leave an option out, or both. With neither, the data must be changed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Remedy {
    /// The option to give.
    pub give: Option<Setting>,
    /// The option to leave out.
    pub omit: Option<&'static str>,
    /// The purpose of changing the option, such as "for distances". If no option changes, this is the whole instruction.
    pub text: String,
}

/// An option with a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    /// The option's name for [`ReadOptions::set`](crate::formats::ReadOptions::set), such as `max-distance`.
    pub option: &'static str,
    /// The value to give it.
    pub value: Value,
}

/// The value of a [`Setting`].
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// The value is left for the user to choose.
    Open,
    /// The option is on or off.
    Switch(bool),
    /// This text.
    Text(String),
}

impl From<bool> for Value {
    fn from(is_on: bool) -> Self {
        Self::Switch(is_on)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl Remedy {
    /// The remedy as an instruction, in which `spell` writes the options.
    pub(super) fn worded(&self, spell: fn(&Setting) -> String) -> String {
        let omitted = self.omit.map(|option| spell(&Setting::new(option, Value::Open)));
        let action = match (self.give.as_ref().map(spell), omitted) {
            (Some(given), Some(omitted)) => format!("give {given} in place of {omitted}"),
            (Some(given), None) => format!("give {given}"),
            (None, Some(omitted)) => format!("leave out {omitted}"),
            (None, None) => String::new(),
        };
        format!("{action} {}", self.text).trim().to_owned()
    }
}

impl Setting {
    pub(crate) fn new(option: &'static str, value: impl Into<Value>) -> Self {
        Self { option, value: value.into() }
    }

    /// The value as [`ReadOptions::set`](crate::formats::ReadOptions::set) takes it, or `None` for [`Value::Open`].
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Open => None,
            Value::Switch(is_on) => Some(if *is_on { "yes" } else { "no" }),
            Value::Text(text) => Some(text),
        }
    }

    /// The setting as the library's own messages spell it, such as `the option header=no`.
    pub fn as_option(&self) -> String {
        let value = self.text().map(|text| format!("={}", shell_quoted(text)));
        format!("the option {}{}", self.option, value.unwrap_or_default())
    }

    /// The setting as arguments of the command, such as `--no-header`, or `--skip` and `2`.
    pub fn arguments(&self) -> Vec<String> {
        match &self.value {
            Value::Switch(false) => vec![format!("--no-{}", self.option)],
            Value::Open | Value::Switch(true) => vec![format!("--{}", self.option)],
            Value::Text(text) => vec![format!("--{}", self.option), text.clone()],
        }
    }

    /// The [`arguments`](Self::arguments) as they are typed in a shell.
    pub fn as_flag(&self) -> String {
        self.arguments().iter().map(|word| shell_quoted(word)).collect::<Vec<_>>().join(" ")
    }
}

/// `word`, in single quotes unless a POSIX shell is sure to take it literally.
fn shell_quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.,+:".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', "'\\''"))
    }
}
