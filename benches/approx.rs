//! The 2-approximation beside the textbook 3-approximation, and vector beside portable kernels.
//!
//! `cargo bench --bench approx -- DATA`

mod common;

use common::{COSTS, FOLDERS, Instance, geometric_mean, instances, least_of, timed};
use cvd::{Graph, Kernels, Mode, Verdict};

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

fn seconds(graph: &Graph) -> f64 {
    timed(|| cvd::solve(graph, &common::options(Mode::Approx)).unwrap()).1
}

/// Time and cost over the baseline's, time from a bare edge list over the baseline's, and cost over bound.
fn compare(instance: &Instance) -> [f64; 4] {
    let graph = &instance.graph;
    let (solution, _) = instance.solve(&common::options(Mode::Approx));
    let textbook = Textbook::new(graph);
    let Ok(Verdict::Valid { cost, restorable: None }) = cvd::check(graph, &textbook.solve()) else {
        panic!("{}: the baseline is wrong", instance.name);
    };
    let baseline = least_of(REPEATS, || timed(|| textbook.solve()).1);
    let ours = least_of(REPEATS, || seconds(graph));
    let unbuilt = least_of(REPEATS, || seconds(&graph.try_clone().unwrap()));
    let per_edge = 1e9 / graph.edge_count().unwrap() as f64;
    let (our_cost, bound) = (solution.cost().to_f64(), solution.lower_bound().to_f64());
    println!(
        "{}\t{our_cost}\t{bound}\t{:.1}\t{:.1}",
        instance.name,
        ours * per_edge,
        baseline * per_edge
    );
    [ours / baseline, our_cost / cost.to_f64(), unbuilt / baseline, our_cost / bound]
}

fn main() {
    println!("graph\tcost\tbound\tns/edge\tbaseline ns/edge");
    for (folder, costs) in FOLDERS.into_iter().flat_map(|folder| COSTS.map(|costs| (folder, costs)))
    {
        let rows: Vec<_> = instances(folder, costs).map(|instance| compare(&instance)).collect();
        let [time, cost, unbuilt, ratio] =
            std::array::from_fn(|column| geometric_mean(rows.iter().map(|row| row[column])));
        println!(
            "# {folder} {costs}: time {time:.2} x baseline ({unbuilt:.2} with the adjacency build), cost {cost:.3} x baseline, cost/bound {ratio:.3}"
        );
    }
    for costs in COSTS {
        let speed_up = geometric_mean(instances("dimacs", costs).map(|instance| {
            let [portable, vector] = [Kernels::Portable, Kernels::best()].map(|kernels| {
                kernels.activate().unwrap();
                least_of(REPEATS, || seconds(&instance.graph))
            });
            portable / vector
        }));
        println!("# dimacs {costs}: {:?} is {speed_up:.2} x as fast as Portable", Kernels::best());
    }
}
