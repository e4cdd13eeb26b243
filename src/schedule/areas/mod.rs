//! Cuts very large parts into *areas*, which the scheduler then treats as parts of their own. This bounds the memory of the
//! techniques, and gives a second thread work.
//!
//! The areas of a part are disjoint induced subgraphs, and a solution of the part restricts to a solution of each. So the
//! areas' bounds add up to a bound for the part. Their solutions may conflict along the cut edges, and *stitching* joins and
//! repairs them: see [`seams`].
//!
//! The *scheduled problems* are what the scheduler gets: part by part, either the whole part or each of its areas.

mod bisection;
mod seams;

use crate::base::cost::Weight;
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use crate::improve::cross_over;
use crate::work::control::Meter;

/// Translates between the parts of the reduced graph and the scheduled problems.
pub(crate) struct Division<W> {
    /// Indexed by part. `None` for a part that is scheduled whole.
    divided: List<Option<DividedPart<W>>>,
}

/// A part that is cut into areas. Vertices are in the part's numbering.
struct DividedPart<W> {
    /// The vertices of each area, ascending. A vertex's position in this list is its number in the area.
    areas: List<List<Vertex>>,
    /// The vertices near a cut edge, which is an edge between two areas. They ascend.
    seams: List<Vertex>,
    /// The best solution of the whole part so far: the start, improved by each stitching.
    solution: List<bool>,
    cost: W,
}

impl<W: Weight> Division<W> {
    /// Cuts the parts of more than `area_size` vertices plus edges, where that cuts few edges. `starts` has a solution of
    /// each part. Returns the division, the scheduled problems, and `starts` restricted to each scheduled problem.
    pub fn new(
        parts: &[Weighted<W>],
        starts: List<List<bool>>,
        area_size: usize,
        meter: &mut Meter,
    ) -> (Self, List<Weighted<W>>, List<List<bool>>) {
        let (mut divided, mut problems, mut problem_starts) =
            (List::new(), List::new(), List::new());
        for (part, start) in parts.iter().zip(starts) {
            let Some(areas) = bisection::cut_into_areas(&part.graph, area_size, meter) else {
                problems.push(part.clone());
                problem_starts.push(start);
                divided.push(None);
                continue;
            };
            let mut members = List::new();
            for (area, graph) in areas {
                let weights = area.iter().map(|&member| part.weights[member as usize].clone());
                problems.push(Weighted::new(graph, weights.collect()));
                problem_starts.push(area.iter().map(|&member| start[member as usize]).collect());
                members.push(area);
            }
            let seams = seams::near_cut_edges(&part.graph, &members, meter);
            divided.push(Some(DividedPart {
                areas: members,
                seams,
                cost: part.weight_of(&start),
                solution: start,
            }));
        }
        (Self { divided }, problems, problem_starts)
    }

    /// The vertices plus edges of the parts that are cut into areas. Zero if no part is.
    pub fn divided_size(&self, parts: &[Weighted<W>]) -> usize {
        parts
            .iter()
            .zip(&self.divided)
            .filter(|(_, divided)| divided.is_some())
            .map(|(part, _)| part.size())
            .sum()
    }

    /// For each divided part, joins and repairs the solutions of its areas, and merges the result into the part's best
    /// solution. `scheduled` has a solution of each scheduled problem.
    pub fn stitch(
        &mut self,
        parts: &[Weighted<W>],
        mut scheduled: &[&[bool]],
        seed: u64,
        meter: &mut Meter,
    ) {
        for (part, divided) in parts.iter().zip(&mut self.divided) {
            let (of_areas, of_later_parts) = scheduled.split_at(problem_count(divided));
            scheduled = of_later_parts;
            let Some(DividedPart { areas, seams, solution, cost }) = divided else { continue };
            let mut joined = List::filled(part.order(), false);
            for (members, fates) in areas.iter().zip(of_areas) {
                members
                    .iter()
                    .zip(*fates)
                    .for_each(|(&member, &fate)| joined[member as usize] = fate);
            }
            seams::repair(part, seams, &mut joined, seed, meter);
            // The crossover overwrites `solution` on each island where `joined` is no dearer, so the cost never rises.
            let saved_weight = cross_over(part, solution, &joined);
            *cost -= &saved_weight;
        }
    }

    /// A solution of each part. A whole part takes its solution from `scheduled`. A divided part gives its best so far.
    pub fn solutions<'s>(&'s self, scheduled: &[&'s [bool]]) -> List<&'s [bool]> {
        let solution = |(divided, first): (&'s Option<DividedPart<W>>, usize)| {
            divided.as_ref().map_or(scheduled[first], |part| &part.solution[..])
        };
        self.with_first_problems().map(solution).collect()
    }

    /// The total weight of [`solutions`](Self::solutions), given the weight of each scheduled problem's solution.
    pub fn cost(&self, scheduled: &[W]) -> W {
        W::total(
            self.with_first_problems().map(|(divided, first)| {
                divided.as_ref().map_or(&scheduled[first], |part| &part.cost)
            }),
        )
    }

    /// Turns a value for each vertex of each part into a value for each vertex of each scheduled problem.
    pub fn spread<T: Copy>(&self, of_parts: List<List<T>>) -> List<List<T>> {
        let mut scheduled = List::new();
        for (values, divided) in of_parts.into_iter().zip(&self.divided) {
            let of_area = |members: &List<Vertex>| {
                members.iter().map(|&member| values[member as usize]).collect()
            };
            match divided {
                Some(divided) => scheduled.extend(divided.areas.iter().map(of_area)),
                None => scheduled.push(values),
            }
        }
        scheduled
    }

    /// Each part's entry, with the index of the part's first scheduled problem.
    fn with_first_problems(&self) -> impl Iterator<Item = (&Option<DividedPart<W>>, usize)> {
        self.divided.iter().scan(0, |next, divided| {
            let first = *next;
            *next += problem_count(divided);
            Some((divided, first))
        })
    }
}

/// How many scheduled problems stand for a part.
fn problem_count<W>(divided: &Option<DividedPart<W>>) -> usize {
    divided.as_ref().map_or(1, |divided| divided.areas.len())
}
