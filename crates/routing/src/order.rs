use lightpath_model::{Link, Network};

use crate::RoutingError;

/// The most that [`Network::weight`] can be.
const LARGEST_WEIGHT: f64 = (1u32 << 30) as f64;

/// What ranks the routes of a [`PathMatrix`](crate::PathMatrix). Lengths break ties, where they are known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RouteOrder {
    /// The sum of the links' costs.
    #[default]
    Cost,
    /// The length, which every link must have.
    Length,
    /// The number of links.
    Hops,
}

impl RouteOrder {
    /// Every order.
    pub const ALL: &[Self] = &[Self::Cost, Self::Length, Self::Hops];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Length => "length",
            Self::Hops => "hops",
        }
    }

    /// The same links with costs that rank routes in this order, or `None` if their own do.
    pub(crate) fn ranking(self, network: &Network) -> Result<Option<Network>, RoutingError> {
        let refusal = RoutingError::Unsupported("an order by length, since a link has no `length_km`");
        if self == Self::Length && !network.has_lengths() {
            return Err(refusal);
        }
        let all_km: f64 = network.link_ids().map(|link| network.length_km(link)).sum();
        if self == Self::Cost && all_km == 0.0 {
            return Ok(None);
        }
        // Whole numbers are not rounded again. The shares of all links add less than a step, so they only break ties.
        let heaviest = network.link_ids().map(|link| network.weight(link)).max().unwrap_or(1);
        let step = (LARGEST_WEIGHT / f64::from(heaviest + 1)).floor().max(1.0);
        let mut weights = network.link_ids().map(|link| f64::from(network.weight(link)));
        let rank = |link: Link| {
            let (weight, share) =
                (weights.next().unwrap_or(1.0), link.length_km().unwrap_or(0.0) / (1.0 + all_km));
            link.with_cost(match self {
                Self::Cost => weight * step + (share * step).floor(),
                Self::Length => share.max(1e-12),
                Self::Hops => 1.0 + share,
            })
        };
        network.to_builder().map_links(rank).build().map(Some).map_err(|_| refusal)
    }
}

lightpath_model::by_name!(RouteOrder: "route order");
