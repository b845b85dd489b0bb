use lightpath_model::Lightpath;

use super::flood::{Flood, Winners};
use super::query::LayeredQuery;
use crate::{Chunk, Occupancy, Sharing};

/// Finds the cheapest lightpath over all wavelengths at once. It is reusable scratch space.
///
/// A sharable channel costs nothing, and a free one its link's weight. Each node holds the masks of the
/// wavelengths on which it has been reached from either end. The search closes these masks over sharable
/// channels, takes one step over free ones, and repeats. So one pass serves 64 wavelengths, in `O(links)` word operations
/// for each distinct cost up to the answer's, if the closure settles quickly, as it does in practice.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_wavelength::{LayeredQuery, LayeredSearch, NoSharing, Occupancy};
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("AB", a, b));
/// builder.add_link(Link::new("BC", b, c));
/// let occupancy = Occupancy::new(&builder.wavelengths(8).build()?);
///
/// let mut search = LayeredSearch::new();
/// assert_eq!(search.run(&occupancy, &NoSharing, &LayeredQuery::new(a, c)), Some(2));
/// assert_eq!(search.found().count(), 8);
/// # Ok::<(), lightpath_model::ModelError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LayeredSearch {
    flood: Flood,
    best: Winners,
    highest_first: bool,
}

impl LayeredSearch {
    /// Empty scratch space, which adapts to any network.
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns the least weight that a lightpath must light, or `None` if there is no lightpath within
    /// the query's limit, which includes ends that are equal or unknown.
    pub fn run(
        &mut self,
        occupancy: &Occupancy,
        sharing: &dyn Sharing,
        query: &LayeredQuery<'_>,
    ) -> Option<u64> {
        let network = occupancy.network();
        (self.best, self.highest_first) = (Winners::default(), query.highest_first);
        if query.from == query.to || query.from.max(query.to).index() >= network.node_count() {
            return None;
        }
        self.flood.start(network);
        let unshared_floor =
            query.distances.and_then(|all| all.get(query.from.index())).copied().unwrap_or(1);
        let (mut limit, mut least) = (query.limit, None);
        // A wavelength that is free everywhere is as good as any other on which nothing is shared.
        let mut saw_untouched = false;
        for shares in [true, false] {
            let mut chunks = occupancy.chunks();
            while let Some(chunk) = if query.highest_first { chunks.next_back() } else { chunks.next() } {
                if !shares && (saw_untouched || unshared_floor > limit) {
                    break;
                }
                let allowed = query.allowed.map_or(u64::MAX, |mask| chunk.word(mask));
                if allowed == 0 || sharing.may_share(chunk) != shares {
                    continue;
                }
                saw_untouched |= occupancy.untouched(chunk) & allowed != 0;
                self.flood.load(occupancy, shares.then_some(sharing), chunk, query.avoided);
                let query = LayeredQuery { limit, distances: query.distances.filter(|_| !shares), ..*query };
                if let Some(winners) = self.flood.spread(network, &query, allowed) {
                    (least, self.best) = (Some(winners.weight), winners);
                    let Some(lower) = self.best.weight.checked_sub(1) else { return least };
                    limit = lower;
                }
            }
        }
        least
    }

    /// Cheapest lightpaths of the last [`run`](Self::run), the preferred wavelength first: one for each
    /// wavelength that ties within the winning chunk.
    pub fn found(&self) -> impl Iterator<Item = Lightpath> + '_ {
        let mut wavelengths = self.best.chunk.wavelengths(self.best.bits);
        std::iter::from_fn(
            move || if self.highest_first { wavelengths.next_back() } else { wavelengths.next() },
        )
        .map(|wavelength| Lightpath::new(self.flood.route(&self.best, Chunk::of(wavelength).1), wavelength))
    }
}
