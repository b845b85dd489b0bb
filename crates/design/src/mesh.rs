//! Generated networks that look like real backbones.

use std::collections::BTreeSet;

use delaunator::{EMPTY, Point, next_halfedge, prev_halfedge, triangulate};
use lightpath_model::limits::{MAX_CONNECTIONS, MAX_NODES, MAX_RISKS};
use lightpath_model::{Demand, Instance, Link, LinkId, Network, Node, NodeId, Position, Random, Risk};

use crate::DesignError;
use crate::error::check_range;

/// The side of the square that holds one node on average.
const SPACING_KM: f64 = 150.0;
/// The most regional risks times links, since one risk may hold every link.
const MOST_RISK_ENTRIES: usize = 20_000_000;

/// Makes a realistic backbone with its traffic, the same for the same seed.
///
/// Cities of unequal size lie on a plane, closer together in some regions. The links are those of their
/// Delaunay triangulation that save the longest detours, so the network is planar and two-connected.
/// Traffic follows a gravity model: it grows with the cities' sizes and falls with their distance.
///
/// ```
/// use lightpath_design::MeshGenerator;
///
/// let instance = MeshGenerator::new(100).with_demands(500).with_wavelengths(96).with_seed(7).generate()?;
/// assert_eq!((instance.network().link_count(), instance.connection_count()), (160, 500));
/// # Ok::<(), lightpath_design::DesignError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct MeshGenerator {
    nodes: usize,
    demands: usize,
    wavelengths: Option<usize>,
    mean_degree: f64,
    duct_share: f64,
    regional_risks: usize,
    risk_radius_km: f64,
    seed: u64,
}

impl MeshGenerator {
    /// From 3 to 50,000 nodes, with 10 demands for each, a mean degree of 3.2, no risks, and as many
    /// wavelengths as needed.
    pub fn new(nodes: usize) -> Self {
        let demands = nodes.saturating_mul(10);
        Self {
            nodes,
            demands,
            wavelengths: None,
            mean_degree: 3.2,
            duct_share: 0.0,
            regional_risks: 0,
            risk_radius_km: 0.0,
            seed: 0,
        }
    }

    /// Sets the number of demands, each for one connection. Busy pairs of nodes get several.
    #[must_use]
    pub fn with_demands(mut self, demands: usize) -> Self {
        self.demands = demands;
        self
    }

    /// Sets the wavelengths per fibre.
    #[must_use]
    pub fn with_wavelengths(mut self, wavelengths: usize) -> Self {
        self.wavelengths = Some(wavelengths);
        self
    }

    /// Sets the mean links at a node, from 2 to 6. The network comes as near as it can while it stays planar
    /// and two-connected.
    #[must_use]
    pub fn with_mean_degree(mut self, degree: f64) -> Self {
        self.mean_degree = degree;
        self
    }

    /// Sets the chance, from 0 to 1, that the two links that leave a node in the most similar directions share
    /// a duct. Nodes of two links have none.
    #[must_use]
    pub fn with_duct_share(mut self, share: f64) -> Self {
        self.duct_share = share;
        self
    }

    /// Adds `count` regional risks, such as floods or earthquakes. Each holds all the links that a disc of this
    /// radius touches, and at least one. Neighbouring nodes are about 150 km apart, and the discs may overlap.
    /// `count` times the links may be 20 million at most.
    #[must_use]
    pub fn with_regional_risks(mut self, count: usize, radius_km: f64) -> Self {
        (self.regional_risks, self.risk_radius_km) = (count, radius_km);
        self
    }

    /// Sets the seed. The network does not depend on the demands or the wavelengths, and nothing else depends
    /// on the regional risks.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Makes the instance, in about `O(n log n)` for `n` nodes and demands, and a look at every link for
    /// each regional risk.
    ///
    /// # Errors
    /// A parameter out of range.
    pub fn generate(&self) -> Result<Instance, DesignError> {
        check_range("nodes", self.nodes, 3..=MAX_NODES)?;
        check_range("demands", self.demands, 0..=MAX_CONNECTIONS)?;
        check_range("mean degree", self.mean_degree, 2.0..=6.0)?;
        check_range("duct share", self.duct_share, 0.0..=1.0)?;
        check_range("risk radius", self.risk_radius_km, 0.0..=1e6)?;
        let random = &mut Random::new(self.seed);
        let cities = cities(self.nodes, random);
        let mut builder = Network::builder();
        for (index, &Point { x, y }) in cities.iter().enumerate() {
            builder.add_node(Node::new(format!("N{index}")).with_position(Position::Plane { x, y }));
        }
        let wanted = (self.mean_degree * self.nodes as f64 / 2.0).round() as usize;
        let mut leaving = vec![Vec::new(); self.nodes];
        let links = links(&cities, wanted, random);
        for (index, &[a, b]) in links.iter().enumerate() {
            let link = Link::new(format!("L{index}"), NodeId::new(a), NodeId::new(b));
            let link = builder.add_link(link.with_length_km(distance(&cities, a, b)));
            leaving[a].push((link, b));
            leaving[b].push((link, a));
        }
        for (node, links) in leaving.iter().enumerate() {
            if random.chance(self.duct_share) && links.len() > 2 {
                builder.add_risk(Risk::new(format!("D{node}"), most_alike(&cities, node, links)));
            }
        }
        let most_risks = (MOST_RISK_ENTRIES / links.len().max(1)).min(MAX_RISKS - self.nodes);
        check_range("regional risks", self.regional_risks, 0..=most_risks)?;
        let discs = &mut Random::stream(self.seed, 1);
        for index in 0..self.regional_risks {
            builder.add_risk(Risk::new(
                format!("R{index}"),
                under_disc(&cities, &links, self.risk_radius_km, discs),
            ));
        }
        let network = builder.wavelengths(self.wavelengths).build()?;
        let instance = Instance::new(network, traffic(&cities, self.demands, random))?;
        Ok(instance.with_name(format!("mesh-{}-seed-{}", self.nodes, self.seed)))
    }
}

/// Each city has a cell of a grid to itself. Cells near the centre of a region are likelier to get one.
fn cities(count: usize, random: &mut Random) -> Vec<Point> {
    const REGION: usize = 8;
    let side = (3 * count).isqrt() + 1;
    let regions = side.div_ceil(REGION);
    let centres: Vec<_> = (0..regions * regions).map(|_| [(); 2].map(|()| random.below(REGION))).collect();
    let appeal = |cell: usize| {
        let (column, row) = (cell % side, cell / side);
        let [x, y] = centres[row / REGION * regions + column / REGION];
        let away = x.abs_diff(column % REGION) + y.abs_diff(row % REGION);
        (random.unit() * (3 + away) as f64, column, row)
    };
    let mut cells: Vec<_> = (0..side * side).map(appeal).collect();
    cells.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut place = |cell: usize| (cell as f64 + 0.7 * random.unit()) * SPACING_KM / 3f64.sqrt();
    cells[..count].iter().map(|&(_, column, row)| Point { x: place(column), y: place(row) }).collect()
}

fn distance(cities: &[Point], a: usize, b: usize) -> f64 {
    let (x, y) = (cities[a].x - cities[b].x, cities[a].y - cities[b].y);
    (x * x + y * y).sqrt()
}

/// Thins out the triangulation, the links with the shortest detours first. Dropping a link merges its two
/// faces, and the graph stays two-connected just if they share no node but the link's own.
fn links(cities: &[Point], wanted: usize, random: &mut Random) -> Vec<[usize; 2]> {
    let mesh = triangulate(cities);
    let ends = |half: usize| [mesh.triangles[half], mesh.triangles[next_halfedge(half)]];
    let detour = |half: usize| {
        let ([a, b], via) = (ends(half), mesh.triangles[prev_halfedge(half)]);
        (distance(cities, a, via) + distance(cities, via, b)) / distance(cities, a, b)
    };
    let sides = |half: usize| [half, mesh.halfedges[half]];
    let halves = (0..mesh.triangles.len()).filter(|&half| half < mesh.halfedges[half]);
    let use_of = |half: usize| {
        let shortest =
            sides(half).into_iter().filter(|&side| side != EMPTY).map(detour).fold(f64::MAX, f64::min);
        ((shortest - 1.0) * (1.0 + random.unit()), half)
    };
    let mut order: Vec<(f64, usize)> = halves.map(use_of).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut faces: Vec<BTreeSet<usize>> =
        mesh.triangles.chunks(3).map(|nodes| nodes.iter().copied().collect()).collect();
    let outside = faces.len();
    faces.push(mesh.hull.iter().copied().collect());
    let mut merged_into: Vec<usize> = (0..faces.len()).collect();
    let mut surplus = order.len().saturating_sub(wanted);
    order.retain(|&(_, half)| {
        let mut pair = sides(half).map(|side| {
            let mut face = if side == EMPTY { outside } else { side / 3 };
            while merged_into[face] != face {
                face = merged_into[face];
            }
            face
        });
        pair.sort_by_key(|&face| faces[face].len());
        let [small, large] = pair;
        if surplus == 0 || faces[small].intersection(&faces[large]).count() > 2 {
            return true;
        }
        let nodes = std::mem::take(&mut faces[small]);
        faces[large].extend(nodes);
        merged_into[small] = large;
        surplus -= 1;
        false
    });
    let mut links: Vec<_> = order.into_iter().map(|(_, half)| ends(half)).collect();
    links.sort_unstable();
    links
}

/// The two links that leave `node` at the smallest angle.
fn most_alike(cities: &[Point], node: usize, links: &[(LinkId, usize)]) -> Vec<LinkId> {
    let cosine = |a: usize, b: usize| {
        let [x, y, z] = [(node, a), (node, b), (a, b)].map(|(from, to)| distance(cities, from, to));
        (x * x + y * y - z * z) / (2.0 * x * y)
    };
    let pairs = links.iter().enumerate().flat_map(|(index, a)| links[..index].iter().map(move |b| (a, b)));
    let pairs = pairs.map(|(a, b)| (cosine(a.1, b.1), vec![a.0, b.0]));
    pairs.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vec::new(), |(_, links)| links)
}

/// The links that a random disc touches. Its centre lies near a random point of a random link.
fn under_disc(cities: &[Point], links: &[[usize; 2]], radius: f64, random: &mut Random) -> Vec<LinkId> {
    let (struck, along) = (random.below(links.len()), random.unit());
    let [a, b] = links[struck].map(|end| &cities[end]);
    // The square of these offsets lies inside the disc.
    let mut offset = || (random.unit() - 0.5) * radius * std::f64::consts::SQRT_2;
    let centre = Point { x: a.x + along * (b.x - a.x) + offset(), y: a.y + along * (b.y - a.y) + offset() };
    let is_touched = |&link: &usize| {
        link == struck || distance_to_line(&centre, links[link].map(|end| &cities[end])) <= radius
    };
    (0..links.len()).filter(is_touched).map(LinkId::new).collect()
}

/// From a point to the nearest one on the straight line between two others.
fn distance_to_line(point: &Point, [a, b]: [&Point; 2]) -> f64 {
    let (x, y) = (b.x - a.x, b.y - a.y);
    let along = (((point.x - a.x) * x + (point.y - a.y) * y) / (x * x + y * y)).clamp(0.0, 1.0);
    let (away_x, away_y) = (a.x + along * x - point.x, a.y + along * y - point.y);
    (away_x * away_x + away_y * away_y).sqrt()
}

fn traffic(cities: &[Point], count: usize, random: &mut Random) -> Vec<Demand> {
    // The city of rank `k` has a weight of `1 / √k`, so a squared uniform number draws by weight.
    let city = |random: &mut Random| {
        let draw = random.unit();
        (draw * draw * cities.len() as f64) as usize
    };
    let reach = SPACING_KM * (cities.len() as f64).sqrt() / 4.0;
    let pairs = std::iter::repeat_with(|| {
        let (from, to) = (city(random), city(random));
        (from != to && random.chance(reach / (reach + distance(cities, from, to)))).then_some((from, to))
    });
    let demand = |(index, (from, to))| Demand::new(format!("d{index}"), NodeId::new(from), NodeId::new(to));
    pairs.flatten().take(count).enumerate().map(demand).collect()
}
