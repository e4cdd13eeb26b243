//! Graphs that mix shapes and costs at random. The benchmark `slow-inputs` searches them for slow cases.
//!
//! A seed draws a [`Recipe`], which can be made at any size. The graph starts as a *skeleton*. Each node of the skeleton
//! becomes a *module*, a block of vertices, and each link becomes random edges between two modules. Then hubs and stray edges
//! are added. Each count is a power of the size, so a step that is quadratic in one of the counts shows as the size grows.

use fastrand::Rng;

use super::Edge;

/// How the modules are linked.
#[derive(Clone, Copy, Debug)]
enum Skeleton {
    Unlinked,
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
    /// The members of the modules cost far more than the hubs.
    DearModules,
}

#[derive(Debug)]
pub struct Recipe {
    skeleton: Skeleton,
    /// Each module has `size` to this power members.
    module_exponent: f64,
    /// The shares of the pairs that are edges: within a module, and between two that the skeleton links.
    inner_density: f64,
    outer_density: f64,
    /// There are `size` to this power hubs.
    hub_exponent: f64,
    /// Whether a hub is joined to whole modules, or to single members.
    hubs_take_modules: bool,
    /// The numbers of edges at hubs and of stray edges, each relative to the number of edges among the modules.
    hub_share: f64,
    stray_share: f64,
    costs: Costs,
    seed: u64,
}

impl Recipe {
    pub fn draw(seed: u64) -> Self {
        use {Costs as C, Skeleton as S};
        let mut rng = Rng::with_seed(seed);
        let skeletons = [S::Unlinked, S::Path, S::Star, S::Random, S::PowerLaw];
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
        let (module_size, hubs) = (power(self.module_exponent), power(self.hub_exponent));
        let module_edges = f64::from(size) / (1.0 + self.hub_share + self.stray_share);
        let (mut edges, members) = self.modules(module_size, module_edges, &mut rng);

        let block_size = if self.hubs_take_modules { module_size } else { 1 };
        for _ in 0..(self.hub_share * module_edges) as u32 / block_size {
            let (hub, first) =
                (members + rng.u32(..hubs), block_size * rng.u32(..members / block_size));
            edges.extend((first..first + block_size).map(|member| [hub, member]));
        }
        // The hubs are numbered after the members.
        let order = members + hubs;
        for _ in 0..(self.stray_share * module_edges) as u32 {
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

    /// Adds modules until the edges or the vertices number `module_edges`. Returns the edges and the number of vertices.
    fn modules(&self, module_size: u32, module_edges: f64, rng: &mut Rng) -> (Vec<Edge>, u32) {
        // `module` is the one being added. `link_ends` lists a module once for each link, for preferential attachment.
        let (mut edges, mut link_ends, mut module) = (Vec::new(), vec![0], 0);
        while f64::from((edges.len() as u32).max(module * module_size)) < module_edges {
            let linked = match self.skeleton {
                _ if module == 0 => vec![],
                Skeleton::Unlinked => vec![],
                Skeleton::Path => vec![module - 1],
                Skeleton::Star => vec![0],
                Skeleton::Random => vec![rng.u32(..module), rng.u32(..module)],
                Skeleton::PowerLaw => [(); 2].map(|()| *rng.choice(&link_ends).unwrap()).into(),
            };
            link_ends.extend(linked.iter().flat_map(|&other| [other, module]));
            let outer = linked.iter().map(|&other| (other, self.outer_density));
            for (other, density) in outer.chain([(module, self.inner_density)]) {
                for u in
                    (module * module_size..(module + 1) * module_size).filter(|_| density > 0.0)
                {
                    let earlier = other * module_size..u.min((other + 1) * module_size);
                    edges.extend(earlier.filter(|_| rng.f64() < density).map(|v| [u, v]));
                }
            }
            module += 1;
        }
        (edges, module * module_size)
    }
}
