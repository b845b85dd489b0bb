use lightpath_model::{Link, Network, Position};

use crate::error::{Result, model_error, refusal};
use crate::place::Spot;
use crate::warning::Warnings;
use crate::{Setting, WarningKind};

/// What a link costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Costs {
    /// 1, so that a plan's cost counts wavelength-links.
    Hops,
    /// Its length. Where none is stated, the distance between its ends; failing that, the mean length.
    Length,
}

/// A link within one building still needs a positive cost.
const LEAST_COST: f64 = 0.001;

impl Costs {
    pub(crate) fn apply(self, network: &Network, warnings: &mut Warnings) -> Result<Network> {
        let mut costs = match self {
            Self::Hops => Vec::new(),
            Self::Length => lengths(network, warnings)?,
        }
        .into_iter();
        network
            .to_builder()
            .map_links(|link| link.with_cost(costs.next().unwrap_or(1.0)))
            .build()
            .map_err(model_error)
    }
}

fn lengths(network: &Network, warnings: &mut Warnings) -> Result<Vec<f64>> {
    let links = network.links();
    let mut lengths: Vec<_> =
        links.iter().map(|link| link.length_km().or(great_circle(network, link))).collect();
    // A plane has no unit, so its distances cannot stand beside kilometres.
    if lengths.iter().all(Option::is_none) {
        lengths = links.iter().map(|link| straight_line(network, link)).collect();
    }
    let known = lengths.iter().flatten().count();
    if known == 0 && !links.is_empty() {
        return Err(refusal(
            Setting::Costs,
            "costs by length need links with lengths, or nodes with positions",
        ));
    }
    let mean = rounded(lengths.iter().flatten().sum::<f64>() / known as f64);
    let cost = |(link, length): (&Link, Option<f64>)| {
        let (name, cost) = (link.name(), length.unwrap_or(mean).max(LEAST_COST));
        let (kind, spot) = (WarningKind::Assumed, Spot::Unknown);
        match (length, link.length_km()) {
            (None, _) => {
                warnings.add(
                    kind,
                    spot,
                    format_args!("link \"{name}\" has no length, and costs the mean of {cost}"),
                );
            }
            (_, None) => {
                warnings.add(
                    kind,
                    spot,
                    format_args!("link \"{name}\" costs the distance between its ends, {cost}"),
                );
            }
            (_, Some(km)) if km < cost => {
                warnings.add(kind, spot, format_args!("link \"{name}\" is {km} km long, and costs {cost}"));
            }
            _ => {}
        }
        cost
    };
    Ok(links.iter().zip(lengths).map(cost).collect())
}

/// Few decimals keep the searches' whole-number weights exact.
fn rounded(length: f64) -> f64 {
    (length * 1e3).round() / 1e3
}

fn points(network: &Network, link: &Link) -> Option<[Position; 2]> {
    let [a, b] = link.ends().map(|end| network.node(end)?.position());
    Some([a?, b?])
}

/// The longitude and latitude of a position that really is on the globe.
pub(crate) fn degrees(position: Position) -> Option<[f64; 2]> {
    match position {
        Position::Globe { lon, lat } if lon.abs() <= 180.0 && lat.abs() <= 90.0 => Some([lon, lat]),
        _ => None,
    }
}

fn great_circle(network: &Network, link: &Link) -> Option<f64> {
    const EARTH_RADIUS_KM: f64 = 6371.0;
    let [a, b] = points(network, link)?.map(|point| Some(degrees(point)?.map(f64::to_radians)));
    let ([lon_a, lat_a], [lon_b, lat_b]) = (a?, b?);
    let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
    let share = haversine(lat_b - lat_a) + lat_a.cos() * lat_b.cos() * haversine(lon_b - lon_a);
    Some(rounded(2.0 * EARTH_RADIUS_KM * share.sqrt().min(1.0).asin()))
}

fn straight_line(network: &Network, link: &Link) -> Option<f64> {
    let [a, b] = points(network, link)?.map(|point| match point {
        Position::Plane { x, y } | Position::Globe { lon: x, lat: y } => Some((x, y)),
        _ => None,
    });
    Some(rounded((a?.0 - b?.0).hypot(a?.1 - b?.1)))
}
