//! The ways out of a diagnostic, and how options are spelt in them.

/// One way out: an option to give, an option to leave out, both, or with neither a change of the data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Remedy {
    /// The option to give.
    pub give: Option<Setting>,
    /// The option to leave out.
    pub omit: Option<&'static str>,
    /// When that is the right remedy, such as "for distances". Without an option, the whole instruction.
    pub text: String,
}

/// An option with a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    /// Its name for [`ReadOptions::set`](crate::formats::ReadOptions::set), such as `max-distance`.
    pub option: &'static str,
    /// Its value.
    pub value: Value,
}

/// The value of a [`Setting`].
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// The user chooses it.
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

    /// The value as [`ReadOptions::set`](crate::formats::ReadOptions::set) takes it, unless it is open.
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Open => None,
            Value::Switch(is_on) => Some(if *is_on { "yes" } else { "no" }),
            Value::Text(text) => Some(text),
        }
    }

    /// Such as `the option header=no`.
    pub fn as_option(&self) -> String {
        let value = self.text().map(|text| format!("={}", for_a_shell(text)));
        format!("the option {}{}", self.option, value.unwrap_or_default())
    }

    /// The arguments of the command, such as `--no-header`, or `--skip` and `2`.
    pub fn arguments(&self) -> Vec<String> {
        match &self.value {
            Value::Switch(false) => vec![format!("--no-{}", self.option)],
            Value::Open | Value::Switch(true) => vec![format!("--{}", self.option)],
            Value::Text(text) => vec![format!("--{}", self.option), text.clone()],
        }
    }

    /// Those arguments, as they are typed in a shell.
    pub fn as_flag(&self) -> String {
        self.arguments().iter().map(|word| for_a_shell(word)).collect::<Vec<_>>().join(" ")
    }
}

fn for_a_shell(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.,+:".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', "'\\''"))
    }
}
