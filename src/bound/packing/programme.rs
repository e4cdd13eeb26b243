//! A linear programme, `min Σ cost × x` for `0 ≤ x ≤ 1` under some rows, whose dual is improved by a first-order method.
//!
//! Each row has a *multiplier*, which is never negative. A variable's *reduced cost* is its cost less `Σ multiplier × coefficient`
//! over its rows, where an `AtMost` row counts negatively. The plain Lagrangian would make `x` jump between 0 and 1 with the sign
//! of its reduced cost. So a penalty `(x − anchor)² / (2 × step)` is added, and the best `x` is `anchor − step × reduced cost`,
//! clamped to `0..=1`. A variable's *anchor* is its value after the last sweep, and its *step* is set by the caller.
//!
//! A *sweep* visits each row, and moves its multiplier by Newton's method toward the value at which the row holds with equality.
//! It then moves the anchors. They are the fractional solution at which callers separate new rows.
//!
//! Any multipliers that are not negative give a lower bound, which [`super::dual_bound`] computes exactly. So floating-point
//! errors cannot make that lower bound invalid. Only an invalid row can.

use crate::base::bits::prefetch;
use crate::base::graph::{CACHED_ORDER, Inequality, Vertex, scramble};
use crate::host::memory::List;

/// The first point deletes this much of each vertex, which is near where the P3s alone would put it.
const FIRST_SHARE: f64 = 0.3;
/// The slots of the hash table against repeated rows. Each variable counts as a row too, since callers add about one row for it
/// before the table is next rebuilt.
const SLOTS_PER_ROW: usize = 4;
/// How many terms ahead a sweep loads the variables, if they outgrow the cache.
const LOOKAHEAD: usize = 48;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    /// The variable. In the odd-cycle bound it may stand for an edge.
    pub vertex: Vertex,
    pub coefficient: u32,
}

/// How the sum of a row's terms compares with its bound. The discriminant is the factor that turns the row into an
/// `AtLeast` row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    AtLeast = 1,
    /// Only the [odd-cycle bound](crate::bound::cycles) has such rows, and it never calls [`Packing::inherit`].
    AtMost = -1,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub multiplier: f64,
    /// The right-hand side.
    pub bound: u32,
    /// The number of terms.
    len: u32,
    /// A hash of the right-hand side and the terms, in any order, against repeats.
    signature: u32,
    /// How many consecutive purges have found the multiplier at zero.
    idle: u8,
    pub sense: Sense,
}

impl Row {
    /// An `AtLeast` row with multiplier zero. Coefficients above `bound` are lowered to it, which keeps the row valid for
    /// whole solutions and makes it stronger.
    fn new(terms: &mut [Term], bound: u32) -> Self {
        let mut signature = bound;
        for term in &mut *terms {
            term.coefficient = term.coefficient.min(bound);
            signature =
                signature.wrapping_add(scramble(term.vertex).wrapping_mul(term.coefficient));
        }
        Self {
            multiplier: 0.0,
            bound,
            len: terms.len() as u32,
            signature,
            idle: 0,
            sense: Sense::AtLeast,
        }
    }

    #[inline(always)]
    fn sign(&self) -> f64 {
        f64::from(self.sense as i8)
    }
}

/// What becomes of a vertex in a smaller problem. Inherited rows are valid if each solution of the smaller problem, together with
/// these fates, is a solution of the old problem.
#[derive(Clone, Copy)]
pub(crate) enum Image {
    /// The vertex is undecided, and has this new number.
    Free(Vertex),
    Kept,
    /// The vertex is deleted, or gone in any other way: counting it as deleted only weakens a row.
    Deleted,
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    /// The anchor less `step` times the reduced cost. Clamped to `0..=1`, it is the variable's current value.
    unclamped: f64,
    step: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Packing {
    rows: List<Row>,
    /// The terms of all rows, end to end in the order of the rows.
    terms: List<Term>,
    /// These depend on the multipliers. A method that sets or drops multipliers without updating them says to call `set_weights`.
    variables: List<Variable>,
    anchors: List<f64>,
    /// A hash table without chaining: the signature that was last written to each slot. It may let a repeated row in or
    /// keep a new row out, and neither makes a bound invalid.
    signatures: List<u32>,
}

impl Packing {
    /// No rows, and a variable for each of `order` vertices. Call [`Self::set_weights`] before adding rows or sweeping.
    pub fn new(order: usize) -> Self {
        Self::with_point(order, FIRST_SHARE, order)
    }

    /// Like [`Self::new`], with `count` variables. The first `order` are vertices and start at `share`. The others start at zero.
    pub fn with_point(order: usize, share: f64, count: usize) -> Self {
        let mut anchors = List::filled(order, share);
        anchors.resize(count, 0.0);
        Self { anchors, ..Self::default() }
    }

    /// A warm start: these rows and this point, for a smaller problem of `order` vertices. `images` is indexed by the old
    /// vertices, and the new weights are about `scale` times the old. Call [`Self::set_weights`] on the result.
    pub fn inherit(&self, images: &[Image], order: usize, scale: f64) -> Self {
        let mut inherited = Self::new(order);
        for (image, &anchor) in images.iter().zip(&self.anchors) {
            if let Image::Free(vertex) = *image {
                inherited.anchors[vertex as usize] = anchor;
            }
        }
        inherited.rows.reserve(self.rows.len());
        inherited.terms.reserve(self.terms.len());
        for (row, terms) in self.rows() {
            assert!(
                row.sense == Sense::AtLeast,
                "counting a vertex as deleted must only weaken a row"
            );
            let (start, mut bound) = (inherited.terms.len(), row.bound);
            for term in terms {
                match images[term.vertex as usize] {
                    Image::Free(vertex) => inherited.terms.push(Term { vertex, ..*term }),
                    // The variable is 1, so its term moves to the right-hand side. A kept vertex's variable is 0.
                    Image::Deleted => bound = bound.saturating_sub(term.coefficient),
                    Image::Kept => {}
                }
            }
            let own = &mut inherited.terms[start..];
            // A row with bound 0 always holds, and one without terms constrains no variable. Dropping a row is always sound.
            if bound == 0 || own.is_empty() {
                inherited.terms.truncate(start);
            } else {
                inherited.rows.push(Row {
                    multiplier: row.multiplier * scale,
                    idle: row.idle,
                    ..Row::new(own, bound)
                });
            }
        }
        inherited
    }

    /// A warm start for the subgraph on `members`, whose vertex `i` is `members[i]`. All other vertices count as deleted.
    pub fn restrict(&self, members: &[Vertex]) -> Self {
        let mut images = List::filled(self.anchors.len(), Image::Deleted);
        (0..)
            .zip(members)
            .for_each(|(place, &member)| images[member as usize] = Image::Free(place));
        self.inherit(&images, members.len(), 1.0)
    }

    /// Drops the rows that span two components, so that each component has a lower bound of its own. `labels` gives each vertex's
    /// component. Call [`Self::set_weights`] afterwards.
    pub fn confine(&mut self, labels: &[u32]) {
        self.retain(|_, terms| {
            terms
                .iter()
                .all(|term| labels[term.vertex as usize] == labels[terms[0].vertex as usize])
        });
    }

    /// Recomputes the variables from `weights` and the multipliers, and rebuilds the hash table. A vertex's step is
    /// `stride` over its weight. A greater stride moves the point faster and the multipliers more slowly, which makes their
    /// bound more exact.
    pub fn set_weights(&mut self, weights: &[i64], stride: f64) {
        // Before `load_rows` the reduced cost is the weight, so `step × reduced cost` is the stride. Weight 0 counts as 1, which
        // keeps its step finite.
        let variable = |(&weight, anchor): (&i64, &f64)| Variable {
            unclamped: anchor - stride,
            step: stride / weight.max(1) as f64,
        };
        self.variables.refill(weights.iter().zip(&self.anchors).map(variable));
        self.load_rows();
    }

    /// Like [`Self::set_weights`], from a pair of cost and step for each variable.
    pub fn set_costs_and_steps(&mut self, variables: impl Iterator<Item = (f64, f64)>) {
        let variable = |((cost, step), anchor): ((f64, f64), &f64)| Variable {
            unclamped: anchor - step * cost,
            step,
        };
        self.variables.refill(variables.zip(&self.anchors).map(variable));
        self.load_rows();
    }

    /// Applies the multipliers to variables that have just been set up from their costs, and rebuilds the hash table.
    fn load_rows(&mut self) {
        for (row, terms) in rows_with_terms(&self.rows, &self.terms) {
            move_variables(&mut self.variables, terms, row.sign() * row.multiplier);
        }
        let slots = (SLOTS_PER_ROW * (self.rows.len() + self.variables.len())).next_power_of_two();
        self.signatures.refill((0..slots).map(|_| 0));
        let mask = slots - 1;
        for row in &self.rows {
            self.signatures[row.signature as usize & mask] = row.signature;
        }
    }

    /// How much of each vertex the fractional solution deletes.
    pub fn point(&self) -> &[f64] {
        &self.anchors
    }

    pub fn rows(&self) -> impl Iterator<Item = (&Row, &[Term])> {
        rows_with_terms(&self.rows, &self.terms)
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn bytes(&self) -> usize {
        let per_vertex = size_of_val(&*self.variables)
            + size_of_val(&*self.anchors)
            + size_of_val(&*self.signatures);
        size_of_val(&*self.rows) + size_of_val(&*self.terms) + per_vertex
    }

    /// The work of one pass over the rows.
    pub fn pass_work(&self) -> usize {
        12 * self.rows.len() + 3 * self.terms.len() + 2 * self.variables.len()
    }

    /// Adds a valid inequality with multiplier zero, unless it is a repeat, or its bound is zero or does not fit 32 bits.
    pub fn add(&mut self, inequality: &Inequality) {
        let Ok(bound @ 1..) = u32::try_from(inequality.bound) else { return };
        let start = self.terms.len();
        // A coefficient past 32 bits is above `bound`, to which `Row::new` would lower it anyway.
        let term = |&(vertex, coefficient): &(Vertex, u64)| Term {
            vertex,
            coefficient: coefficient.try_into().unwrap_or(bound),
        };
        self.terms.extend(inequality.terms.iter().map(term));
        self.close_row(start, Sense::AtLeast, bound);
    }

    /// Like [`Self::add`], for a row whose coefficients are all 1.
    #[inline]
    pub fn add_unit_row(&mut self, variables: &[u32], sense: Sense, bound: u32) {
        let start = self.terms.len();
        self.terms.extend(variables.iter().map(|&vertex| Term { vertex, coefficient: 1 }));
        self.close_row(start, sense, bound);
    }

    /// Makes a row of `terms[start..]`, unless there are no such terms. The terms of a repeated row are dropped.
    #[inline]
    fn close_row(&mut self, start: usize, sense: Sense, bound: u32) {
        let row = Row { sense, ..Row::new(&mut self.terms[start..], bound) };
        let slot = row.signature as usize & (self.signatures.len() - 1);
        let is_repeat =
            std::mem::replace(&mut self.signatures[slot], row.signature) == row.signature;
        if is_repeat || row.len == 0 {
            self.terms.truncate(start);
        } else {
            self.rows.push(row);
        }
    }

    /// Adds a row whose coefficients are all 1, with a multiplier and without a test for repeats. Call [`Self::set_weights`]
    /// before the next sweep.
    pub fn push_unit_row(&mut self, variables: &[u32], sense: Sense, bound: u32, multiplier: f64) {
        let start = self.terms.len();
        self.terms.extend(variables.iter().map(|&vertex| Term { vertex, coefficient: 1 }));
        self.rows.push(Row { multiplier, sense, ..Row::new(&mut self.terms[start..], bound) });
    }

    /// Like [`Self::push_unit_row`], for `Σ x ≥ bound`. Also sets the point to `bound / len` at each of `vertices`, so
    /// that the row holds with equality, as a row with a multiplier does at an optimum.
    pub fn push_row_and_set_point(&mut self, vertices: &[Vertex], bound: u32, multiplier: f64) {
        self.push_unit_row(vertices, Sense::AtLeast, bound, multiplier);
        for &vertex in vertices {
            self.anchors[vertex as usize] = f64::from(bound) / vertices.len() as f64;
        }
    }

    /// Moves every multiplier once, then moves the anchors to the new point.
    #[inline(always)]
    pub fn sweep(&mut self) {
        let (mut start, outgrows_cache) = (0, self.variables.len() >= CACHED_ORDER);
        for row in &mut self.rows {
            let terms = &self.terms[start..start + row.len as usize];
            if outgrows_cache
                && let Some(ahead) = self.terms[start..].get(LOOKAHEAD..LOOKAHEAD + terms.len())
            {
                ahead.iter().for_each(|term| prefetch(&self.variables[term.vertex as usize]));
            }
            start += terms.len();
            // This ends as the right-hand side less the row's sum. If it is positive, the variables should rise.
            let mut shortfall = f64::from(row.bound);
            // Newton's change is `shortfall / curvature`, where the curvature `Σ coefficient² × step` is how fast the row's sum
            // follows its multiplier. A variable at 1 cannot rise and one at 0 cannot fall, so each direction has its own sum.
            // Both start above zero, so that the division is never by zero.
            let (mut rising, mut falling) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
            for term in terms {
                let (Variable { unclamped, step }, coefficient) =
                    (self.variables[term.vertex as usize], f64::from(term.coefficient));
                shortfall -= coefficient * clamp(unclamped);
                let curvature = coefficient * coefficient * step;
                rising += curvature * f64::from(unclamped < 1.0);
                falling += curvature * f64::from(unclamped > 0.0);
            }
            let curvature = if shortfall > 0.0 { rising } else { falling };
            // The `max` keeps the multiplier from going negative.
            let change = (row.sign() * shortfall / curvature).max(-row.multiplier);
            if change != 0.0 {
                row.multiplier += change;
                move_variables(&mut self.variables, terms, row.sign() * change);
            }
        }
        // `unclamped` includes the anchor, and so moves as far as the anchor does.
        for (variable, anchor) in self.variables.iter_mut().zip(&mut self.anchors) {
            let point = clamp(variable.unclamped);
            variable.unclamped += point - std::mem::replace(anchor, point);
        }
    }

    /// A copy of the multipliers with a better bound, from one pass of exact coordinate ascent on the plain Lagrangian. The
    /// sweeps' multipliers swing about the optimum, and this takes out much of that loss. All coefficients must be 1,
    /// and each row's right-hand side must be above 0 and below its number of terms, so that the two breakpoints below exist.
    pub fn trimmed_multipliers(&self, costs: &[i64]) -> List<f64> {
        debug_assert!(self.terms.iter().all(|term| term.coefficient == 1));
        let mut reduced_costs: List<f64> = costs.iter().map(|&cost| cost as f64).collect();
        let charge = |reduced_costs: &mut [f64], terms: &[Term], amount: f64| {
            terms.iter().for_each(|term| reduced_costs[term.vertex as usize] -= amount);
        };
        self.rows().for_each(|(row, terms)| {
            charge(&mut reduced_costs, terms, row.sign() * row.multiplier)
        });
        let mut breakpoints = List::new();
        let trim = |(row, terms): (&Row, &[Term])| {
            // A *breakpoint* is the change of the multiplier at which a term's reduced cost crosses zero. As a function of the
            // change, the Lagrangian bound starts with the slope `rank`, and each breakpoint lowers that slope by 1. So the
            // bound is greatest between the `rank`-th least breakpoint and the next, and the change is the middle of those two.
            breakpoints
                .refill(terms.iter().map(|term| row.sign() * reduced_costs[term.vertex as usize]));
            // While all reduced costs are positive, every `x` is 0 and an `AtLeast` row lacks `bound`. An `AtMost` row starts
            // from the other end, where every `x` is 1 and the row has `len − bound` too much.
            let rank = if row.sense == Sense::AtLeast { row.bound } else { row.len - row.bound };
            let (lower, &mut upper, _) =
                breakpoints.select_nth_unstable_by(rank as usize, f64::total_cmp);
            let greatest_lower = lower.iter().copied().fold(f64::MIN, f64::max);
            let change = f64::midpoint(greatest_lower, upper).max(-row.multiplier);
            charge(&mut reduced_costs, terms, row.sign() * change);
            row.multiplier + change
        };
        self.rows().map(trim).collect()
    }

    /// Drops the rows whose multiplier has been zero at more than `patience` consecutive purges. Such rows add nothing to a
    /// reduced cost, so the variables need no update. The hash table keeps the dropped rows out until it is rebuilt.
    pub fn purge(&mut self, patience: u8) {
        self.retain(|row, _| {
            row.idle = if row.multiplier > 0.0 { 0 } else { row.idle + 1 };
            row.idle <= patience
        });
    }

    /// Compacts the rows and their terms in place. `keep` may also change the row that it judges.
    fn retain(&mut self, keep: impl Fn(&mut Row, &[Term]) -> bool) {
        let (mut start, mut kept_rows, mut kept_terms) = (0, 0, 0);
        for index in 0..self.rows.len() {
            let mut row = self.rows[index];
            let len = row.len as usize;
            if keep(&mut row, &self.terms[start..start + len]) {
                self.terms.copy_within(start..start + len, kept_terms);
                self.rows[kept_rows] = row;
                kept_rows += 1;
                kept_terms += len;
            }
            start += len;
        }
        self.rows.truncate(kept_rows);
        self.terms.truncate(kept_terms);
    }
}

/// Clamps to `0..=1`.
#[inline(always)]
fn clamp(unclamped: f64) -> f64 {
    let positive = if unclamped > 0.0 { unclamped } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

/// Updates the variables of `terms` for a `change` of their row's signed multiplier.
#[inline(always)]
fn move_variables(variables: &mut [Variable], terms: &[Term], change: f64) {
    for term in terms {
        let variable = &mut variables[term.vertex as usize];
        variable.unclamped += change * f64::from(term.coefficient) * variable.step;
    }
}

fn rows_with_terms<'a>(
    rows: &'a [Row],
    mut terms: &'a [Term],
) -> impl Iterator<Item = (&'a Row, &'a [Term])> {
    rows.iter().map(move |row| {
        let own;
        (own, terms) = terms.split_at(row.len as usize);
        (row, own)
    })
}
