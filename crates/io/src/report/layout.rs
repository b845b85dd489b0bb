//! Where the map puts each node.

use std::collections::{HashMap, VecDeque};

use lightpath_model::{Network, NodeId, Position, Random};

type Point = [f64; 2];

/// The node pairs whose distance the automatic layout looks at. Up to 700 nodes, that is all of them.
const MOST_PAIRS: usize = 500_000;
const SWEEPS: i32 = 30;

pub(super) struct Layout {
    /// Within the unit square, with `y` downwards.
    pub(super) points: Vec<Point>,
    /// The nodes that are not placed by their own coordinates.
    pub(super) guessed: usize,
}

impl Layout {
    pub(super) fn of(network: &Network) -> Self {
        let known = projected(network);
        let given: Vec<Point> = known.iter().flatten().copied().collect();
        let (points, guessed) = if 2 * given.len() >= known.len() && bounds(&given).1 > 0.0 {
            (completed(network, &known, given[0]), known.len() - given.len())
        } else {
            (by_distance(network), known.len())
        };
        Self { points: fitted(spread(fitted(points))), guessed }
    }
}

/// The nodes' coordinates on a plane. Degrees of longitude shrink as they do at the mean latitude.
fn projected(network: &Network) -> Vec<Option<Point>> {
    let degrees = network.nodes().iter().filter_map(|node| match node.position() {
        Some(Position::Globe { lon, lat }) => Some([lon, lat]),
        _ => None,
    });
    let degrees: Vec<Point> = degrees.collect();
    let on_globe = degrees.iter().all(|[lon, lat]| lon.abs() <= 360.0 && lat.abs() <= 90.0);
    let mean_latitude = degrees.iter().map(|[_, lat]| lat).sum::<f64>() / degrees.len().max(1) as f64;
    let shrink = if on_globe { mean_latitude.to_radians().cos().max(0.2) } else { 1.0 };
    // A network around the date line stays in one piece.
    let wraps = on_globe && degrees.iter().all(|[lon, _]| lon.abs() > 60.0);
    let project = |position| match position {
        Position::Globe { lon, lat } => {
            Some([if wraps { lon.rem_euclid(360.0) } else { lon } * shrink, -lat])
        }
        Position::Plane { x, y } => Some([x, -y]),
        _ => None,
    };
    network.nodes().iter().map(|node| node.position().and_then(project)).collect()
}

/// Puts each node without coordinates amid its neighbours.
fn completed(network: &Network, known: &[Option<Point>], fallback: Point) -> Vec<Point> {
    let mut points = known.to_vec();
    for _ in 0..SWEEPS {
        for node in network.node_ids().filter(|node| known[node.index()].is_none()) {
            let around: Vec<_> =
                network.hops_from(node).iter().filter_map(|hop| points[hop.to.index()]).collect();
            points[node.index()] = (!around.is_empty()).then(|| mean(&around));
        }
    }
    points.into_iter().map(|point| point.unwrap_or(fallback)).collect()
}

/// Makes distances on the map match distances in hops, by Zheng, Pawar and Goodman's stochastic descent:
/// one pair at a time moves towards its wanted distance, by ever smaller steps.
fn by_distance(network: &Network) -> Vec<Point> {
    let (count, mut random) = (network.node_count(), Random::new(0));
    let mut pivots: Vec<NodeId> = network.node_ids().collect();
    random.shuffle(&mut pivots);
    pivots.truncate((MOST_PAIRS / count.max(1)).max(1));
    let mut pairs: Vec<([usize; 2], f64)> =
        network.links().iter().map(|link| (link.ends().map(NodeId::index), 1.0)).collect();
    // Islands keep about as far apart as a square grid of all nodes is wide.
    let apart = (count as f64).sqrt();
    for &pivot in &pivots {
        let others =
            hops_from(network, pivot).into_iter().enumerate().filter(|&(node, _)| node != pivot.index());
        pairs.extend(others.map(|(node, hops)| ([node, pivot.index()], hops.map_or(apart, f64::from))));
    }

    let mut points: Vec<Point> = (0..count).map(|_| [random.unit(), random.unit()]).collect();
    let first_rate = pairs.iter().map(|&(_, wanted)| wanted * wanted).fold(1.0, f64::max);
    for sweep in 0..SWEEPS {
        let rate = first_rate * (0.02 / first_rate).powf(f64::from(sweep) / f64::from(SWEEPS - 1));
        random.shuffle(&mut pairs);
        for &([a, b], wanted) in &pairs {
            let delta = [points[a][0] - points[b][0], points[a][1] - points[b][1]];
            let distance = (delta[0] * delta[0] + delta[1] * delta[1]).sqrt().max(1e-9);
            let step = (rate / (wanted * wanted)).min(1.0) * (distance - wanted) / (2.0 * distance);
            points[a] = [points[a][0] - step * delta[0], points[a][1] - step * delta[1]];
            points[b] = [points[b][0] + step * delta[0], points[b][1] + step * delta[1]];
        }
    }
    levelled(points)
}

fn hops_from(network: &Network, start: NodeId) -> Vec<Option<u32>> {
    let mut hops = vec![None; network.node_count()];
    let mut queue = VecDeque::from([(start, 0)]);
    hops[start.index()] = Some(0);
    while let Some((node, distance)) = queue.pop_front() {
        for hop in network.hops_from(node) {
            if hops[hop.to.index()].is_none() {
                hops[hop.to.index()] = Some(distance + 1);
                queue.push_back((hop.to, distance + 1));
            }
        }
    }
    hops
}

/// Turns the points so that their longest axis runs across the screen.
fn levelled(points: Vec<Point>) -> Vec<Point> {
    let [x0, y0] = mean(&points);
    let moment = |of: fn(f64, f64) -> f64| points.iter().map(|[x, y]| of(x - x0, y - y0)).sum::<f64>();
    let (sin, cos) = (moment(|x, y| 2.0 * x * y).atan2(moment(|x, y| x * x - y * y)) / 2.0).sin_cos();
    points.iter().map(|[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect()
}

/// Moves nodes that would hide each other onto a spiral around their place.
fn spread(mut points: Vec<Point>) -> Vec<Point> {
    const GOLDEN_ANGLE: f64 = 2.399_963;
    let gap = 0.15 / (points.len() as f64).sqrt().max(5.0);
    let mut crowds: HashMap<[i64; 2], u32> = HashMap::new();
    for point in &mut points {
        let earlier = crowds.entry(point.map(|value| (value * 1e4).round() as i64)).or_default();
        let (radius, (sin, cos)) =
            (gap * f64::from(*earlier).sqrt(), (GOLDEN_ANGLE * f64::from(*earlier)).sin_cos());
        *point = [point[0] + radius * cos, point[1] + radius * sin];
        *earlier += 1;
    }
    points
}

fn fitted(points: Vec<Point>) -> Vec<Point> {
    let ([left, top], side) = bounds(&points);
    let side = if side > 0.0 { side } else { 1.0 };
    points.into_iter().map(|[x, y]| [(x - left) / side, (y - top) / side]).collect()
}

/// The first corner of the box around the points, and its longer side.
fn bounds(points: &[Point]) -> (Point, f64) {
    let extreme = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
    };
    let (least, most) = (extreme(f64::min), extreme(f64::max));
    (least, (most[0] - least[0]).max(most[1] - least[1]))
}

fn mean(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64)
}

#[cfg(test)]
mod tests {
    use lightpath_model::{Link, Node};

    use super::*;

    fn ring(positions: &[Option<Point>]) -> Layout {
        let mut builder = Network::builder();
        for (index, position) in positions.iter().enumerate() {
            let mut node = Node::new(index.to_string());
            if let &Some([lon, lat]) = position {
                node = node.with_position(Position::Globe { lon, lat });
            }
            builder.add_node(node);
            let next = NodeId::new((index + 1) % positions.len());
            builder.add_link(Link::new(index.to_string(), NodeId::new(index), next));
        }
        Layout::of(&builder.build().unwrap())
    }

    #[test]
    fn a_ring_without_usable_coordinates_becomes_a_circle() {
        for position in [None, Some([0.0, 0.0])] {
            let layout = ring(&[position; 20]);
            assert_eq!(layout.guessed, 20);
            assert!(layout.points.iter().all(|[x, y]| ((x - 0.5).hypot(y - 0.5) - 0.5).abs() < 0.04));
        }
    }

    #[test]
    fn north_is_up_and_a_node_without_coordinates_lies_between_its_neighbours() {
        let layout = ring(&[Some([-1.0, 1.0]), None, Some([1.0, -1.0])]);
        assert_eq!((layout.points, layout.guessed), (vec![[0.0, 0.0], [0.5, 0.5], [1.0, 1.0]], 1));
    }

    #[test]
    fn nodes_in_one_place_move_apart_and_the_date_line_splits_nothing() {
        let points = ring(&[Some([179.0, 0.0]), Some([179.0, 0.0]), Some([-179.0, 0.0])]).points;
        assert!(points[0] != points[1] && points[0][0] < points[2][0]);
    }
}
