//! Presolve and postsolve: runs the reductions, splits what is left into parts, and maps solutions between the parts and the
//! problem.
//!
//! The reductions, which are in `reduce`, run in *stages*. Each stage leaves a new graph, and a [`Reduction`] that maps between
//! the two graphs. A stage preserves the optimum up to an offset.
//!
//! 1. The breadth-first renumbering. It drops isolated vertices, and the components whose answer a `Solver` already has.
//! 2. The replacement of near-cliques, if there are any. It hangs a new *leaf* on some vertices.
//! 3. The rules for twins, pendants and isolation, in turn with folding.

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
/// The estimated work, for each vertex and edge, of making a `Reducer`, of finishing it, or of finding the components. None of
/// these can pause, so each begins only if it fits the time limit.
const UNPAUSABLE_WORK: usize = 10;
/// The work charged, for each vertex and edge of a part, for copying the part out and for repairing a solution of it.
const COPYING_WORK: usize = 10;
const REPAIRING_WORK: usize = 5;

/// The problem's optimum is the sum of the parts' optima, plus `offset`. Here the problem is without the components that
/// the renumbering has dropped.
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
            // The edges of the leaves may outnumber those that went.
            monitor.statistics.of(Technique::NearCliques).removed_edges =
                graph.edge_count().saturating_sub(replaced.edge_count()) as u64;
            (graph, weights) = (replaced, stage.restrict(&weights));
            stages.push(stage);
        }

        let (reduced, stage) = reduce_and_fold(&graph, weights, monitor)?;
        // This frees the memory before `split` copies the parts.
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
    /// `2v`. A leaf that hangs on `v` has the tag `2v + 1`.
    pub fn tags(&self) -> List<List<Tag>> {
        self.follow_tags(|_, _| ())
    }

    /// The proof steps behind `offset`, and for each part the numbers that its vertices have in a proof. There the problem's
    /// vertex `v` is `v`, and its leaf is `v + order`, where `order` is that of the problem.
    pub fn evidence(&self, order: usize) -> (Steps, List<List<Vertex>>) {
        let name = |tag: Tag| tag / 2 + if tag % 2 == 1 { order as Vertex } else { 0 };
        let names = |tags: &[Tag]| tags.iter().copied().map(name).collect::<List<Vertex>>();
        let mut steps = Steps::default();
        let tags =
            self.follow_tags(|stage, tags| _ = steps.append_renamed(&stage.steps, &names(tags)));
        (steps, tags.iter().map(|tags| names(tags)).collect())
    }

    /// Carries the tags through the stages, and returns each part's. `visit` gets each stage with the tags of its input graph,
    /// in whose numbering its proof steps are. The renumbering has no steps, and is not visited.
    fn follow_tags(&self, mut visit: impl FnMut(&Reduction<W>, &[Tag])) -> List<List<Tag>> {
        let (numbering, later) = self.stages.split_first().expect("numbering is the first stage");
        let mut tags: List<Tag> =
            numbering.originals().iter().map(|&original| 2 * original).collect();
        for stage in later {
            visit(stage, &tags);
            tags = stage.restrict(&tags);
            // A vertex's *original* is the vertex of the input graph whose tag `restrict` has copied. A leaf comes right after
            // the vertex that it hangs on, and has the same original. No other two vertices share one.
            for (tag, pair) in tags.iter_mut().skip(1).zip(stage.originals().windows(2)) {
                let is_leaf = pair[0] == pair[1];
                *tag += u32::from(is_leaf);
            }
        }
        let of_part =
            |members: &[u32]| members.iter().map(|&member| tags[member as usize]).collect();
        self.components.iter().map(of_part).collect()
    }

    /// Maps the problem's solution `deleted` to the parts. The stages have changed the graph, so the result need not be a
    /// solution there, and is repaired into a minimal solution of each part.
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

    /// Maps a solution of each part to a solution of the problem, which weighs at most their total plus `offset`. It
    /// deletes nothing in the dropped components, so the caller adds what a `Solver` has for those.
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
        meter.ensure_time_for(UNPAUSABLE_WORK * graph.size())?;
        Ok(Reducer::new(graph, weights).with_evidence(has_proof))
    })?;
    // `Reducer::new` has deleted the vertices of weight zero. The first technique that runs is credited with those.
    let mut credited = Totals::default();
    apply(Technique::Reductions, &mut reducer, &mut credited, monitor)?;
    for _ in 0..MOST_FOLDING_PASSES {
        let folded = apply(Technique::Folding, &mut reducer, &mut credited, monitor)?;
        apply(Technique::Reductions, &mut reducer, &mut credited, monitor)?;
        let remaining = graph.order() - reducer.removed_count;
        if folded * VERTICES_PER_FOLDED <= remaining {
            break;
        }
    }
    monitor.run_step(Technique::Preparation, |meter| {
        meter.ensure_time_for(UNPAUSABLE_WORK * graph.size())?;
        Ok(reducer.finish())
    })
}

/// What a `Reducer` has removed since it was made, and the offset that it has gathered.
#[derive(Default)]
struct Totals {
    vertices: usize,
    edges: usize,
    offset: f64,
}

/// Runs `technique` if the options allow it, and returns how many vertices it removed. It is `Folding`, or `Reductions` for the
/// other rules. `credited` is what the statistics have booked so far, and the rise since then is booked to `technique`.
fn apply<W: Weight>(
    technique: Technique,
    reducer: &mut Reducer<W>,
    credited: &mut Totals,
    monitor: &mut Monitor,
) -> Result<usize, Stopped> {
    if !monitor.options.reduces_by(technique) {
        return Ok(0);
    }
    // Both calls return early if the meter stops, and `run_step` then fails.
    monitor.run_step(technique, |meter| {
        if technique == Technique::Folding {
            reducer.fold_small_sides(meter);
        } else {
            reducer.apply_rules(meter);
        }
        Ok(())
    })?;
    let totals = Totals {
        vertices: reducer.removed_count,
        edges: reducer.removed_edges,
        offset: reducer.offset.approximate(),
    };
    let removed_vertices = totals.vertices - credited.vertices;
    let line = monitor.statistics.of(technique);
    line.removed_vertices += removed_vertices as u64;
    line.removed_edges += (totals.edges - credited.edges) as u64;
    line.bound_gain += totals.offset - credited.offset;
    *credited = totals;
    Ok(removed_vertices)
}

/// Splits the reduced graph into its components, which are the parts.
fn split<W: Weight>(
    whole: Weighted<W>,
    meter: &mut Meter,
) -> Result<(Components, List<Weighted<W>>), Stopped> {
    meter.ensure_time_for(UNPAUSABLE_WORK * whole.size())?;
    let components = Components::new(&whole.graph);
    // A connected graph is its own part, which spares the copy.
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
