//! The kinds of diagnostics, with the name and the severity of each.
//!
//! A new kind needs a variant of [`Kind`] and a row in `name_and_severity`. A doubt also goes into `DOUBTS`.

use crate::error::{Error, Result};

/// What a diagnostic means for the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The diagnostic only tells how the input was read.
    Note,
    /// The result is right, but may be a surprise.
    Warning,
    /// There is no result.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// What a diagnostic is about. The kinds come in four groups, in this order: errors, doubts, warnings and notes.
///
/// A *doubt* is a sign that the input does not mean what it would be read as, so that the result would be wrong.
/// [`DOUBTS`](Self::DOUBTS) lists these kinds. A doubt is an error, unless the read option `accept` names its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The input is broken, or larger than a reader allows.
    Malformed,
    /// The input can be read in several ways.
    Ambiguous,
    /// The bytes are not text in the encoding.
    Encoding,
    /// The file is in a format that is not read.
    ForeignFormat,
    /// The options do not fit each other, or the input.
    Options,

    /// The pairs have values that look like distances or scores, but no limit was given, so every pair would be an edge.
    IgnoredValues,
    /// The limit is for scores and the values look like distances, or the reverse.
    WrongWay,
    /// A vertex is paired with itself, at a value that makes sense only for two different vertices.
    SelfPairs,
    /// A pair has several values, which disagree.
    RepeatedPairs,
    /// The two directions of pairs disagree, or only one is listed.
    Asymmetry,
    /// A name looks like the mark of a missing value.
    MissingNames,
    /// Two names look like two spellings of one.
    RespeltNames,
    /// A name or a cluster number may have lost digits.
    RoundedNumbers,
    /// A row looks like a footer, or like part of a garbled row.
    StrayRows,
    /// A file of costs has no rows, as after an export that failed.
    MissingCosts,

    /// No pair passes the limit, or there are no rows.
    NoEdges,
    /// The table lacks pairs, and its values end before the limit, as if the tool that wrote it had a tighter limit.
    CutTable,
    /// The earlier run has no groups, so the groups get new numbers.
    NewGroups,
    /// A technique was left out because a proof is being written, so the bound may be weaker.
    WeakProof,
    /// The costs are outside the range that LP solvers handle well.
    CostRange,

    /// How the input was read.
    Reading,
    /// Some rows or pairs of the input gave no edge.
    Dropped,
    /// How the output differs from what was asked for.
    Output,
}

impl Kind {
    /// The kinds that the read option `accept` takes.
    pub const DOUBTS: &[Self] = &[
        Self::IgnoredValues,
        Self::WrongWay,
        Self::SelfPairs,
        Self::RepeatedPairs,
        Self::Asymmetry,
        Self::MissingNames,
        Self::RespeltNames,
        Self::RoundedNumbers,
        Self::StrayRows,
        Self::MissingCosts,
    ];

    /// The name that messages and the option `accept` use, such as `ignored-values`.
    pub fn name(self) -> &'static str {
        let (name, _) = self.name_and_severity();
        name
    }

    pub(super) fn severity(self) -> Severity {
        let (_, severity) = self.name_and_severity();
        severity
    }

    pub(crate) fn is_doubt(self) -> bool {
        Self::DOUBTS.contains(&self)
    }

    /// Parses a value of the option `accept`.
    pub(crate) fn doubt_named(name: &str) -> Result<Self> {
        Self::DOUBTS.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::DOUBTS.iter().map(|kind| kind.name()).collect();
            let name = super::quoted(name);
            Error::InvalidArgument(format!("accept {name} is not one of {}", names.join(", ")))
        })
    }

    fn name_and_severity(self) -> (&'static str, Severity) {
        use Severity::{Error, Note, Warning};
        match self {
            Self::Malformed => ("malformed", Error),
            Self::Ambiguous => ("ambiguous", Error),
            Self::Encoding => ("encoding", Error),
            Self::ForeignFormat => ("foreign-format", Error),
            Self::Options => ("options", Error),
            Self::IgnoredValues => ("ignored-values", Error),
            Self::WrongWay => ("wrong-way", Error),
            Self::SelfPairs => ("self-pairs", Error),
            Self::RepeatedPairs => ("repeated-pairs", Error),
            Self::Asymmetry => ("asymmetry", Error),
            Self::MissingNames => ("missing-names", Error),
            Self::RespeltNames => ("respelt-names", Error),
            Self::RoundedNumbers => ("rounded-numbers", Error),
            Self::StrayRows => ("stray-rows", Error),
            Self::MissingCosts => ("missing-costs", Error),
            Self::NoEdges => ("no-edges", Warning),
            Self::CutTable => ("cut-table", Warning),
            Self::NewGroups => ("new-groups", Warning),
            Self::WeakProof => ("weak-proof", Warning),
            Self::CostRange => ("cost-range", Warning),
            Self::Reading => ("reading", Note),
            Self::Dropped => ("dropped", Note),
            Self::Output => ("output", Note),
        }
    }
}
