//! What the reductions leave of a problem, as parts, and the way back to the caller's graph.

use super::monitor::Monitor;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Clusters, Components, Vertex, Weighted};
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::reduce::{Numbered, Reducer, Reduction, replace_near_cliques};
use crate::schedule::Tag;
use crate::work::control::{Meter, Stopped};
use crate::work::statistics::Technique;

/// Folding and the other rules open the way for each other, but seldom more often than this.
const MOST_FOLDING_PASSES: usize = 3;
/// Another pass needs the last one to have removed one vertex in this many.
const VERTICES_PER_FOLDED: usize = 50;
/// The work of a pass over the graph that cannot pause, for each vertex and edge.
const PASS_WORK: usize = 10;

/// The optimum of the problem, less its settled components, is the sum of the parts' optima, plus `offset`.
pub(crate) struct Reduced<W> {
    pub parts: List<Weighted<W>>,
    pub offset: W,
    components: Components,
    stages: List<Reduction<W>>,
}

impl<W: Weight> Reduced<W> {
    pub fn new(
        numbered: Numbered,
        weights: List<W>,
        monitor: &mut Monitor,
    ) -> Result<Self, Stopped> {
        let mut stages = List::new();
        let (mut numbered, numbering) = numbered.into_stage();
        monitor.statistics.of(Technique::Preparation).removed_vertices =
            (weights.len() - numbered.order()) as u64;
        let mut weights = numbering.restrict(&weights);
        stages.push(numbering);

        let has_proof = monitor.options.checker().is_some();
        let replace =
            |meter: &mut Meter| replace_near_cliques(&numbered, &weights, has_proof, meter);
        if monitor.options.reduces_by(Technique::NearCliques)
            && let Some((conflicts, stage)) = monitor.run(Technique::NearCliques, replace)?
        {
            monitor.statistics.of(Technique::NearCliques).removed_edges =
                numbered.edge_count().saturating_sub(conflicts.edge_count()) as u64;
            (numbered, weights) = (conflicts, stage.restrict(&weights));
            stages.push(stage);
        }

        let (reduced, stage) = reduce_and_fold(&numbered, weights, monitor)?;
        drop(numbered);
        let offset = stage.offset.clone();
        stages.push(stage);
        let (components, parts) =
            monitor.run(Technique::Preparation, |meter| split(reduced, meter))?;
        Ok(Self { parts, offset, components, stages })
    }

    /// For each part, the tags of its vertices.
    pub fn tags(&self) -> List<List<Tag>> {
        self.follow_tags(|_, _| ())
    }

    /// The evidence for `offset`, and for each part the numbers that a proof has for its vertices. A leaf has that of
    /// its member plus the `order` of the problem.
    pub fn evidence(&self, order: usize) -> (Steps, List<List<Vertex>>) {
        let names = |tags: &[Tag]| {
            tags.iter().map(|tag| tag / 2 + tag % 2 * order as Vertex).collect::<List<_>>()
        };
        let mut steps = Steps::default();
        let tags =
            self.follow_tags(|stage, tags| _ = steps.append_renamed(&stage.steps, &names(tags)));
        (steps, tags.iter().map(|tags| names(tags)).collect())
    }

    /// `visit` gets each stage after the numbering, with the tags of the graph that it reduces.
    fn follow_tags(&self, mut visit: impl FnMut(&Reduction<W>, &[Tag])) -> List<List<Tag>> {
        let (numbering, later) = self.stages.split_first().expect("numbering is the first stage");
        let mut tags: List<Tag> =
            numbering.originals().iter().map(|&original| 2 * original).collect();
        for stage in later {
            visit(stage, &tags);
            tags = stage.restrict(&tags);
            // Only a leaf has the same original as the vertex before it.
            for (tag, pair) in tags.iter_mut().skip(1).zip(stage.originals().windows(2)) {
                *tag += u32::from(pair[0] == pair[1]);
            }
        }
        let of_part =
            |members: &[u32]| members.iter().map(|&member| tags[member as usize]).collect();
        self.components.iter().map(of_part).collect()
    }

    /// A minimal solution of each part, near to this one of the problem.
    pub fn restrict(
        &self,
        deleted: &[bool],
        meter: &mut Meter,
    ) -> Result<List<List<bool>>, Stopped> {
        let deleted =
            self.stages.iter().fold(List::from(deleted), |deleted, stage| stage.restrict(&deleted));
        let repair = |(part, members): (&Weighted<W>, &[u32])| {
            meter.spend(5 * part.size())?;
            let near: List<bool> = members.iter().map(|&member| deleted[member as usize]).collect();
            Ok(Clusters::maximal(&part.graph, std::iter::empty(), &near))
        };
        self.parts.iter().zip(self.components.iter()).map(repair).collect()
    }

    /// A solution of the problem that weighs at most `offset` more than these of the parts.
    pub fn lift(&self, solutions: &[&[bool]]) -> List<bool> {
        let mut deleted = List::filled(self.parts.iter().map(Weighted::order).sum(), false);
        for (members, solution) in self.components.iter().zip(solutions) {
            for (&member, &is_deleted) in members.iter().zip(*solution) {
                deleted[member as usize] = is_deleted;
            }
        }
        self.stages.iter().rev().fold(deleted, |deleted, stage| stage.lift(&deleted))
    }
}

fn reduce_and_fold<W: Weight>(
    graph: &Adjacency,
    weights: List<W>,
    monitor: &mut Monitor,
) -> Result<(Weighted<W>, Reduction<W>), Stopped> {
    let has_proof = monitor.options.checker().is_some();
    let mut reducer = monitor.run(Technique::Preparation, |meter| {
        meter.ensure_time_for(PASS_WORK * graph.size())?;
        Ok(Reducer::new(graph, weights).with_evidence(has_proof))
    })?;
    let mut credited = Default::default();
    let mut apply =
        |technique, rule: &dyn Fn(&mut Reducer<W>, &mut Meter), reducer: &mut Reducer<W>| {
            if !monitor.options.reduces_by(technique) {
                return Ok(0);
            }
            monitor.run(technique, |meter| {
                rule(reducer, meter);
                Ok(())
            })?;
            let now = (reducer.removed_count, reducer.removed_edges, reducer.offset.approximate());
            let (vertices, edges, offset) = std::mem::replace(&mut credited, now);
            let line = monitor.statistics.of(technique);
            line.removed_vertices += (now.0 - vertices) as u64;
            line.removed_edges += (now.1 - edges) as u64;
            line.bound_gain += now.2 - offset;
            Ok(now.0 - vertices)
        };
    apply(Technique::Reductions, &|reducer, meter| reducer.apply_rules(meter), &mut reducer)?;
    for _ in 0..MOST_FOLDING_PASSES {
        let folded = apply(
            Technique::Folding,
            &|reducer, meter| reducer.fold_small_sides(meter),
            &mut reducer,
        )?;
        apply(Technique::Reductions, &|reducer, meter| reducer.apply_rules(meter), &mut reducer)?;
        if folded * VERTICES_PER_FOLDED <= graph.order() - reducer.removed_count {
            break;
        }
    }
    monitor.run(Technique::Preparation, |meter| {
        meter.ensure_time_for(PASS_WORK * graph.size())?;
        Ok(reducer.finish())
    })
}

fn split<W: Weight>(
    whole: Weighted<W>,
    meter: &mut Meter,
) -> Result<(Components, List<Weighted<W>>), Stopped> {
    meter.ensure_time_for(PASS_WORK * whole.size())?;
    let components = Components::new(&whole.graph);
    if components.count() == 1 {
        return Ok((components, List::from_iter([whole])));
    }
    let part = |members| {
        let part = whole.component(&components, members);
        meter.spend(10 * part.size()).map(|()| part)
    };
    let parts = components.iter().map(part).collect::<Result<_, _>>()?;
    Ok((components, parts))
}
