/// Which connections may be groomed onto one channel.
///
/// Its ledger holds or releases a lightpath in `O(hops × failures)`, and finds what a load can share in
/// one step for each lit channel that is not full.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Grooming {
    /// Working paths and backups together.
    #[default]
    Mixed,
    /// Working paths or backups, never both.
    Segregated,
}

impl Grooming {
    /// Every policy.
    pub const ALL: &[Self] = &[Self::Mixed, Self::Segregated];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Mixed => "mixed",
            Self::Segregated => "segregated",
        }
    }
}

lightpath_model::by_name!(Grooming: "grooming policy");
