use std::fmt;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident($inner:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
        pub struct $name($inner);

        impl $name {
            /// The id at this position, counted from 0. A position too large for the type gives an id
            /// that nothing has.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(if index > <$inner>::MAX as usize { <$inner>::MAX } else { index as $inner })
            }

            /// The position, counted from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

id! {
    /// A node's position in its network.
    NodeId(u32)
}
id! {
    /// A link's position in its network.
    LinkId(u32)
}
id! {
    /// One direction of a link. Link `i` has fibres `2i` (from its first end) and `2i + 1`.
    FibreId(u32)
}
id! {
    /// A risk's position in its network.
    RiskId(u32)
}
id! {
    /// One of a network's single failures: its links come first, then its risks, then its nodes.
    FailureId(u32)
}
id! {
    /// A demand's position in its instance.
    DemandId(u32)
}
id! {
    /// A mode's position in its network.
    ModeId(u16)
}
id! {
    /// A wavelength's number. On a flexible grid it is that of a slot.
    Wavelength(u16)
}

impl LinkId {
    /// The fibre from the link's first end to its second, and the one back.
    #[inline]
    pub const fn fibres(self) -> [FibreId; 2] {
        let forward = self.0.saturating_mul(2);
        [FibreId(forward), FibreId(forward | 1)]
    }
}

impl FibreId {
    /// The link that holds this fibre.
    #[inline]
    pub const fn link(self) -> LinkId {
        LinkId(self.0 >> 1)
    }

    /// The fibre of the same link that runs the other way.
    #[inline]
    pub const fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// One wavelength on one fibre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Channel {
    fibre: FibreId,
    wavelength: Wavelength,
}

impl Channel {
    /// The channel of this wavelength on this fibre.
    #[inline]
    pub const fn new(fibre: FibreId, wavelength: Wavelength) -> Self {
        Self { fibre, wavelength }
    }

    /// Its fibre.
    #[inline]
    pub const fn fibre(self) -> FibreId {
        self.fibre
    }

    /// Its wavelength.
    #[inline]
    pub const fn wavelength(self) -> Wavelength {
        self.wavelength
    }
}

pub(crate) fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
