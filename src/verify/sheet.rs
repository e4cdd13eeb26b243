//! A *sheet*: a bound on some vertices from rows with multipliers, and from cliques with prices.
//!
//! Each row takes its multiple of the coefficients off the weights, and what is left of a weight is its *rest*. A
//! solution then weighs at least the rows' multiples of their bounds, plus the rests of the vertices that it deletes.
//! Those are at least the negative rests together. Cliques may show that it deletes some of the positive ones too.

use super::goal::Goal;
use super::lines::{Lines, Whole};
use super::places::Places;
use super::{Check, clusters, ensure, rows, wrong};
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

/// Of a weight or a coefficient, and of any other number or product. Their sums stay inside `i128`.
const MOST_TERM: i128 = 1 << 52;
const MOST: i128 = 1 << 90;

/// All amounts are multiplied by `one`.
struct Sheet {
    one: i128,
    /// The vertices, and their weights. Those after the last weight count as kept, and so rows may overdraw them.
    vertices: List<Vertex>,
    weights: List<i128>,
    rests: List<i128>,
    row_sum: i128,
    /// By places.
    cliques: Jagged,
    prices: List<i128>,
}

/// `weigh ONE TERMS / KEPT`, then rows and cliques, and then `gain` or `fix`.
pub(super) fn check<N: Whole>(
    goal: &mut Goal<N>,
    lines: &mut Lines,
    members: &mut Places,
) -> Check {
    let (order, one) = (goal.graph.order(), lines.whole(&MOST)?);
    ensure(one > 0, "the denominator is zero")?;
    let (mut vertices, weights) = lines.terms(order, &MOST_TERM)?;
    let kept = lines.vertices(order)?;
    vertices.extend_from_slice(&kept);
    goal.admit(&vertices)?;
    ensure(
        kept.iter().all(|&vertex| goal.is_kept(vertex)),
        "a vertex is too light to count as kept",
    )?;
    std::mem::swap(members, &mut goal.places);
    let rests = weights.iter().map(|&weight| product(weight, one)).collect::<Check<_>>()?;
    let mut sheet = Sheet {
        one,
        vertices,
        weights,
        rests,
        row_sum: 0,
        cliques: Jagged::default(),
        prices: List::new(),
    };
    loop {
        match lines.next_line()? {
            b"row" => sheet.add_row(goal, lines, members)?,
            b"clique" => sheet.add_clique(goal, lines, members)?,
            b"gain" => return sheet.gain(goal, lines, members),
            b"fix" => return sheet.fix(goal, lines, members),
            _ => return Err(wrong("a sheet must end in gain or fix")),
        }
    }
}

impl Sheet {
    /// `row MULTIPLIER BOUND TERMS`.
    fn add_row<N: Whole>(
        &mut self,
        goal: &mut Goal<N>,
        lines: &mut Lines,
        members: &Places,
    ) -> Check {
        let (multiplier, bound) = (lines.whole(&MOST)?, lines.whole(&MOST)?);
        let (vertices, coefficients) = lines.terms(goal.graph.order(), &MOST_TERM)?;
        goal.admit(&vertices)?;
        rows::check(&goal.graph, &goal.places, &coefficients, bound, &mut goal.meter)?;
        self.row_sum += product(multiplier, bound)?;
        for (&vertex, &coefficient) in vertices.iter().zip(&coefficients) {
            if let Some(rest) = self.rests.get_mut(place(members, vertex, self.vertices.len())?) {
                *rest -= product(multiplier, coefficient)?;
            }
        }
        Ok(())
    }

    /// `clique PRICE VERTICES`.
    fn add_clique<N: Whole>(
        &mut self,
        goal: &mut Goal<N>,
        lines: &mut Lines,
        members: &Places,
    ) -> Check {
        self.prices.push(lines.whole(&MOST)?);
        let mut clique = lines.vertices(goal.graph.order())?;
        goal.admit(&clique)?;
        goal.spend(goal.places.ensure_clique(&goal.graph)?)?;
        ensure(
            self.weights.len() == self.vertices.len(),
            "a sheet with cliques has no kept vertices",
        )?;
        for vertex in &mut clique {
            *vertex = place(members, *vertex, self.weights.len())? as u32;
        }
        self.cliques.push(clique);
        Ok(())
    }

    /// Reads the `SCALE`: a weight of the sheet stands for that many of the goal. Gives it with the sheet's bound.
    fn bound<N: Whole>(
        &self,
        goal: &mut Goal<N>,
        lines: &mut Lines,
        members: &Places,
    ) -> Check<(N, i128)> {
        let scale = lines.whole(&goal.ceiling)?;
        let fits =
            |(&vertex, &weight): (&Vertex, &i128)| N::from(weight) <= goal.weight(vertex) / &scale;
        ensure(
            scale.is_positive() && self.vertices.iter().zip(&self.weights).all(fits),
            "a weight is more than the vertex has",
        )?;
        let mut bound = self.row_sum + self.rests.iter().map(|&rest| rest.min(0)).sum::<i128>();
        if !self.prices.is_empty() {
            let dues: List<i128> = self.rests.iter().map(|&rest| rest.max(0)).collect();
            bound += dues.iter().sum::<i128>() - self.prices.iter().sum::<i128>();
            clusters::check(goal, members, &dues, &self.cliques, &self.prices)?;
        }
        Ok((scale, bound))
    }

    /// Weights are whole, so a bound is rounded up.
    fn rounded(&self, bound: i128) -> i128 {
        (bound + self.one - 1).div_euclid(self.one)
    }

    /// `gain SCALE CLAIM`: the vertices with a weight leave the goal, for the claim.
    fn gain<N: Whole>(&self, goal: &mut Goal<N>, lines: &mut Lines, members: &Places) -> Check {
        let ((scale, bound), claim) = (self.bound(goal, lines, members)?, lines.whole(&MOST)?);
        ensure(claim <= self.rounded(bound), "the sheet proves less than it claims")?;
        let enough = goal.need.clone() / &scale + N::one();
        goal.settle(&self.vertices[..self.weights.len()], &(N::from(claim).min(enough) * scale))
    }

    /// `fix SCALE WEIGHT KEEP / DELETE`: a solution that deletes a vertex adds its positive rest to the bound, and one
    /// that keeps it is not spared its negative rest. If that meets the need, only the other fate is left to prove.
    fn fix<N: Whole>(&self, goal: &mut Goal<N>, lines: &mut Lines, members: &Places) -> Check {
        ensure(self.prices.is_empty(), "a sheet with cliques fixes nothing")?;
        let ((scale, bound), weight) =
            (self.bound(goal, lines, members)?, lines.whole(&goal.ceiling)?);
        let (keep, delete) =
            (lines.vertices(goal.graph.order())?, lines.vertices(goal.graph.order())?);
        goal.admit(&keep.iter().chain(&delete).copied().collect::<List<_>>())?;
        let enough = (goal.need.clone() + &scale - N::one()) / scale;
        for (vertices, sign) in [(&keep, 1), (&delete, -1)] {
            for &vertex in vertices {
                let surcharge =
                    (sign * self.rests[place(members, vertex, self.weights.len())?]).max(0);
                ensure(
                    N::from(self.rounded(bound + surcharge)) >= enough,
                    "the sheet does not fix the vertex",
                )?;
            }
        }
        keep.iter().try_for_each(|&vertex| goal.set(vertex, weight.clone()))?;
        delete.iter().try_for_each(|&vertex| goal.delete(vertex))
    }
}

/// It must be among the first `count`.
fn place(members: &Places, vertex: Vertex, count: usize) -> Check<usize> {
    members
        .of(vertex)
        .filter(|&place| place < count)
        .ok_or_else(|| wrong("a vertex is not on the sheet"))
}

fn product(a: i128, b: i128) -> Check<i128> {
    a.checked_mul(b)
        .filter(|&product| product <= MOST)
        .ok_or_else(|| wrong("a product is out of range"))
}
