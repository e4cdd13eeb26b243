//! Large parts, cut into areas that are worked on as parts of their own, side by side.
//!
//! The areas share no vertex, and a solution restricts to one of each. So their bounds add up to a bound of the
//! part. Their solutions may clash at the seams, and are stitched together.

mod bisection;
mod seams;

use crate::base::cost::Weight;
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use crate::improve::cross_over;
use crate::work::control::Meter;

/// The parts of a reduced graph as the scheduler gets them: whole, or as areas.
pub(crate) struct Division<W> {
    /// For each part, its areas if it has any.
    divided: List<Option<Divided<W>>>,
}

struct Divided<W> {
    /// The members of each area, ascending.
    areas: List<List<Vertex>>,
    /// The vertices near another area.
    seams: List<Vertex>,
    solution: List<bool>,
    cost: W,
}

impl<W: Weight> Division<W> {
    /// Cuts the parts of over `area_size` vertices and edges, as far as few edges are cut. Gives what is to be
    /// scheduled, with a start for each.
    pub fn new(
        parts: &[Weighted<W>],
        starts: List<List<bool>>,
        area_size: usize,
        meter: &mut Meter,
    ) -> (Self, List<Weighted<W>>, List<List<bool>>) {
        let (mut divided, mut problems, mut own_starts) = (List::new(), List::new(), List::new());
        for (part, start) in parts.iter().zip(starts) {
            let areas = bisection::areas(&part.graph, area_size, meter);
            if areas.is_empty() {
                problems.push(part.clone());
                own_starts.push(start);
                divided.push(None);
                continue;
            }
            let mut members = List::new();
            for (own, graph) in areas {
                let weights = own.iter().map(|&member| part.weights[member as usize].clone());
                problems.push(Weighted::new(graph, weights.collect()));
                own_starts.push(own.iter().map(|&member| start[member as usize]).collect());
                members.push(own);
            }
            let seams = seams::near_borders(&part.graph, &members, meter);
            divided.push(Some(Divided {
                areas: members,
                seams,
                cost: part.weight_of(&start),
                solution: start,
            }));
        }
        (Self { divided }, problems, own_starts)
    }

    /// The vertices and edges of the parts that have areas.
    pub fn size(&self, parts: &[Weighted<W>]) -> usize {
        parts
            .iter()
            .zip(&self.divided)
            .filter(|(_, divided)| divided.is_some())
            .map(|(part, _)| part.size())
            .sum()
    }

    /// Improves the solutions of the divided parts by the `scheduled` ones of their areas.
    pub fn stitch(
        &mut self,
        parts: &[Weighted<W>],
        mut scheduled: &[&[bool]],
        seed: u64,
        meter: &mut Meter,
    ) {
        for (part, divided) in parts.iter().zip(&mut self.divided) {
            let own;
            (own, scheduled) = scheduled.split_at(count_of(divided));
            let Some(Divided { areas, seams, solution, cost }) = divided else { continue };
            let mut joined = List::filled(part.order(), false);
            for (members, fates) in areas.iter().zip(own) {
                members
                    .iter()
                    .zip(*fates)
                    .for_each(|(&member, &fate)| joined[member as usize] = fate);
            }
            seams::mend(part, seams, &mut joined, seed, meter);
            *cost -= &cross_over(part, solution, &joined);
        }
    }

    /// A solution of each part, from the `scheduled` ones and the last stitching.
    pub fn solutions<'s>(&'s self, scheduled: &[&'s [bool]]) -> List<&'s [bool]> {
        let solution = |(divided, first): (&'s Option<Divided<W>>, usize)| {
            divided.as_ref().map_or(scheduled[first], |it| &it.solution[..])
        };
        self.with_first_places().map(solution).collect()
    }

    /// The weight of those, from that of the `scheduled` ones.
    pub fn cost(&self, scheduled: &[W]) -> W {
        W::total(
            self.with_first_places()
                .map(|(divided, first)| divided.as_ref().map_or(&scheduled[first], |it| &it.cost)),
        )
    }

    /// From a value for each vertex of each part, those of each scheduled problem.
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

    fn with_first_places(&self) -> impl Iterator<Item = (&Option<Divided<W>>, usize)> {
        self.divided.iter().scan(0, |next, divided| {
            Some((divided, std::mem::replace(next, *next + count_of(divided))))
        })
    }
}

/// How many scheduled problems stand for a part.
fn count_of<W>(divided: &Option<Divided<W>>) -> usize {
    divided.as_ref().map_or(1, |divided| divided.areas.len())
}
