//! The bands that a fibre's amplifiers cover.

use super::scale::Frequency;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum OpticalBand {
    C,
    L,
}

impl OpticalBand {
    /// Of each band, as amplifiers commonly cover it.
    pub(crate) const WIDTH_GHZ: f64 = 4800.0;

    /// The bands in a cell such as `C`, `L-band` or `C+L`, in the order of their names.
    pub(crate) fn listed(text: &str) -> Option<Vec<Self>> {
        let mut letters = text[..text.floor_char_boundary(60)].to_lowercase();
        for word in [
            "bands", "bandes", "bandas", "bande", "banda", "band", "波段", "only", "and", "und", " et ",
            " y ",
        ] {
            letters = letters.replace(word, "");
        }
        let band = |letter| match letter {
            'c' => Some(Self::C),
            'l' => Some(Self::L),
            _ => None,
        };
        let mut bands: Vec<Self> =
            letters.chars().filter(|letter| letter.is_alphanumeric()).map(band).collect::<Option<_>>()?;
        bands.sort_unstable();
        // "C++" is a wider band.
        let is_list = !bands.is_empty()
            && bands.windows(2).all(|pair| pair[0] != pair[1])
            && !letters.trim().ends_with('+');
        is_list.then_some(bands)
    }

    pub(super) fn edges(self) -> [Frequency; 2] {
        let low = match self {
            Self::C => 191_300.0,
            Self::L => 186_100.0,
        };
        [low, low + Self::WIDTH_GHZ].map(Frequency::of_ghz)
    }
}
