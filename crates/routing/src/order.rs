use std::fmt;
use std::str::FromStr;

use lightpath_model::{Link, Network, UnknownName};

use crate::RoutingError;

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

    /// The same links, with costs that rank routes in this order.
    pub(crate) fn ranking(self, network: &Network) -> Result<Network, RoutingError> {
        let refusal = RoutingError::Unsupported("an order by length, since a link has no `length_km`");
        if self == Self::Length && !network.has_lengths() {
            return Err(refusal);
        }
        // All links together add less than one unit, so lengths never outweigh what comes first.
        let all_km = 1.0 + network.link_ids().map(|link| network.length_km(link)).sum::<f64>();
        let mut ids = network.link_ids();
        let rank = |link: Link| {
            let (weight, share) =
                (ids.next().map_or(1, |id| network.weight(id)), link.length_km().unwrap_or(0.0) / all_km);
            link.with_cost(match self {
                Self::Cost => f64::from(weight) + share,
                Self::Length => share.max(1e-12),
                Self::Hops => 1.0 + share,
            })
        };
        network.to_builder().map_links(rank).build().map_err(|_| refusal)
    }
}

impl fmt::Display for RouteOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for RouteOrder {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        UnknownName::parse("route order", text, Self::ALL, Self::name)
    }
}
