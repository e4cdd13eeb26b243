//! Graphs that mix shapes and costs at random, for the search for slow inputs.
//!
//! A seed draws a recipe, which can be made at any size. The graph is a skeleton whose nodes are blown up into modules,
//! with hubs and stray edges added. Each count is a power of the size, so a fault that is quadratic in one of them
//! shows as the size grows.

use fastrand::Rng;

use super::Edge;

#[derive(Clone, Copy, Debug)]
enum Skeleton {
    Apart,
    Path,
    Star,
    Random,
    PowerLaw,
}

#[derive(Clone, Copy, Debug)]
enum Costs {
    Unit,
    Random,
    Degree,
    DegreeSquared,
    InverseDegree,
    /// Those of the modules' members are far above the others.
    DearModules,
}

#[derive(Debug)]
pub struct Recipe {
    skeleton: Skeleton,
    /// A module has the size to this power as members.
    module_exponent: f64,
    /// The shares of the pairs that are edges: within a module, and between two that the skeleton links.
    inner_density: f64,
    outer_density: f64,
    /// The hubs are as many as the size to this power, and each is joined to whole modules or to single members.
    hub_exponent: f64,
    hubs_take_modules: bool,
    /// The edges of the hubs, and the stray ones, for each edge of the modules.
    hub_share: f64,
    stray_share: f64,
    costs: Costs,
    seed: u64,
}

impl Recipe {
    pub fn draw(seed: u64) -> Self {
        use {Costs as C, Skeleton as S};
        let mut rng = Rng::with_seed(seed);
        let skeletons = [S::Apart, S::Path, S::Star, S::Random, S::PowerLaw];
        let costs =
            [C::Unit, C::Random, C::Degree, C::DegreeSquared, C::InverseDegree, C::DearModules];
        Self {
            skeleton: rng.choice(skeletons).unwrap(),
            module_exponent: 0.45 * rng.f64(),
            inner_density: rng.choice([0.0, 0.5, 0.99, 1.0, 1.0]).unwrap(),
            outer_density: rng.choice([0.01, 0.5, 0.99, 0.9995, 1.0]).unwrap(),
            hub_exponent: 0.6 * rng.f64(),
            hubs_take_modules: rng.bool(),
            hub_share: rng.choice([0.0, 0.1, 1.0]).unwrap(),
            stray_share: rng.choice([0.0, 0.001, 0.01, 0.1]).unwrap(),
            costs: rng.choice(costs).unwrap(),
            seed,
        }
    }

    /// About `size` edges, some of them loops or repeats, and a cost for each vertex.
    pub fn make(&self, size: u32) -> (Vec<Edge>, Vec<u64>) {
        let mut rng = Rng::with_seed(self.seed);
        let power = |exponent| libm::pow(size.into(), exponent).ceil() as u32;
        let (width, hubs) = (power(self.module_exponent), power(self.hub_exponent));
        let wanted = f64::from(size) / (1.0 + self.hub_share + self.stray_share);
        let (mut edges, members) = self.modules(width, wanted, &mut rng);

        let run = if self.hubs_take_modules { width } else { 1 };
        for _ in 0..(self.hub_share * wanted) as u32 / run {
            let (hub, first) = (members + rng.u32(..hubs), run * rng.u32(..members / run));
            edges.extend((first..first + run).map(|member| [hub, member]));
        }
        let order = members + hubs;
        for _ in 0..(self.stray_share * wanted) as u32 {
            edges.push([rng.u32(..order), rng.u32(..order)]);
        }

        let mut degrees = vec![0u64; order as usize];
        edges.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
        let cost = |(vertex, degree): (u32, u64)| {
            let noise = rng.u64(1..=1000);
            match self.costs {
                Costs::Unit => 1,
                Costs::Random => rng.u64(1..=1_000_000),
                Costs::Degree => 1000 * degree + noise,
                Costs::DegreeSquared => 1000 * degree * degree + noise,
                Costs::InverseDegree => 1_000_000_000 / (1 + degree) + noise,
                Costs::DearModules if vertex < members => 1_000_000 * noise,
                Costs::DearModules => noise,
            }
        };
        (edges, (0..).zip(degrees).map(cost).collect())
    }

    /// Adds modules until there are `wanted` edges, or as many vertices. Gives the edges and the number of vertices.
    fn modules(&self, width: u32, wanted: f64, rng: &mut Rng) -> (Vec<Edge>, u32) {
        let (mut edges, mut link_ends, mut count) = (Vec::new(), vec![0], 0);
        while f64::from((edges.len() as u32).max(count * width)) < wanted {
            let linked = match self.skeleton {
                _ if count == 0 => vec![],
                Skeleton::Apart => vec![],
                Skeleton::Path => vec![count - 1],
                Skeleton::Star => vec![0],
                Skeleton::Random => vec![rng.u32(..count), rng.u32(..count)],
                Skeleton::PowerLaw => [(); 2].map(|()| *rng.choice(&link_ends).unwrap()).into(),
            };
            link_ends.extend(linked.iter().flat_map(|&other| [other, count]));
            let outer = linked.iter().map(|&other| (other, self.outer_density));
            for (other, density) in outer.chain([(count, self.inner_density)]) {
                for u in (count * width..(count + 1) * width).filter(|_| density > 0.0) {
                    let earlier = other * width..u.min((other + 1) * width);
                    edges.extend(earlier.filter(|_| rng.f64() < density).map(|v| [u, v]));
                }
            }
            count += 1;
        }
        (edges, count * width)
    }
}
