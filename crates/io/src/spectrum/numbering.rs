/// What bare numbers under a heading such as `Channel` mean. See
/// [`ReadOptions::with_channel_numbers`](crate::ReadOptions::with_channel_numbers).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChannelNumbers {
    /// The channels of the ITU's 100 GHz grid, where 21 is 192.1 THz. The network needs a grid.
    Itu,
    /// Lightpath's own numbers, where the first wavelength is 0.
    FromZero,
    /// The first wavelength is 1.
    FromOne,
}

impl ChannelNumbers {
    /// Every numbering.
    pub const ALL: &'static [Self] = &[Self::Itu, Self::FromZero, Self::FromOne];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Itu => "itu",
            Self::FromZero => "0",
            Self::FromOne => "1",
        }
    }
}

lightpath_model::by_name!(ChannelNumbers: "numbering of channels");
