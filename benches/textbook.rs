//! Times our 2-approximation against a baseline, the textbook local-ratio 3-approximation, for `compare.py`.
//!
//! Each line of standard input has the path of a graph, and optionally a tab and the path of a file of positive whole costs.
//! For each line, four ratios are printed:
//!
//! 1. our time over the baseline's;
//! 2. the same, if our time includes building the adjacency arrays;
//! 3. our cost over the baseline's;
//! 4. our cost over our bound.

use std::hint::black_box;
use std::time::Instant;

use cvd::formats::{GraphFile, Input, ReadOptions};
use cvd::{Graph, Mode, Options, Verdict};

const REPEATS: usize = 15;
/// The cluster label of a vertex that is deleted, or not yet placed.
const DELETED: u32 = u32::MAX;

/// The baseline. Its graph is in compressed sparse rows, which are built before its clock starts.
struct Textbook {
    starts: Vec<u32>,
    targets: Vec<u32>,
    costs: Vec<u32>,
}

impl Textbook {
    fn new(graph: &Graph) -> Self {
        let mut baseline = Self { starts: vec![0], targets: Vec::new(), costs: Vec::new() };
        for vertex in 0..graph.vertex_count() {
            baseline.targets.extend(graph.neighbours(vertex).unwrap());
            baseline.starts.push(baseline.targets.len() as u32);
            baseline.costs.push(graph.cost(vertex).unwrap().to_f64() as u32);
        }
        baseline
    }

    fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.targets
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// Keeps `vertex` if the kept vertices then remain disjoint cliques, and returns `None`. `labels` has the cluster of each
    /// vertex, and `sizes` the size of each cluster.
    ///
    /// Otherwise returns a kept neighbour, with a second one from another cluster if there is one. Without a second, `vertex`
    /// is adjacent to only a part of the first neighbour's cluster.
    fn try_keep(
        &self,
        vertex: u32,
        labels: &mut [u32],
        sizes: &mut Vec<u32>,
    ) -> Option<(u32, Option<u32>)> {
        let mut kept =
            self.neighbours(vertex).iter().filter(|&&other| labels[other as usize] != DELETED);
        let Some(&neighbour) = kept.next() else {
            labels[vertex as usize] = sizes.len() as u32;
            sizes.push(1);
            return None;
        };
        let (label, mut count) = (labels[neighbour as usize], 1);
        for &other in kept {
            if labels[other as usize] != label {
                return Some((neighbour, Some(other)));
            }
            count += 1;
        }
        if count < sizes[label as usize] {
            return Some((neighbour, None));
        }
        labels[vertex as usize] = label;
        sizes[label as usize] += 1;
        None
    }

    /// Returns a minimal solution. The first pass places the vertices in turn. While a vertex does not fit, it lies on an induced
    /// path, whose least residual cost is subtracted from all three vertices. A vertex that reaches zero is deleted. The second
    /// pass restores the deleted vertices that fit, in reverse order.
    fn solve(&self) -> Vec<u32> {
        let (mut labels, mut sizes) = (vec![DELETED; self.costs.len()], Vec::new());
        let (mut residual, mut deleted) = (self.costs.clone(), Vec::new());
        for vertex in 0..self.costs.len() as u32 {
            while residual[vertex as usize] > 0 {
                let Some((neighbour, other)) = self.try_keep(vertex, &mut labels, &mut sizes)
                else {
                    break;
                };
                // A member of the neighbour's cluster to which `vertex` has no edge. If `other` is `None`, there is one.
                let is_missed = |third: &u32| {
                    labels[*third as usize] != DELETED
                        && self.neighbours(vertex).binary_search(third).is_err()
                };
                let within_cluster = || self.neighbours(neighbour).iter().copied().find(is_missed);
                let path = [vertex, neighbour, other.or_else(within_cluster).unwrap()];
                let least = path.map(|member| residual[member as usize]).into_iter().min().unwrap();
                for member in path {
                    residual[member as usize] -= least;
                    if residual[member as usize] == 0 {
                        deleted.push(member);
                        if member != vertex {
                            let label = std::mem::replace(&mut labels[member as usize], DELETED);
                            sizes[label as usize] -= 1;
                        }
                    }
                }
            }
        }
        deleted
            .into_iter()
            .rev()
            .filter(|&vertex| self.try_keep(vertex, &mut labels, &mut sizes).is_some())
            .collect()
    }
}

/// The least time of `work` over the repeats. Each repeat gets a new input from `prepare`, which is not timed.
fn seconds<P, T>(prepare: impl Fn() -> P, work: impl Fn(&P) -> T) -> f64 {
    let once = |_| {
        let (prepared, started) = (prepare(), Instant::now());
        black_box(work(&prepared));
        started.elapsed().as_secs_f64()
    };
    (0..REPEATS).map(once).fold(f64::INFINITY, f64::min)
}

fn main() -> cvd::Result<()> {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let mut files = line.split('\t').map(Input::open);
        let mut file = GraphFile::read(files.next().unwrap()?, &ReadOptions::default())?;
        files.try_for_each(|costs| file.read_costs(costs?))?;
        let (graph, options) = (&file.graph, Options::new().mode(Mode::Approx));
        let (solution, textbook) = (cvd::solve(graph, &options)?, Textbook::new(graph));
        let Verdict::Valid { cost, restorable: None } = cvd::check(graph, &textbook.solve())?
        else {
            panic!("{line}: the baseline is wrong");
        };
        let baseline = seconds(|| (), |()| textbook.solve());
        let ours = seconds(|| (), |()| cvd::solve(graph, &options)) / baseline;
        // A copy has yet to build its adjacency arrays.
        let unbuilt =
            seconds(|| graph.try_clone().unwrap(), |copy| cvd::solve(copy, &options)) / baseline;
        let [our_cost, bound] =
            [solution.cost(), solution.lower_bound()].map(|exact| exact.to_f64());
        println!("{ours} {unbuilt} {} {}", our_cost / cost.to_f64(), our_cost / bound);
    }
    Ok(())
}
