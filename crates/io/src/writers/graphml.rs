use std::fmt::{self, Write};

use lightpath_model::records::{Fields, write_optics, write_risks};
use lightpath_model::{Link, Meta, Network, Node, Pool, Position};

use crate::json_writer::document;

/// The element, the name and the type of each attribute.
const KEYS: &[[&str; 3]] = &[
    ["graph", "wavelengths", "int"],
    ["graph", "wavelength_capacity", "int"],
    ["graph", "bidirectional", "boolean"],
    ["graph", "node_failures", "boolean"],
    ["graph", "lightpath_risks", "string"],
    ["node", "Longitude", "double"],
    ["node", "Latitude", "double"],
    ["node", "x", "double"],
    ["node", "y", "double"],
    ["node", "failure_weight", "double"],
    ["node", "lightpath_meta", "string"],
    ["edge", "length_km", "double"],
    ["edge", "cost", "double"],
    ["edge", "unavailable", "string"],
    ["edge", "failure_weight", "double"],
    ["edge", "lightpath_meta", "string"],
];

/// Those that only a network of format 2 has.
const OPTICAL_KEYS: &[[&str; 3]] = &[
    ["graph", "lightpath_optics", "string"],
    ["node", "regenerators", "string"],
    ["node", "mttf_hours", "double"],
    ["node", "mttr_hours", "double"],
    ["edge", "mttf_hours", "double"],
    ["edge", "mttr_hours", "double"],
];

/// A network as GraphML, in linear time. Reading it back gives the same network, except that a control
/// character in a name, which XML cannot hold, becomes its Unicode picture.
///
/// ```
/// use lightpath_io::{ReadOptions, network_to_graphml, parse_instance};
///
/// let first = parse_instance(b"from,to,duct\nOslo,Bergen,rail", &ReadOptions::new())?;
/// let file = network_to_graphml(first.instance().network());
/// assert_eq!(parse_instance(file.as_bytes(), &ReadOptions::new())?.instance(), first.instance());
/// # Ok::<(), lightpath_io::ReadError>(())
/// ```
pub fn network_to_graphml(network: &Network) -> String {
    Graphml(network).to_string()
}

struct Graphml<'a>(&'a Network);

/// The attributes of an element, each with its value unless that is the default.
type Data = Vec<(&'static str, Option<String>)>;

impl fmt::Display for Graphml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let network = self.0;
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(f, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
        let optical_keys = if network.format_version() > 1 { OPTICAL_KEYS } else { &[] };
        for [element, name, kind] in KEYS.iter().chain(optical_keys) {
            writeln!(
                f,
                r#" <key id="{element}_{name}" for="{element}" attr.name="{name}" attr.type="{kind}"/>"#
            )?;
        }
        write!(f, r#" <graph edgedefault="undirected">"#)?;
        write_data(f, "graph", graph_data(network))?;
        for node in network.nodes() {
            write!(f, "\n  <node id=\"{}\">", Escaped(node.name()))?;
            write_data(f, "node", node_data(node))?;
            f.write_str("</node>")?;
        }
        for link in network.links() {
            let [id, a, b] =
                [link.name(), network.node_name(link.ends()[0]), network.node_name(link.ends()[1])]
                    .map(Escaped);
            write!(f, "\n  <edge id=\"{id}\" source=\"{a}\" target=\"{b}\">")?;
            write_data(f, "edge", link_data(link))?;
            f.write_str("</edge>")?;
        }
        f.write_str("\n </graph>\n</graphml>\n")
    }
}

fn write_data(f: &mut fmt::Formatter<'_>, element: &str, data: Data) -> fmt::Result {
    let mut present = data.into_iter().filter_map(|(name, value)| Some((name, value?)));
    present
        .try_for_each(|(name, value)| write!(f, r#"<data key="{element}_{name}">{}</data>"#, Escaped(&value)))
}

fn unless<T: PartialEq + ToString>(value: T, default: T) -> Option<String> {
    (value != default).then(|| value.to_string())
}

/// Some fields of an instance file as JSON on one line, unless there are none.
fn one_line(fields: Fields<'_>) -> Option<String> {
    // JSON has its line ends between tokens alone, so they can go.
    (!fields.0.is_empty())
        .then(|| document(|file| file.record(fields)).lines().map(str::trim_start).collect())
}

fn meta(meta: &Meta) -> Option<String> {
    if meta.is_null() { None } else { one_line(Fields(vec![("meta".into(), meta.into())])) }
}

/// As an instance file spells it, unless there are none.
pub(super) fn pool(pool: Pool) -> Option<String> {
    match pool {
        Pool::AtMost(count) => unless(count, 0),
        _ => Some(true.to_string()),
    }
}

fn graph_data(network: &Network) -> Data {
    vec![
        ("wavelengths", network.wavelengths().map(|count| count.to_string())),
        ("wavelength_capacity", unless(network.wavelength_capacity(), 1)),
        ("bidirectional", unless(network.is_bidirectional(), false)),
        ("node_failures", unless(network.has_node_failures(), false)),
        ("lightpath_risks", one_line(write_risks(network))),
        ("lightpath_optics", one_line(write_optics(network))),
    ]
}

fn node_data(node: &Node) -> Data {
    let coordinates = match node.position() {
        Some(Position::Globe { lon, lat }) => vec![("Longitude", lon), ("Latitude", lat)],
        Some(Position::Plane { x, y }) => vec![("x", x), ("y", y)],
        _ => Vec::new(),
    };
    let coordinates = coordinates.into_iter().map(|(name, value)| (name, Some(value.to_string())));
    coordinates
        .chain([
            ("failure_weight", unless(node.failure_weight(), 1.0)),
            ("regenerators", pool(node.regenerators())),
            ("mttf_hours", node.mttf_hours().map(|hours| hours.to_string())),
            ("mttr_hours", node.mttr_hours().map(|hours| hours.to_string())),
            ("lightpath_meta", meta(node.meta())),
        ])
        .collect()
}

fn link_data(link: &Link) -> Data {
    let unavailable: Vec<String> = link.unavailable().iter().map(ToString::to_string).collect();
    vec![
        ("length_km", link.length_km().map(|length| length.to_string())),
        ("cost", unless(link.cost(), 1.0)),
        ("unavailable", unless(unavailable.join(" "), String::new())),
        ("failure_weight", unless(link.failure_weight(), 1.0)),
        ("mttf_hours", link.mttf_hours().map(|hours| hours.to_string())),
        ("mttr_hours", link.mttr_hours().map(|hours| hours.to_string())),
        ("lightpath_meta", meta(link.meta())),
    ]
}

struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\t' | '\n' | '\r' => write!(f, "&#{};", u32::from(letter)),
            '\0'..' ' => f.write_char(
                char::from_u32(0x2400 + u32::from(letter)).unwrap_or(char::REPLACEMENT_CHARACTER),
            ),
            '\u{FFFE}' | '\u{FFFF}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(letter),
        })
    }
}
