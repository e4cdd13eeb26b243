//! The 2-approximation beside the textbook 3-approximation, for `compare.py`.
//!
//! Each line of standard input has a graph's file, and after a tab perhaps a file of whole costs. Each gets a line with our
//! time over the baseline's, the same from a bare edge list, our cost over the baseline's, and our cost over our bound.

use std::hint::black_box;
use std::time::Instant;

use cvd::formats::{GraphFile, Input, ReadOptions};
use cvd::{Graph, Mode, Options, Verdict};

const REPEATS: usize = 15;
const DELETED: u32 = u32::MAX;

/// The baseline, on plain arrays that are built before its clock starts.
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

    /// Adds `vertex` to the clusters if it fits. Otherwise gives a kept neighbour, with a second
    /// one in another cluster if there is one.
    fn place(
        &self,
        vertex: u32,
        labels: &mut [u32],
        sizes: &mut Vec<u32>,
    ) -> Option<(u32, Option<u32>)> {
        let mut kept =
            self.neighbours(vertex).iter().filter(|&&other| labels[other as usize] != DELETED);
        let Some(&host) = kept.next() else {
            labels[vertex as usize] = sizes.len() as u32;
            sizes.push(1);
            return None;
        };
        let (label, mut count) = (labels[host as usize], 1);
        for &other in kept {
            if labels[other as usize] != label {
                return Some((host, Some(other)));
            }
            count += 1;
        }
        if count < sizes[label as usize] {
            return Some((host, None));
        }
        labels[vertex as usize] = label;
        sizes[label as usize] += 1;
        None
    }

    /// One pass subtracts P3s from the costs and deletes what reaches zero: with unit costs, whole
    /// P3s. A second restores what it can.
    fn solve(&self) -> Vec<u32> {
        let (mut labels, mut sizes) = (vec![DELETED; self.costs.len()], Vec::new());
        let (mut left, mut deleted) = (self.costs.clone(), Vec::new());
        for vertex in 0..self.costs.len() as u32 {
            while left[vertex as usize] > 0 {
                let Some((host, other)) = self.place(vertex, &mut labels, &mut sizes) else {
                    break;
                };
                let is_far = |far: &u32| {
                    labels[*far as usize] != DELETED
                        && self.neighbours(vertex).binary_search(far).is_err()
                };
                let path = [
                    vertex,
                    host,
                    other.or_else(|| self.neighbours(host).iter().copied().find(is_far)).unwrap(),
                ];
                let share = path.map(|member| left[member as usize]).into_iter().min().unwrap();
                for member in path {
                    left[member as usize] -= share;
                    if left[member as usize] == 0 {
                        deleted.push(member);
                        if member != vertex {
                            sizes[std::mem::replace(&mut labels[member as usize], DELETED)
                                as usize] -= 1;
                        }
                    }
                }
            }
        }
        deleted
            .into_iter()
            .rev()
            .filter(|&vertex| self.place(vertex, &mut labels, &mut sizes).is_some())
            .collect()
    }
}

/// The least time of `work`, each time on what `prepare` gives.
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
        let [our_cost, bound] = [solution.cost(), solution.lower_bound()].map(|it| it.to_f64());
        println!("{ours} {unbuilt} {} {}", our_cost / cost.to_f64(), our_cost / bound);
    }
    Ok(())
}
