/// A way in which a case can differ from the plainest: a two-connected network of equal links and ample
/// wavelengths, with single connections that fill a wavelength and must survive every failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variation {
    /// Bridges and cut nodes.
    Bridges,
    /// Nodes that others cannot reach.
    Islands,
    /// Several links between the same two nodes.
    ParallelLinks,
    /// Unequal link costs, of any legal size, and up to nine digits apart within a network.
    Costs,
    /// A duct layer: risks with ends, some of them at junctions that are no nodes.
    Ducts,
    /// Risks over any links, with no ends.
    Risks,
    /// Nodes that can fail.
    NodeFailures,
    /// Unequal failure weights.
    FailureWeights,
    /// Connections that also run backwards.
    Bidirectional,
    /// From 1 to 6 wavelengths, or on a flexible grid up to 24 slots.
    FewWavelengths,
    /// Wavelengths that some links lack.
    Unavailable,
    /// Rates of less than a wavelength.
    Grooming,
    /// Demands for several connections.
    Counts,
    /// Demands with a positive `mcfp`.
    Mcfp,
    /// Demands with fixed routes.
    FixedRoutes,
    /// Link costs from all over the legal range in one network, so that their
    /// [weights](crate::Network::weight) are rounded. It is asked for by name.
    WideCosts,
    /// Demands of several slots, and guard slots. It is asked for by name, like all that follow. A case that
    /// grooms has neither this, nor modes, nor regenerators.
    Widths,
    /// Transponder modes with a reach, and demands with a bit rate.
    Modes,
    /// A reach for the network, or for some demands.
    Reach,
    /// Demands with a protection of their own.
    Classes,
    /// Nodes with limited or unlimited regenerators.
    Regenerators,
    /// Demands with rules: what to avoid or to pass, limits on hops and length, and one wavelength for both paths.
    Rules,
}

impl Variation {
    /// Every variation but those that are asked for by name. The list never grows, so a test that uses it
    /// meets no feature that its planner has not heard of.
    pub const ALL: &[Self] = &[
        Self::Bridges,
        Self::Islands,
        Self::ParallelLinks,
        Self::Costs,
        Self::Ducts,
        Self::Risks,
        Self::NodeFailures,
        Self::FailureWeights,
        Self::Bidirectional,
        Self::FewWavelengths,
        Self::Unavailable,
        Self::Grooming,
        Self::Counts,
        Self::Mcfp,
        Self::FixedRoutes,
    ];
    /// The others, in the order of their declaration.
    pub(super) const BY_NAME: &[Self] = &[
        Self::WideCosts,
        Self::Widths,
        Self::Modes,
        Self::Reach,
        Self::Classes,
        Self::Regenerators,
        Self::Rules,
    ];
}
