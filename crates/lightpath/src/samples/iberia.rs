use lightpath_model::{
    Demand, Grid, Instance, Link, LinkId, Mode, ModelError, Network, Node, NodeId, Pool, Position, Risk,
};

/// A made-up network on a flexible grid: 12 cities of Spain and Portugal, 20 links with lengths, four ducts, three
/// modes and three sites with regenerators. Each pair of cities has one two-way connection of 100, 200 or
/// 400 Gbit/s. It describes no operator's fibres.
///
/// ```
/// let instance = lightpath::samples::iberia();
/// assert_eq!((instance.connection_count(), instance.network().modes().len()), (66, 3));
/// ```
pub fn iberia() -> Instance {
    build().expect("the tables below form a valid instance")
}

/// The name, the longitude and the latitude.
const CITIES: [(&str, f64, f64); 12] = [
    ("Madrid", -3.70, 40.42),
    ("Barcelona", 2.17, 41.39),
    ("Lisboa", -9.14, 38.72),
    ("Valencia", -0.38, 39.47),
    ("Sevilla", -5.98, 37.39),
    ("Porto", -8.61, 41.15),
    ("Bilbao", -2.93, 43.26),
    ("Zaragoza", -0.89, 41.65),
    ("Malaga", -4.42, 36.72),
    ("Murcia", -1.13, 37.99),
    ("Valladolid", -4.72, 41.65),
    ("Coruna", -8.41, 43.36),
];
/// So many of the first cities exchange more traffic than the rest.
const HUBS: usize = 3;
const REGENERATING: [&str; 3] = ["Madrid", "Sevilla", "Zaragoza"];

/// Two cities, and the kilometres of fibre between them.
#[rustfmt::skip]
const LINKS: [(usize, usize, f64); 20] = [
    (0, 2, 640.0), (0, 3, 370.0), (0, 4, 520.0), (0, 6, 410.0), (0, 7, 330.0),
    (0, 9, 420.0), (0, 10, 200.0), (1, 3, 360.0), (1, 7, 310.0), (2, 4, 440.0),
    (2, 5, 320.0), (3, 7, 320.0), (3, 9, 230.0), (4, 8, 210.0), (5, 10, 400.0),
    (5, 11, 300.0), (6, 7, 310.0), (6, 10, 290.0), (6, 11, 560.0), (8, 9, 400.0),
];

/// Each duct, with the positions of its links. They leave a city side by side.
const DUCTS: [(&str, [usize; 2]); 4] =
    [("Guadarrama", [3, 6]), ("La-Mancha", [1, 5]), ("Tejo-bridge", [0, 9]), ("Sagunto", [7, 11])];

fn build() -> Result<Instance, ModelError> {
    let mut builder = Network::builder();
    for (name, lon, lat) in CITIES {
        let pool = if REGENERATING.contains(&name) { Pool::Unlimited } else { Pool::NONE };
        builder.add_node(Node::new(name).with_position(Position::Globe { lon, lat }).with_regenerators(pool));
    }
    for (a, b, km) in LINKS {
        let name = format!("{}/{}", CITIES[a].0, CITIES[b].0);
        builder.add_link(Link::new(name, NodeId::new(a), NodeId::new(b)).with_length_km(km));
    }
    for (name, links) in DUCTS {
        builder.add_risk(Risk::new(name, links.map(LinkId::new)));
    }
    builder.add_mode(Mode::new("400G", 400.0).with_slots(6).with_reach_km(700.0));
    builder.add_mode(Mode::new("200G", 200.0).with_slots(5).with_reach_km(1500.0));
    builder.add_mode(Mode::new("100G", 100.0).with_slots(4).with_reach_km(2500.0));
    builder.wavelengths(384).grid(Grid::new(191.3, 12.5)).regenerator_cost(20.0).bidirectional(true);

    let pairs = (0..CITIES.len()).flat_map(|from| (from + 1..CITIES.len()).map(move |to| (from, to)));
    let demands = pairs.map(|(from, to)| {
        let gbps = match (from < HUBS, to < HUBS) {
            (true, true) => 400.0,
            (true, false) => 200.0,
            _ => 100.0,
        };
        let name = format!("{}-{}", CITIES[from].0, CITIES[to].0);
        Demand::new(name, NodeId::new(from), NodeId::new(to)).with_gbps(gbps)
    });
    Ok(Instance::new(builder.build()?, demands)?.with_name("iberia"))
}
