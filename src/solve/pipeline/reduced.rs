//! Presolve and postsolve: runs the reductions, splits what is left into parts, and maps solutions between the parts and the
//! problem.
//!
//! The reductions run in *stages*: the breadth-first renumbering, the replacement of near-cliques, and the rules with
//! folding. Each stage is a [`Reduction`], which preserves the optimum up to an offset and can lift a solution back. The
//! reductions themselves are in `reduce`.

use super::monitor::Monitor;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Clusters, Components, Vertex, Weighted};
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::reduce::{Numbered, Reducer, Reduction, replace_near_cliques};
use crate::schedule::Tag;
use crate::work::control::{Meter, Stopped};
use crate::work::statistics::Technique;

/// Folding and the other rules enable each other, so they alternate. Passes beyond this number seldom remove enough to repay
/// their time.
const MOST_FOLDING_PASSES: usize = 3;
/// Folding is repeated only if its last pass removed more than one vertex for every this many that remain.
const VERTICES_PER_FOLDED: usize = 50;
/// The estimated work, for each vertex and edge, of a pass that cannot pause. Such a pass begins only if it fits the time
/// limit.
const PASS_WORK: usize = 10;
/// The work charged, for each vertex and edge of a part, for copying the part out and for repairing its start.
const COPYING_WORK: usize = 10;
const REPAIRING_WORK: usize = 5;

/// The problem's optimum is the sum of the parts' optima, plus `offset`. Components that a `Solver` does not solve again are
/// left out of both sides.
pub(crate) struct Reduced<W> {
    pub parts: List<Weighted<W>>,
    /// The weight that the reductions have already committed to.
    pub offset: W,
    /// The vertices of each part, in the numbering of the graph that the last stage leaves.
    components: Components,
    /// In the order in which they were applied.
    stages: List<Reduction<W>>,
}

impl<W: Weight> Reduced<W> {
    /// `weights` is indexed by the problem's vertices, as they were before the renumbering.
    pub fn new(
        numbered: Numbered,
        weights: List<W>,
        monitor: &mut Monitor,
    ) -> Result<Self, Stopped> {
        let mut stages = List::new();
        let (mut graph, numbering) = numbered.into_graph_and_reduction();
        monitor.statistics.of(Technique::Preparation).removed_vertices =
            (weights.len() - graph.order()) as u64;
        let mut weights = numbering.restrict(&weights);
        stages.push(numbering);

        let has_proof = monitor.options.checker().is_some();
        // This gives `None` if the graph has no near-clique.
        let replace = |meter: &mut Meter| replace_near_cliques(&graph, &weights, has_proof, meter);
        if monitor.options.reduces_by(Technique::NearCliques)
            && let Some((replaced, stage)) = monitor.run_step(Technique::NearCliques, replace)?
        {
            monitor.statistics.of(Technique::NearCliques).removed_edges =
                graph.edge_count().saturating_sub(replaced.edge_count()) as u64;
            (graph, weights) = (replaced, stage.restrict(&weights));
            stages.push(stage);
        }

        let (reduced, stage) = reduce_and_fold(&graph, weights, monitor)?;
        drop(graph);
        // The earlier stages delete no vertex, so only this stage has an offset.
        debug_assert!(stages.iter().all(|earlier| earlier.offset.is_zero()));
        let offset = stage.offset.clone();
        stages.push(stage);
        let (components, parts) =
            monitor.run_step(Technique::Preparation, |meter| split(reduced, meter))?;
        Ok(Self { parts, offset, components, stages })
    }

    /// For each part, the [`Tag`] of each vertex, which identifies the vertex across solves. The problem's vertex `v` has the tag
    /// `2v`. The near-clique reduction may hang a new leaf on `v`, which has the tag `2v + 1`.
    pub fn tags(&self) -> List<List<Tag>> {
        self.follow_tags(|_, _| ())
    }

    /// The proof steps behind `offset`, and for each part the numbers that its vertices have in a proof. There the tag
    /// `2v` becomes `v`, and the leaf's tag `2v + 1` becomes `v + order`.
    pub fn evidence(&self, order: usize) -> (Steps, List<List<Vertex>>) {
        let names = |tags: &[Tag]| {
            tags.iter().map(|tag| tag / 2 + tag % 2 * order as Vertex).collect::<List<_>>()
        };
        let mut steps = Steps::default();
        let tags =
            self.follow_tags(|stage, tags| _ = steps.append_renamed(&stage.steps, &names(tags)));
        (steps, tags.iter().map(|tags| names(tags)).collect())
    }

    /// Carries the tags through the stages, and returns each part's. `visit` is called for each stage after the renumbering,
    /// with the tags of that stage's input graph.
    fn follow_tags(&self, mut visit: impl FnMut(&Reduction<W>, &[Tag])) -> List<List<Tag>> {
        let (numbering, later) = self.stages.split_first().expect("numbering is the first stage");
        let mut tags: List<Tag> =
            numbering.originals().iter().map(|&original| 2 * original).collect();
        for stage in later {
            visit(stage, &tags);
            tags = stage.restrict(&tags);
            // `restrict` gave each leaf the tag of the vertex that it hangs on, so add 1. A leaf comes right after that vertex, and
            // no other two vertices have the same original.
            for (tag, pair) in tags.iter_mut().skip(1).zip(stage.originals().windows(2)) {
                *tag += u32::from(pair[0] == pair[1]);
            }
        }
        let of_part =
            |members: &[u32]| members.iter().map(|&member| tags[member as usize]).collect();
        self.components.iter().map(of_part).collect()
    }

    /// Maps the problem's solution `deleted` to the parts, and repairs it into a minimal solution of each.
    pub fn restrict(
        &self,
        deleted: &[bool],
        meter: &mut Meter,
    ) -> Result<List<List<bool>>, Stopped> {
        let deleted =
            self.stages.iter().fold(List::from(deleted), |deleted, stage| stage.restrict(&deleted));
        let repair = |(part, members): (&Weighted<W>, &[u32])| {
            meter.spend(REPAIRING_WORK * part.size())?;
            let unrepaired: List<bool> =
                members.iter().map(|&member| deleted[member as usize]).collect();
            Ok(Clusters::minimal_solution(&part.graph, std::iter::empty(), &unrepaired))
        };
        self.parts.iter().zip(self.components.iter()).map(repair).collect()
    }

    /// Maps a solution of each part to a solution of the problem, which weighs at most their total plus `offset`.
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

/// The last stage: applies the rules and folding in turn. Returns what is left, and the way back.
fn reduce_and_fold<W: Weight>(
    graph: &Adjacency,
    weights: List<W>,
    monitor: &mut Monitor,
) -> Result<(Weighted<W>, Reduction<W>), Stopped> {
    let has_proof = monitor.options.checker().is_some();
    let mut reducer = monitor.run_step(Technique::Preparation, |meter| {
        meter.ensure_time_for(PASS_WORK * graph.size())?;
        Ok(Reducer::new(graph, weights).with_evidence(has_proof))
    })?;
    // `apply` runs one technique and returns how many vertices it removed. A rule returns early if its meter stops, and
    // `run_step` then fails. The reducer's counters are totals, so a technique's statistics get the rise since `credited`.
    let mut credited = Default::default();
    let mut apply =
        |technique, rule: &dyn Fn(&mut Reducer<W>, &mut Meter), reducer: &mut Reducer<W>| {
            if !monitor.options.reduces_by(technique) {
                return Ok(0);
            }
            monitor.run_step(technique, |meter| {
                rule(reducer, meter);
                Ok(())
            })?;
            let (vertices, edges, offset) =
                (reducer.removed_count, reducer.removed_edges, reducer.offset.approximate());
            let (vertices_before, edges_before, offset_before) =
                std::mem::replace(&mut credited, (vertices, edges, offset));
            let line = monitor.statistics.of(technique);
            line.removed_vertices += (vertices - vertices_before) as u64;
            line.removed_edges += (edges - edges_before) as u64;
            line.bound_gain += offset - offset_before;
            Ok(vertices - vertices_before)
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
    monitor.run_step(Technique::Preparation, |meter| {
        meter.ensure_time_for(PASS_WORK * graph.size())?;
        Ok(reducer.finish())
    })
}

/// Splits the reduced graph into its components, which are the parts.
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
        meter.spend(COPYING_WORK * part.size()).map(|()| part)
    };
    let parts = components.iter().map(part).collect::<Result<_, _>>()?;
    Ok((components, parts))
}
