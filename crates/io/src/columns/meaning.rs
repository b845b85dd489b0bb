//! What a column is taken to hold, and how sure that is.

use super::role::ColumnRole;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    /// The options give it this role.
    Stated(ColumnRole),
    /// It is a usual heading for this role.
    Usual(ColumnRole),
    /// Its words say so. Its cells must bear that out.
    Worded(ColumnRole),
    /// It may hold this, which no plan may lose. One of the roles would settle it.
    Doubtful(&'static str, &'static [ColumnRole]),
    Other,
}

impl Meaning {
    pub(crate) const MAYBE_RISKS: Self = Self::Doubtful("ducts or other shared risks", &[ColumnRole::Risks]);
    pub(crate) const MAYBE_SIZE: Self = Self::Doubtful(
        "the size of each demand",
        &[ColumnRole::Traffic, ColumnRole::Count, ColumnRole::Slots],
    );
    pub(crate) const MAYBE_IN_USE: Self = Self::Doubtful(
        "how many wavelengths are in use, or their numbers from 0",
        &[ColumnRole::Unavailable],
    );
    pub(crate) const MAYBE_CAPACITY: Self =
        Self::Doubtful("a limit of each link", &[ColumnRole::Wavelengths]);
    pub(crate) const MAYBE_SPECTRUM: Self = Self::Doubtful(
        "a limit of each link's spectrum",
        &[ColumnRole::Wavelengths, ColumnRole::Available, ColumnRole::Unavailable, ColumnRole::Band],
    );
    pub(crate) const MAYBE_PROTECTION: Self =
        Self::Doubtful("each demand's protection", &[ColumnRole::Protection]);

    pub(crate) fn role(self) -> Option<ColumnRole> {
        match self {
            Self::Stated(role) | Self::Usual(role) | Self::Worded(role) => Some(role),
            Self::Doubtful(..) | Self::Other => None,
        }
    }
}
