//! A *certificate*: a bound on some vertices from rows with multipliers, and from cliques with prices.
//!
//! Each row takes its multiple of the coefficients off the weights, and what is left of a weight is its *rest*. A
//! solution then weighs at least the rows' multiples of their bounds, plus the rests of the vertices that it deletes.
//! Those are at least the negative rests together. Cliques may show that it deletes some of the positive ones too.
//!
//! Some rows also have a variable for each of their edges, which is 1 if both ends are kept. An edge weighs nothing, and
//! has a rest as a vertex does.

use std::iter::repeat;

use super::goal::Goal;
use super::lines::{Lines, Whole};
use super::places::Places;
use super::rows::Row;
use super::{Check, clusters, ensure, wrong};
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

/// Of a weight or a coefficient, and of any other number or product. Their sums stay inside `i128`.
const MOST_TERM: i128 = 1 << 52;
const MOST: i128 = 1 << 90;

/// All amounts are multiplied by `one`.
#[derive(Default)]
pub(super) struct Certificate {
    one: i128,
    /// The vertices, and their weights. Those after the last weight count as kept, and so rows may overdraw them.
    members: Places,
    weights: List<i128>,
    rests: List<i128>,
    row_sum: i128,
    /// What the rows add to the rests of edges, each with its lesser end first.
    edge_changes: List<([Vertex; 2], i128)>,
    /// By places.
    cliques: Jagged,
    prices: List<i128>,
}

impl Certificate {
    /// `weigh ONE TERMS / KEPT`, then rows and cliques, and then `gain` or `fix`.
    pub fn check<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let one = lines.whole(&MOST)?;
        ensure(one > 0, "the denominator is zero")?;
        let (mut vertices, weights) = lines.terms(&MOST_TERM)?;
        let kept = lines.vertices()?;
        vertices.extend_from_slice(&kept);
        goal.admit(&vertices)?;
        goal.ensure_kept(&kept)?;
        let members = std::mem::replace(&mut goal.places, std::mem::take(&mut self.members));
        let rests = weights.iter().map(|&weight| product(weight, one)).collect::<Check<_>>()?;
        *self = Self { one, members, weights, rests, ..Self::default() };
        loop {
            match lines.next_line()? {
                b"row" => self.add_row(goal, lines)?,
                rule @ (b"edge" | b"cycle") if lines.version >= 2 => {
                    self.add_cycle(goal, lines, rule == b"edge")?
                }
                b"star" if lines.version >= 2 => self.add_star(goal, lines)?,
                b"clique" if kept.is_empty() => self.add_clique(goal, lines)?,
                b"gain" => return self.gain(goal, lines),
                b"fix" if self.prices.is_empty() => return self.fix(goal, lines),
                _ => return Err(wrong("no such step can stand in this certificate")),
            }
        }
    }

    fn place(&self, vertex: Vertex) -> Check<usize> {
        self.members.of(vertex).ok_or_else(|| wrong("a vertex is not in the certificate"))
    }

    /// `row MULTIPLIER BOUND TERMS`.
    fn add_row<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (multiplier, bound) = (lines.whole(&MOST)?, lines.whole(&MOST)?);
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

    /// `edge MULTIPLIER U V`: an edge loses an end, or is kept. `cycle MULTIPLIER VERTICES`: each edge of an odd cycle does
    /// so, and a vertex serves only two of them. So its deleted vertices and kept edges are more than half of its length.
    fn add_cycle<N: Whole>(
        &mut self,
        goal: &mut Goal<N>,
        lines: &mut Lines,
        is_edge: bool,
    ) -> Check {
        let (multiplier, vertices) = (lines.whole(&MOST)?, lines.vertices()?);
        let length = vertices.len();
        ensure(
            if is_edge { length == 2 } else { length >= 3 && length % 2 == 1 },
            "the number of vertices is wrong",
        )?;
        goal.admit(&vertices)?;
        self.row_sum += product(multiplier, length.div_ceil(2) as i128)?;
        for (index, &vertex) in vertices.iter().enumerate() {
            self.change_rest(vertex, -multiplier)?;
            if index > 0 || !is_edge {
                self.change_edge(goal, [vertex, vertices[(index + 1) % length]], -multiplier)?;
            }
        }
        Ok(())
    }

    /// `star MULTIPLIER CENTRE LEAVES`: no two leaves are adjacent, so a kept centre keeps one of their edges at most, and a
    /// deleted centre keeps none.
    fn add_star<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (multiplier, centre, leaves) =
            (lines.whole(&MOST)?, lines.vertex()?, lines.vertices()?);
        goal.admit(&[centre])?;
        goal.admit(&leaves)?;
        let mut is_stable = true;
        goal.spend(goal.places.for_each_edge(&goal.graph, |_, _| is_stable = false))?;
        ensure(is_stable, "two leaves are adjacent")?;
        self.row_sum -= multiplier;
        self.change_rest(centre, multiplier)?;
        leaves.iter().try_for_each(|&leaf| self.change_edge(goal, [centre, leaf], multiplier))
    }

    /// A vertex that counts as kept has no rest.
    fn change_rest(&mut self, vertex: Vertex, change: i128) -> Check {
        let place = self.place(vertex)?;
        self.rests.get_mut(place).into_iter().for_each(|rest| *rest += change);
        Ok(())
    }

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

    /// `clique PRICE VERTICES`.
    fn add_clique<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        self.prices.push(lines.whole(&MOST)?);
        let clique = lines.vertices()?;
        goal.admit(&clique)?;
        goal.spend(goal.places.ensure_clique(&goal.graph)?)?;
        let places = clique.iter().map(|&vertex| self.place(vertex).map(|place| place as u32));
        self.cliques.push(places.collect::<Check<List<_>>>()?);
        Ok(())
    }

    /// Reads the `SCALE`: a weight of the certificate stands for that many of the goal. Gives it with the certificate's bound.
    fn bound<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check<(N, i128)> {
        let scale = lines.whole(&goal.ceiling)?;
        ensure(scale.is_positive(), "the scale is zero")?;
        for (&vertex, &weight) in self.members.vertices.iter().zip(&self.weights) {
            let fits = scaled(weight, &scale).is_some_and(|it| it <= goal.weight(vertex));
            ensure(fits, "a weight is too great")?;
        }
        let mut bound = self.row_sum + self.rests.iter().map(|&rest| rest.min(0)).sum::<i128>();
        self.edge_changes.sort_unstable_by_key(|change| change.0);
        for changes in self.edge_changes.chunk_by(|a, b| a.0 == b.0) {
            bound += changes.iter().map(|change| change.1).sum::<i128>().min(0);
        }
        if !self.prices.is_empty() {
            let dues: List<i128> = self.rests.iter().map(|&rest| rest.max(0)).collect();
            bound += dues.iter().sum::<i128>() - self.prices.iter().sum::<i128>();
            clusters::check(goal, &self.members, &dues, &self.cliques, &self.prices)?;
        }
        Ok((scale, bound))
    }

    /// Weights are whole, so a bound is rounded up.
    fn rounded(&self, bound: i128) -> i128 {
        (bound + self.one - 1).div_euclid(self.one)
    }

    /// `gain SCALE CLAIM`: the vertices with a weight leave the goal, for the claim.
    fn gain<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let ((scale, bound), claim) = (self.bound(goal, lines)?, lines.whole(&MOST)?);
        ensure(claim <= self.rounded(bound), "the certificate proves less than it claims")?;
        let amount = scaled(claim, &scale).unwrap_or_else(|| goal.need.clone());
        goal.settle(&self.members.vertices[..self.weights.len()], &amount)
    }

    /// `fix SCALE WEIGHT KEEP / DELETE`: a solution that deletes a vertex adds its positive rest to the bound, and one
    /// that keeps it is not spared its negative rest. If that meets the need, only the other fate is left to prove.
    fn fix<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let ((scale, bound), weight) = (self.bound(goal, lines)?, lines.whole(&goal.ceiling)?);
        let (keep, delete) = (lines.vertices()?, lines.vertices()?);
        goal.admit(&keep.iter().chain(&delete).copied().collect::<List<_>>())?;
        for (&vertex, sign) in keep.iter().zip(repeat(1)).chain(delete.iter().zip(repeat(-1))) {
            let rest = self.rests.get(self.place(vertex)?).unwrap_or(&0);
            let otherwise = self.rounded(bound + (sign * rest).max(0));
            let meets_need = scaled(otherwise, &scale).map_or(otherwise > 0, |it| it >= goal.need);
            ensure(meets_need, "the certificate does not fix the vertex")?;
        }
        keep.iter().try_for_each(|&vertex| goal.set(vertex, weight.clone()))?;
        delete.iter().try_for_each(|&vertex| goal.delete(vertex))
    }
}

/// An amount of the certificate in the goal's units. `None` if that overflows, and so is further from zero than any need.
fn scaled<N: Whole>(amount: i128, scale: &N) -> Option<N> {
    N::from(amount).checked_mul(scale)
}

fn product(a: i128, b: i128) -> Check<i128> {
    a.checked_mul(b).filter(|&it| it <= MOST).ok_or_else(|| wrong("a product is out of range"))
}
