use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{FibreId, LinkSet, NodeId, Route};

use crate::tree::Tree;
use crate::{RouteQuery, RoutingError, fixed};

/// Every simple route of a query, from the cheapest: Yen's algorithm as a lazy iterator.
///
/// Parallel links give different routes, and ties always break the same way. Each route takes at most
/// one shortest-path search for each of its links. Most take far fewer, since a search is put off until
/// a lower bound says that its result could be next.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_routing::{KShortestPaths, RouteQuery};
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// for (name, from, to) in [("AB", a, b), ("BC", b, c), ("AC", a, c), ("AC2", a, c)] {
///     builder.add_link(Link::new(name, from, to));
/// }
/// let network = builder.build()?;
///
/// let routes = KShortestPaths::new(RouteQuery::new(&network, a, b))?;
/// assert_eq!(routes.map(|route| route.len()).collect::<Vec<_>>(), [1, 2, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct KShortestPaths<'a> {
    query: RouteQuery<'a>,
    /// Distances to the target.
    guide: Tree,
    tree: Tree,
    classes: Vec<Class>,
    open: BinaryHeap<Reverse<Rank>>,
    /// The class of the route that was returned last, which is yet to be split.
    last: Option<usize>,
    /// The nodes and the links that the class in hand may not take after its kept fibres.
    passed: Vec<bool>,
    barred: LinkSet,
}

/// The routes that follow their parent's best route for `kept` fibres and then leave it.
#[derive(Clone, Debug)]
struct Class {
    parent: Option<usize>,
    kept: usize,
    /// The best of them, once it is known.
    route: Route,
}

/// The least goes first: by weight; on a tie, solved classes, and then the oldest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// That of the class's best route, or a lower bound on it.
    weight: u64,
    is_unsolved: bool,
    class: usize,
}

impl<'a> KShortestPaths<'a> {
    /// The routes of a query, of which there may be none.
    ///
    /// # Errors
    /// Those of [`RouteQuery::check`], and [`RoutingError::Unsupported`] for a query with a reach.
    pub fn new(query: RouteQuery<'a>) -> Result<Self, RoutingError> {
        query.check_without_reach()?;
        let mut paths = Self {
            query,
            guide: Tree::default(),
            tree: Tree::default(),
            classes: Vec::new(),
            open: BinaryHeap::new(),
            last: None,
            passed: Vec::new(),
            barred: LinkSet::new(),
        };
        if query.routes().is_some() {
            for (weight, route) in fixed::by_weight(&query) {
                paths.add(weight, Class { parent: None, kept: route.len(), route: route.clone() });
            }
        } else {
            paths.guide.grow(query.network(), query.to(), None, |fibre| !query.avoids(fibre.link()));
            if let Some(route) = paths.guide.route_from(query.from()) {
                paths.add(route.weight(query.network()), Class { parent: None, kept: 0, route });
            }
        }
        Ok(paths)
    }

    fn add(&mut self, weight: u64, class: Class) {
        self.open.push(Reverse(Rank {
            weight,
            is_unsolved: class.route.is_empty(),
            class: self.classes.len(),
        }));
        self.classes.push(class);
    }

    /// Bars the links by which a class's ancestors leave its last kept node.
    fn bar_exits(&mut self, mut ancestor: Option<usize>, kept: usize) {
        self.barred.clear();
        while let Some(class) = ancestor.map(|index| &self.classes[index]) {
            self.barred.insert(class.route.fibres()[kept].link());
            ancestor = class.parent.filter(|_| class.kept == kept);
        }
    }

    /// Divides the other routes of a class by where they leave its best one.
    fn split(&mut self, index: usize) {
        let network = self.query.network();
        let Class { kept: start, route, .. } = self.classes[index].clone();
        self.passed.clear();
        self.passed.resize(network.node_count(), false);
        let mut weight = 0;
        for (kept, (node, link)) in route.nodes(network).zip(route.links()).enumerate() {
            self.passed[node.index()] = true;
            if kept >= start {
                self.bar_exits(Some(index), kept);
                let exits = network.hops_from(node).iter().filter(|hop| self.may_take(hop.fibre, hop.to));
                let rests = exits.map(|hop| u64::from(hop.weight) + self.guide.distance[hop.to.index()]);
                if let Some(rest) = rests.min() {
                    self.add(weight + rest, Class { parent: Some(index), kept, route: Route::new() });
                }
            }
            weight += u64::from(network.weight(link));
        }
    }

    fn may_take(&self, fibre: FibreId, to: NodeId) -> bool {
        !self.passed[to.index()] && !self.barred.contains(fibre.link()) && !self.query.avoids(fibre.link())
    }

    /// The best route of a class, if it has one.
    fn solve(&mut self, index: usize) -> Option<Route> {
        let network = self.query.network();
        let Class { parent, kept, .. } = self.classes[index];
        let mut route: Route = self.classes[parent?].route.fibres()[..kept].iter().copied().collect();
        let spur = route.ends(network).map_or(self.query.from(), |[_, end]| end);
        self.passed.fill(false);
        for node in route.nodes(network) {
            self.passed[node.index()] = true;
        }
        self.bar_exits(parent, kept);

        // The tree is rooted at the spur, so its fibres run against the direction of travel.
        let mut tree = std::mem::take(&mut self.tree);
        let price = |fibre, weight| self.may_take(fibre, network.fibre_ends(fibre)?[0]).then_some(weight);
        tree.grow_by(network, spur, Some(self.query.to()), price, |node| self.guide.distance[node.index()]);
        self.tree = tree;
        let back = self.tree.route_from(self.query.to())?;
        route.extend(back.fibres().iter().rev().map(|fibre| fibre.reversed()));
        Some(route)
    }
}

impl Iterator for KShortestPaths<'_> {
    type Item = Route;

    fn next(&mut self) -> Option<Route> {
        if let Some(index) = self.last.take().filter(|_| self.query.routes().is_none()) {
            self.split(index);
        }
        loop {
            let Reverse(Rank { is_unsolved, class: index, .. }) = self.open.pop()?;
            if !is_unsolved {
                self.last = Some(index);
                return Some(self.classes[index].route.clone());
            }
            if let Some(route) = self.solve(index) {
                let weight = route.weight(self.query.network());
                self.open.push(Reverse(Rank { weight, is_unsolved: false, class: index }));
                self.classes[index].route = route;
            }
        }
    }
}

impl std::iter::FusedIterator for KShortestPaths<'_> {}
