use lightpath_model::records::write_pool;
use lightpath_model::{LinkId, Network, NodeId};
use serde::Serialize;

use super::risks::risks_on;
use crate::costs::degrees;
use crate::json_writer::{Fields, Number, document};

enum Feature {
    Node(NodeId),
    Link(LinkId),
}

/// A network as GeoJSON, in linear time: a point for each node and a line for each link. The geometry is
/// `null` where a node has no longitude and latitude. A line is cut in two where it crosses the antimeridian.
///
/// ```
/// let file = b"graph [ node [ id 1 Longitude 10.75 Latitude 59.91 ] ]";
/// let loaded = lightpath_io::parse_instance(file, &Default::default())?;
/// assert!(lightpath_io::network_to_geojson(loaded.instance().network()).contains("[10.75,59.91]"));
/// # Ok::<(), lightpath_io::ReadError>(())
/// ```
pub fn network_to_geojson(network: &Network) -> String {
    let point = |node| degrees(network.node(node)?.position()?);
    let features = network.node_ids().map(Feature::Node).chain(network.link_ids().map(Feature::Link));
    document(|file| {
        file.put("type", "FeatureCollection").objects(
            "features",
            features,
            |fields, feature| match feature {
                Feature::Node(id) => {
                    geometry(fields, "Point", point(id)).object("properties", |fields| {
                        fields.put("kind", "node").put("id", network.node_name(id));
                        fields.put_data("regenerators", write_pool(network.pool(id)));
                    });
                }
                Feature::Link(id) => {
                    let link = &network.links()[id.index()];
                    let [a, b] = link.ends();
                    let fields = match point(a).zip(point(b)).map(|(a, b)| lines(a, b)).as_deref() {
                        Some(halves @ [_, _]) => geometry(fields, "MultiLineString", Some(halves)),
                        whole => geometry(fields, "LineString", whole.and_then(<[_]>::first)),
                    };
                    fields.object("properties", |fields| {
                        fields
                            .put("kind", "link")
                            .put("id", link.name())
                            .put("from", network.node_name(a))
                            .put("to", network.node_name(b))
                            .put("cost", Number(link.cost()))
                            .put_some("length_km", link.length_km().map(Number))
                            .list("risks", risks_on(network, id));
                    });
                }
            },
        );
    })
}

/// The shorter way from one point to another. A map would draw a line over the antimeridian the long way
/// round, so RFC 7946 has it cut there.
fn lines(a: [f64; 2], b: [f64; 2]) -> Vec<[[f64; 2]; 2]> {
    let ([lon_a, lat_a], [lon_b, lat_b]) = (a, b);
    if (lon_a - lon_b).abs() <= 180.0 {
        return vec![[a, b]];
    }
    let [before, after] = [180.0 - lon_a.abs(), 180.0 - lon_b.abs()];
    if before == 0.0 {
        return vec![[[-lon_a, lat_a], b]];
    }
    if after == 0.0 {
        return vec![[a, [-lon_b, lat_b]]];
    }
    let (edge, lat) = (180f64.copysign(lon_a), lat_a + (lat_b - lat_a) * before / (before + after));
    vec![[a, [edge, lat]], [[-edge, lat], b]]
}

fn geometry<'f, 'a>(
    fields: &'f mut Fields<'a>,
    kind: &str,
    coordinates: Option<impl Serialize>,
) -> &'f mut Fields<'a> {
    fields.put("type", "Feature");
    match coordinates {
        Some(coordinates) => fields.object("geometry", |fields| {
            fields.put("type", kind).put("coordinates", coordinates);
        }),
        None => fields.put("geometry", ()),
    }
}
