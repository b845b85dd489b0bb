use lightpath_model::{Network, Position};

use super::graphml::pool;
use super::risks::risks_on;

/// A network in Graphviz's DOT language, in linear time. `neato` draws the nodes at their positions,
/// and those with regenerators as boxes.
///
/// ```
/// let loaded = lightpath_io::parse_instance(b"from,to\nOslo,Bergen", &Default::default())?;
/// assert!(lightpath_io::network_to_dot(loaded.instance().network()).contains(r#""Oslo" -- "Bergen""#));
/// # Ok::<(), lightpath_io::ReadError>(())
/// ```
pub fn network_to_dot(network: &Network) -> String {
    let mut out = String::from("graph {\n");
    for (node, point) in network.nodes().iter().zip(drawing_points(network)) {
        let mut attributes = Vec::from_iter(point.map(|[x, y]| format!("pos=\"{x:.3},{y:.3}!\"")));
        attributes
            .extend(pool(node.regenerators()).map(|pool| format!("regenerators=\"{pool}\", shape=box")));
        let list =
            if attributes.is_empty() { String::new() } else { format!(" [{}]", attributes.join(", ")) };
        out += &format!("  {}{list};\n", quoted(node.name()));
    }
    for (id, link) in network.link_ids().zip(network.links()) {
        let [a, b] = link.ends().map(|end| quoted(network.node_name(end)));
        out += &format!("  {a} -- {b} [id={}, cost=\"{}\"", quoted(link.name()), link.cost());
        out.extend(link.length_km().map(|length| format!(", length_km=\"{length}\"")));
        let risks = risks_on(network, id);
        out.extend((!risks.is_empty()).then(|| format!(", risks={}", quoted(&risks.join("; ")))));
        out += "];\n";
    }
    out + "}\n"
}

fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\0', "\\0")
    )
}

/// The positions in inches, spread so that the nodes have room.
fn drawing_points(network: &Network) -> impl Iterator<Item = Option<[f64; 2]>> {
    let points = network.nodes().iter().map(|node| match node.position()? {
        Position::Globe { lon: x, lat: y } | Position::Plane { x, y } => Some([x, y]),
        _ => None,
    });
    let extreme = |pick: fn(f64, f64) -> f64| {
        points.clone().flatten().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
    };
    let (least, most) = (extreme(f64::min), extreme(f64::max));
    let extent = (most[0] - least[0]).max(most[1] - least[1]).max(f64::MIN_POSITIVE);
    let inches = 3.0 * (network.node_count() as f64).sqrt();
    points
        .map(move |point| point.map(|point| [0, 1].map(|axis| (point[axis] - least[axis]) / extent * inches)))
}
