//! The steps of the 2-approximation, for people who want to follow the paper.

use crate::base::cost::Cost;
use crate::base::graph::Vertex;

/// The construction of the paper that gave a [`Step`] its inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Case {
    /// An induced 4-cycle through the root, or a 4-cycle or K₃,₃ among the root's neighbours.
    Square,
    /// The root's neighbours are independent (Section 1.2 of the paper).
    Star,
    /// The root's neighbours hold a hole, which is an induced cycle of four vertices or more (Section 2.1).
    Wheel,
    /// The root's neighbours hold two P3s with no edge between them (the 2P3 of Section 2.1).
    TwoPaths,
    /// The root's neighbours are a clique (Section 2.3).
    Clique,
    /// A clique hits every P3 among the root's neighbours (Sections 2.2 and 2.3).
    HittingClique,
    /// No inequality: the first of two true twins is merged into the second. Both weights and the bound are 0, and the
    /// multiplier is the cost that moves to the second.
    Twins,
}

impl Case {
    /// The name of the case in snake case, such as `hitting_clique`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Square => "square",
            Self::Star => "star",
            Self::Wheel => "wheel",
            Self::TwoPaths => "two_paths",
            Self::Clique => "clique",
            Self::HittingClique => "hitting_clique",
            Self::Twins => "twins",
        }
    }
}

/// One step of the 2-approximation. In every solution, the `weights` of the deleted `vertices` sum to `bound` or more.
///
/// The step takes `multiplier` times the weights off the costs, and adds `multiplier × bound` to the lower bound. The answer's
/// bound is the sum over all steps, rounded up to a multiple of the costs' common unit.
///
/// ```
/// use cvd::{Case, Graph, Mode, Options};
///
/// let square = Graph::from_edges(4, &[[0, 1], [1, 2], [2, 3], [3, 0]])?;
/// let solution = cvd::solve(&square, &Options::new().mode(Mode::Approx).steps(true))?;
/// let step = &solution.steps().unwrap()[0];
/// assert_eq!((step.case, &step.weights[..], step.bound), (Case::Square, &[1; 4][..], 2));
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// How the inequality was made.
    pub case: Case,
    /// The vertex around which the inequality was made: `v0` in the paper.
    pub root: Vertex,
    /// The vertices of the inequality.
    pub vertices: Vec<Vertex>,
    /// The coefficient of each of `vertices`: `c_H` in the paper.
    pub weights: Vec<u64>,
    /// The right-hand side.
    pub bound: u64,
    /// The multiple of the weights that the step takes off the costs, in the units of the costs: `λ*` in the paper.
    pub multiplier: Cost,
}

impl Step {
    /// Moves the step to another numbering of the vertices.
    pub(crate) fn renumber(&mut self, new_number: impl Fn(Vertex) -> Vertex) {
        self.vertices
            .iter_mut()
            .chain([&mut self.root])
            .for_each(|vertex| *vertex = new_number(*vertex));
    }
}
