//! The check of a *dual certificate*: a dual solution of a linear programme, which bounds the weight that some vertices
//! must lose. It consists of valid inequalities (*rows*) with multipliers, and of cliques with prices.
//!
//! The *goal* is what the proof has left to show: that every solution weighs the *need* or more. `goal.admit` checks that the
//! vertices of a line are distinct and still in the goal, and loads them into `goal.places` for the checks that follow.
//!
//! `x` is 1 for a deleted vertex. The rows `edge`, `cycle` and `star`, which came with version 2 of the format, also have a
//! variable `y` for each of their edges. It is 1 if both ends are kept, and has the weight 0.
//!
//! The bound is weak duality. The *rest* of a variable is its reduced cost: its weight, less each row's multiplier times its
//! coefficient there. A solution weighs at least the sum of the multipliers times the rows' right sides, plus the rests of
//! the variables that it sets to 1. At worst those are exactly the variables with negative rests. So the certificate's *value* is
//!
//! `Σ multiplier × right side + Σ min(0, rest)`.
//!
//! With priced cliques, `clusters.rs` shows that the positive rests of the kept vertices sum to at most the prices. The other
//! positive rests belong to deleted vertices, so the value gains `Σ max(0, rest) − Σ price`, where the first sum is over vertices.
//!
//! A certificate states its own weights, which fit machine integers. Its last line has a *scale*, and no weight times the scale
//! may exceed the vertex's weight in the goal. The value times the scale is then a bound for the goal.

use std::iter::repeat;

use super::goal::Goal;
use super::lines::{Lines, Whole};
use super::places::Places;
use super::rows::Row;
use super::{Check, clusters, ensure, wrong};
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

/// The greatest weight or coefficient. With it, the coefficients of a searched row sum within an `i64`.
const MOST_TERM: i128 = 1 << 52;
/// The greatest other number or product. A proof has under 2³⁴ numbers, none negative, so all sums stay within an `i128`.
const MOST_NUMBER: i128 = 1 << 90;

/// The certificate that is being read. Multipliers, prices, rests and `row_sum` are in fixed point, in units of `1 / one`.
#[derive(Default)]
pub(super) struct Certificate {
    one: i128,
    /// The vertices: first those with a weight, and then those that *count as kept*, since each weighs the need or more.
    /// Only the solutions that keep those are left to consider. Their `x` is then 0, so they need no weight and no rest.
    members: Places,
    /// `weights` and `rests` are indexed by the place in `members`, and end before the members that count as kept.
    weights: List<i128>,
    rests: List<i128>,
    /// The sum of each row's multiplier times its right side.
    row_sum: i128,
    /// What each row adds to the rest of an edge. An edge has its lesser end first, and may be listed many times.
    edge_changes: List<([Vertex; 2], i128)>,
    /// The members of each priced clique, as places in `members`.
    cliques: Jagged,
    prices: List<i128>,
}

impl Certificate {
    /// Checks a whole certificate: `weigh ONE TERMS / KEPT`, then rows and cliques, and last `gain` or `fix`. A term is a vertex
    /// with a number, here its weight. The first word of each line has been read when its method is called.
    pub fn check<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let one = lines.integer(&MOST_NUMBER)?;
        ensure(one > 0, "the denominator is zero")?;
        let (mut vertices, weights) = lines.terms(&MOST_TERM)?;
        let kept = lines.vertices()?;
        vertices.extend_from_slice(&kept);
        goal.admit(&vertices)?;
        goal.ensure_kept(&kept)?;
        // Later lines overwrite `goal.places`, so the certificate takes this list and hands back its old buffer.
        let members = std::mem::replace(&mut goal.places, std::mem::take(&mut self.members));
        let rests = weights.iter().map(|&weight| product(weight, one)).collect::<Check<_>>()?;
        *self = Self { one, members, weights, rests, ..Self::default() };
        loop {
            match lines.next_line()? {
                b"row" => self.add_row(goal, lines)?,
                b"edge" if lines.version >= 2 => self.add_edge(goal, lines)?,
                b"cycle" if lines.version >= 2 => self.add_cycle(goal, lines)?,
                b"star" if lines.version >= 2 => self.add_star(goal, lines)?,
                // `clusters::check` needs a rest for every member.
                b"clique" if kept.is_empty() => self.add_clique(goal, lines)?,
                b"gain" => return self.gain(goal, lines),
                // With prices the value includes the positive rests already, so `fix` would count them twice.
                b"fix" if self.prices.is_empty() => return self.fix(goal, lines),
                _ => return Err(wrong("no such step can stand in this certificate")),
            }
        }
    }

    fn place(&self, vertex: Vertex) -> Check<usize> {
        self.members.of(vertex).ok_or_else(|| wrong("a vertex is not in the certificate"))
    }

    /// `row MULTIPLIER RIGHT TERMS`: `Σ coefficient × x ≥ RIGHT`, whose validity `Row::check` establishes.
    fn add_row<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (multiplier, bound) = (lines.integer(&MOST_NUMBER)?, lines.integer(&MOST_NUMBER)?);
        let (vertices, coefficients) = lines.terms(&MOST_TERM)?;
        goal.admit(&vertices)?;
        let row = Row { graph: &goal.graph, places: &goal.places, coefficients, bound };
        row.check(&mut goal.meter)?;
        self.row_sum += product(multiplier, bound)?;
        for (&vertex, &coefficient) in vertices.iter().zip(&row.coefficients) {
            self.change_rest(vertex, -product(multiplier, coefficient)?)?;
        }
        Ok(())
    }

    /// `edge MULTIPLIER U V` is the row `x(u) + x(v) + y(uv) ≥ 1`: an edge loses an end, or is kept.
    fn add_edge<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (multiplier, ends) = (lines.integer(&MOST_NUMBER)?, lines.vertices()?);
        ensure(ends.len() == 2, "the number of vertices is wrong")?;
        goal.admit(&ends)?;
        self.row_sum += multiplier;
        self.change_rest(ends[0], -multiplier)?;
        self.change_rest(ends[1], -multiplier)?;
        self.change_edge(goal, [ends[1], ends[0]], -multiplier)
    }

    /// `cycle MULTIPLIER VERTICES` is the row `Σ x + Σ y ≥ (length + 1) / 2` around an odd cycle. Its `edge` rows sum to
    /// `2 Σ x + Σ y ≥ length`. Add `Σ y ≥ 0`, halve, and round up.
    fn add_cycle<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (multiplier, vertices) = (lines.integer(&MOST_NUMBER)?, lines.vertices()?);
        let length = vertices.len();
        ensure(length >= 3 && length % 2 == 1, "the number of vertices is wrong")?;
        goal.admit(&vertices)?;
        self.row_sum += product(multiplier, length.div_ceil(2) as i128)?;
        for (index, &vertex) in vertices.iter().enumerate() {
            self.change_rest(vertex, -multiplier)?;
            self.change_edge(goal, [vertex, vertices[(index + 1) % length]], -multiplier)?;
        }
        Ok(())
    }

    /// `star MULTIPLIER CENTRE LEAVES` is the row `x(centre) + Σ y(centre, leaf) ≤ 1`. No two leaves are adjacent, so a
    /// kept centre keeps at most one of these edges, and a deleted centre keeps none. The row is a `≤`, so its signs are
    /// reversed.
    fn add_star<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (multiplier, centre, leaves) =
            (lines.integer(&MOST_NUMBER)?, lines.vertex()?, lines.vertices()?);
        // The leaves come last, so that `goal.places` holds them alone. A leaf that is the centre fails in `change_edge`.
        goal.admit(&[centre])?;
        goal.admit(&leaves)?;
        let mut is_stable = true;
        goal.spend(goal.places.for_each_edge(&goal.graph, |_, _| is_stable = false))?;
        ensure(is_stable, "two leaves are adjacent")?;
        self.row_sum -= multiplier;
        self.change_rest(centre, multiplier)?;
        leaves.iter().try_for_each(|&leaf| self.change_edge(goal, [centre, leaf], multiplier))
    }

    /// Does nothing to a member that counts as kept, since it has no rest.
    fn change_rest(&mut self, vertex: Vertex, change: i128) -> Check {
        let place = self.place(vertex)?;
        self.rests.get_mut(place).into_iter().for_each(|rest| *rest += change);
        Ok(())
    }

    /// Changes the rest of an edge, and fails unless the pair is an edge between two members.
    fn change_edge<N: Whole>(
        &mut self,
        goal: &mut Goal<N>,
        [u, v]: [Vertex; 2],
        change: i128,
    ) -> Check {
        self.place(u).and(self.place(v))?;
        ensure(goal.graph.neighbours(u).binary_search(&v).is_ok(), "a pair is no edge")?;
        self.edge_changes.push(([u.min(v), u.max(v)], change));
        goal.spend(100)
    }

    /// `clique PRICE VERTICES`. The prices are checked together, at the end of the certificate.
    fn add_clique<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        self.prices.push(lines.integer(&MOST_NUMBER)?);
        let clique = lines.vertices()?;
        goal.admit(&clique)?;
        goal.spend(goal.places.ensure_clique(&goal.graph)?)?;
        let places = clique.iter().map(|&vertex| self.place(vertex).map(|place| place as u32));
        self.cliques.push(places.collect::<Check<List<_>>>()?);
        Ok(())
    }

    /// Reads the `SCALE` of the last line, and checks the weights and the prices. Returns the scale, and the certificate's
    /// value in units of `1 / one`.
    fn scale_and_value<N: Whole>(
        &mut self,
        goal: &mut Goal<N>,
        lines: &mut Lines,
    ) -> Check<(N, i128)> {
        let scale = lines.integer(&goal.ceiling)?;
        ensure(scale.is_positive(), "the scale is zero")?;
        for (&vertex, &weight) in self.members.vertices.iter().zip(&self.weights) {
            let fits = scaled(weight, &scale).is_some_and(|weight| weight <= goal.weight(vertex));
            ensure(fits, "a weight is too great")?;
        }
        let mut value = self.row_sum + self.rests.iter().map(|&rest| rest.min(0)).sum::<i128>();
        self.edge_changes.sort_unstable_by_key(|&(edge, _)| edge);
        for changes in self.edge_changes.chunk_by(|a, b| a.0 == b.0) {
            value += changes.iter().map(|&(_, change)| change).sum::<i128>().min(0);
        }
        if !self.prices.is_empty() {
            let positive_rests: List<i128> = self.rests.iter().map(|&rest| rest.max(0)).collect();
            value += positive_rests.iter().sum::<i128>() - self.prices.iter().sum::<i128>();
            clusters::check(goal, &self.members, &positive_rests, &self.cliques, &self.prices)?;
        }
        Ok((scale, value))
    }

    /// Converts from fixed point. Every solution has an integer weight, so a lower bound may be rounded up.
    fn rounded_up(&self, value: i128) -> i128 {
        (value + self.one - 1).div_euclid(self.one)
    }

    /// `gain SCALE CLAIM`: the members with a weight leave the goal, and the need falls by the scaled claim.
    fn gain<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let ((scale, value), claim) =
            (self.scale_and_value(goal, lines)?, lines.integer(&MOST_NUMBER)?);
        ensure(claim <= self.rounded_up(value), "the certificate proves less than it claims")?;
        // A claim is not negative, so one that overflows meets the whole need.
        let amount = scaled(claim, &scale).unwrap_or_else(|| goal.need.clone());
        goal.settle(&self.members.vertices[..self.weights.len()], &amount)
    }

    /// `fix SCALE WEIGHT TO_KEEP / TO_DELETE`: fixing by reduced costs. Deleting a vertex with a positive rest raises the
    /// bound by that rest, and keeping a vertex with a negative rest raises it likewise. If the raised bound meets the
    /// need, only the opposite fate is left to prove. Each vertex to keep gets `WEIGHT`, so that it can count as kept
    /// later. Any weight is sound, since the solutions that are left do not pay it.
    fn fix<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let ((scale, value), weight) =
            (self.scale_and_value(goal, lines)?, lines.integer(&goal.ceiling)?);
        let (keep, delete) = (lines.vertices()?, lines.vertices()?);
        goal.admit(&keep.iter().chain(&delete).copied().collect::<List<_>>())?;
        // `sign × rest`, if positive, is what the other fate adds to the value. A member that counts as kept adds nothing.
        for (&vertex, sign) in keep.iter().zip(repeat(1)).chain(delete.iter().zip(repeat(-1))) {
            let rest = self.rests.get(self.place(vertex)?).unwrap_or(&0);
            let if_other_fate = self.rounded_up(value + (sign * rest).max(0));
            let meets_need =
                scaled(if_other_fate, &scale).map_or(if_other_fate > 0, |bound| bound >= goal.need);
            ensure(meets_need, "the certificate does not fix the vertex")?;
        }
        // The goal changes only now, since all vertices must be checked against the same need.
        keep.iter().try_for_each(|&vertex| goal.set(vertex, weight.clone()))?;
        delete.iter().try_for_each(|&vertex| goal.delete(vertex))
    }
}

/// Converts an amount from the certificate's units to the goal's. `None` means an overflow, so the result is further from
/// zero than any need.
fn scaled<N: Whole>(amount: i128, scale: &N) -> Option<N> {
    N::from(amount).checked_mul(scale)
}

fn product(a: i128, b: i128) -> Check<i128> {
    a.checked_mul(b)
        .filter(|&product| product <= MOST_NUMBER)
        .ok_or_else(|| wrong("a product is out of range"))
}
