//! A fractional packing of inequalities, improved by first-order steps.
//!
//! Any non-negative multipliers give a lower bound. They are raised and lowered one at a time on
//! the augmented Lagrangian of the linear programme, which also yields a fractional solution: the
//! point at which new inequalities are sought. Floats only steer; [`super::dual_bound`] decides.

use crate::base::bits::prefetch;
use crate::base::graph::{CACHED_ORDER, Inequality, Vertex, scramble};
use crate::host::memory::List;

/// The point starts near where the P3s alone would put it.
const FIRST_ANCHOR: f64 = 0.3;
/// In the table of signatures. Each vertex counts as a row, since a cycle adds about one for it.
const SLOTS_PER_ROW: usize = 4;
/// How many terms ahead a sweep loads the variables, if they outgrow the cache.
const LOOKAHEAD: usize = 48;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub vertex: Vertex,
    pub weight: u32,
}

/// How a row's terms compare with its bound. Its number is the factor that turns the row into one of the first kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    AtLeast = 1,
    /// Only the [cycles](crate::bound::cycles) have such rows, and those are never inherited.
    AtMost = -1,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub multiplier: f64,
    pub bound: u32,
    len: u32,
    /// A hash of the terms, against repeats.
    signature: u32,
    /// How many purges in a row have found the multiplier at zero.
    idle: u8,
    pub sense: Sense,
}

impl Row {
    /// A row without a multiplier. Weights past the bound, which no solution needs, are lowered.
    fn over(terms: &mut [Term], bound: u32) -> Self {
        let mut signature = bound;
        for term in &mut *terms {
            term.weight = term.weight.min(bound);
            signature = signature.wrapping_add(scramble(term.vertex).wrapping_mul(term.weight));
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

/// What becomes of a vertex in a smaller problem.
#[derive(Clone, Copy)]
pub(crate) enum Image {
    Free(Vertex),
    Kept,
    /// Or gone in any other way: counting it as deleted only weakens a row.
    Deleted,
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    /// The anchor less `step` times the reduced cost. Clamped to `0..=1`, it is the point.
    raw: f64,
    step: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Packing {
    rows: List<Row>,
    terms: List<Term>,
    variables: List<Variable>,
    /// The point at the end of the last sweep. The next one is penalised for straying from it.
    anchors: List<f64>,
    /// Recent signatures, each at the slot that it hashes to.
    signatures: List<u32>,
}

impl Packing {
    /// It must be priced before anything else.
    pub fn new(order: usize) -> Self {
        Self::at(order, FIRST_ANCHOR, order)
    }

    /// The first point has `share` at the first `order` of `count` variables, and zero at the others.
    pub fn at(order: usize, share: f64, count: usize) -> Self {
        let mut anchors = List::filled(order, share);
        anchors.resize(count, 0.0);
        Self { anchors, ..Self::default() }
    }

    /// The same rows and point for a smaller problem of `order` vertices, whose weights are about
    /// `scale` times these. It must be priced before anything else.
    pub fn inherit(&self, images: &[Image], order: usize, scale: f64) -> Self {
        let mut heir = Self::new(order);
        for (image, &anchor) in images.iter().zip(&self.anchors) {
            if let Image::Free(vertex) = *image {
                heir.anchors[vertex as usize] = anchor;
            }
        }
        heir.rows.reserve(self.rows.len());
        heir.terms.reserve(self.terms.len());
        for (row, terms) in self.rows() {
            assert!(
                row.sense == Sense::AtLeast,
                "counting a vertex as deleted must only weaken a row"
            );
            let (start, mut bound) = (heir.terms.len(), row.bound);
            for term in terms {
                match images[term.vertex as usize] {
                    Image::Free(vertex) => heir.terms.push(Term { vertex, ..*term }),
                    Image::Deleted => bound = bound.saturating_sub(term.weight),
                    Image::Kept => {}
                }
            }
            let own = &mut heir.terms[start..];
            if bound == 0 || own.is_empty() {
                heir.terms.truncate(start);
            } else {
                heir.rows.push(Row {
                    multiplier: row.multiplier * scale,
                    idle: row.idle,
                    ..Row::over(own, bound)
                });
            }
        }
        heir
    }

    /// The part for the subgraph on `members`.
    pub fn restrict(&self, members: &[Vertex]) -> Self {
        let mut images = List::filled(self.anchors.len(), Image::Deleted);
        (0..)
            .zip(members)
            .for_each(|(place, &member)| images[member as usize] = Image::Free(place));
        self.inherit(&images, members.len(), 1.0)
    }

    /// Drops the rows that are not within one of the components that `labels` tell apart.
    pub fn confine(&mut self, labels: &[u32]) {
        self.retain(|_, terms| {
            terms
                .iter()
                .all(|term| labels[term.vertex as usize] == labels[terms[0].vertex as usize])
        });
    }

    /// Recomputes the variables from the multipliers. A greater `stride` moves the point faster,
    /// and makes the bound more exact for the multipliers' slower progress.
    pub fn price(&mut self, weights: &[i64], stride: f64) {
        let variable = |(&weight, anchor): (&i64, &f64)| Variable {
            raw: anchor - stride,
            step: stride / weight.max(1) as f64,
        };
        self.variables.refill(weights.iter().zip(&self.anchors).map(variable));
        self.enter_rows();
    }

    /// The same, from the cost and the step of each variable.
    pub fn price_by(&mut self, variables: impl Iterator<Item = (f64, f64)>) {
        let variable = |((cost, step), anchor): ((f64, f64), &f64)| Variable {
            raw: anchor - step * cost,
            step,
        };
        self.variables.refill(variables.zip(&self.anchors).map(variable));
        self.enter_rows();
    }

    fn enter_rows(&mut self) {
        for (row, terms) in split(&self.rows, &self.terms) {
            shift(&mut self.variables, terms, row.sign() * row.multiplier);
        }
        self.signatures.refill(
            (0..(SLOTS_PER_ROW * (self.rows.len() + self.variables.len())).next_power_of_two())
                .map(|_| 0),
        );
        let mask = self.signatures.len() - 1;
        for row in &self.rows {
            self.signatures[row.signature as usize & mask] = row.signature;
        }
    }

    /// How much of each vertex the fractional solution deletes.
    pub fn point(&self) -> &[f64] {
        &self.anchors
    }

    pub fn rows(&self) -> impl Iterator<Item = (&Row, &[Term])> {
        split(&self.rows, &self.terms)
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

    /// Adds a valid inequality, unless it is there already.
    pub fn add(&mut self, inequality: &Inequality) {
        let (Ok(bound @ 1..), start) = (u32::try_from(inequality.bound), self.terms.len()) else {
            return;
        };
        let term = |&(vertex, weight): &(Vertex, u64)| Term {
            vertex,
            weight: weight.try_into().unwrap_or(bound),
        };
        self.terms.extend(inequality.terms.iter().map(term));
        self.close_row(start, Sense::AtLeast, bound);
    }

    /// The same for a row whose coefficients are all 1.
    #[inline]
    pub fn add_unit_row(&mut self, variables: &[u32], sense: Sense, bound: u32) {
        let start = self.terms.len();
        self.terms.extend(variables.iter().map(|&vertex| Term { vertex, weight: 1 }));
        self.close_row(start, sense, bound);
    }

    /// Makes a row of the terms from `start` on, or drops them if that row is there already.
    #[inline]
    fn close_row(&mut self, start: usize, sense: Sense, bound: u32) {
        let row = Row { sense, ..Row::over(&mut self.terms[start..], bound) };
        let slot = row.signature as usize & (self.signatures.len() - 1);
        if std::mem::replace(&mut self.signatures[slot], row.signature) == row.signature
            || row.len == 0
        {
            self.terms.truncate(start);
        } else {
            self.rows.push(row);
        }
    }

    /// Adds such a row with a multiplier, whether or not it is there. The packing must then be priced again.
    pub fn push(&mut self, variables: &[u32], sense: Sense, bound: u32, multiplier: f64) {
        let start = self.terms.len();
        self.terms.extend(variables.iter().map(|&vertex| Term { vertex, weight: 1 }));
        self.rows.push(Row { multiplier, sense, ..Row::over(&mut self.terms[start..], bound) });
    }

    /// Adds a row with a multiplier, and puts the point where the row is tight. The packing must then be
    /// priced again.
    pub fn start_with(&mut self, vertices: &[Vertex], bound: u32, multiplier: f64) {
        self.push(vertices, Sense::AtLeast, bound, multiplier);
        for &vertex in vertices {
            self.anchors[vertex as usize] = f64::from(bound) / vertices.len() as f64;
        }
    }

    /// Steps every multiplier once, then moves the anchors to the new point.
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
            let mut violation = f64::from(row.bound);
            // A variable that is past an end and moves away from it adds no curvature.
            let (mut rising, mut falling) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
            for term in terms {
                let (Variable { raw, step }, weight) =
                    (self.variables[term.vertex as usize], f64::from(term.weight));
                violation -= weight * clamp(raw);
                let curvature = weight * weight * step;
                rising += curvature * f64::from(raw < 1.0);
                falling += curvature * f64::from(raw > 0.0);
            }
            let curvature = if violation > 0.0 { rising } else { falling };
            let change = (row.sign() * violation / curvature).max(-row.multiplier);
            if change != 0.0 {
                row.multiplier += change;
                shift(&mut self.variables, terms, row.sign() * change);
            }
        }
        for (variable, anchor) in self.variables.iter_mut().zip(&mut self.anchors) {
            let point = clamp(variable.raw);
            variable.raw += point - std::mem::replace(anchor, point);
        }
    }

    /// Multipliers with a better bound, for rows whose coefficients are all 1: one pass of exact coordinate ascent on the
    /// dual, from the packing's own. The sweeps' multipliers swing about the optimum, and this takes out much of that loss.
    pub fn trimmed_multipliers(&self, costs: &[i64]) -> List<f64> {
        let mut reduced_costs: List<f64> = costs.iter().map(|&cost| cost as f64).collect();
        let charge = |reduced_costs: &mut [f64], terms: &[Term], amount: f64| {
            terms.iter().for_each(|term| reduced_costs[term.vertex as usize] -= amount);
        };
        self.rows().for_each(|(row, terms)| {
            charge(&mut reduced_costs, terms, row.sign() * row.multiplier)
        });
        let mut breaks = List::new();
        let trim = |(row, terms): (&Row, &[Term])| {
            // The bound's slope in this multiplier falls by 1 at each term's reduced cost. It is level between two of them.
            breaks
                .refill(terms.iter().map(|term| row.sign() * reduced_costs[term.vertex as usize]));
            let rank = if row.sense == Sense::AtLeast { row.bound } else { row.len - row.bound };
            let (lower, &mut upper, _) =
                breaks.select_nth_unstable_by(rank as usize, f64::total_cmp);
            let change = f64::midpoint(lower.iter().copied().fold(f64::MIN, f64::max), upper)
                .max(-row.multiplier);
            charge(&mut reduced_costs, terms, row.sign() * change);
            row.multiplier + change
        };
        self.rows().map(trim).collect()
    }

    /// Drops the rows that have had no multiplier for more than `patience` purges.
    pub fn purge(&mut self, patience: u8) {
        self.retain(|row, _| {
            row.idle = if row.multiplier > 0.0 { 0 } else { row.idle + 1 };
            row.idle <= patience
        });
    }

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

#[inline(always)]
fn clamp(raw: f64) -> f64 {
    let positive = if raw > 0.0 { raw } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

#[inline(always)]
fn shift(variables: &mut [Variable], terms: &[Term], change: f64) {
    for term in terms {
        let variable = &mut variables[term.vertex as usize];
        variable.raw += change * f64::from(term.weight) * variable.step;
    }
}

fn split<'a>(
    rows: &'a [Row],
    mut terms: &'a [Term],
) -> impl Iterator<Item = (&'a Row, &'a [Term])> {
    rows.iter().map(move |row| {
        let own;
        (own, terms) = terms.split_at(row.len as usize);
        (row, own)
    })
}
