use std::ops::RangeInclusive;

use lightpath_model::limits::{MAX_MAGNITUDE, MAX_WAVELENGTHS};
use lightpath_model::{Random, Signal};

use crate::SimError;

/// The bit rates or the widths that requests are drawn from.
///
/// ```
/// use lightpath_sim::Sizes;
///
/// assert_eq!(Sizes::parse_gbps("25-100")?, Sizes::gbps_range(25..=100)?);
/// assert_eq!(Sizes::parse_slots("1:14,2:3")?, Sizes::slots([(1, 14.0), (2, 3.0)])?);
/// # Ok::<(), lightpath_sim::SimError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Sizes {
    unit: Unit,
    choice: Choice,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    Gbps,
    Slots,
}

#[derive(Clone, Debug, PartialEq)]
enum Choice {
    Even(RangeInclusive<u32>),
    /// Each size, with the sum of the weights up to and with its own.
    Weighted(Vec<(f64, f64)>),
}

impl Sizes {
    /// Whole bit rates, each as likely as the others.
    ///
    /// # Errors
    /// If the range is empty, or starts at 0.
    pub fn gbps_range(range: RangeInclusive<u32>) -> Result<Self, SimError> {
        Self::even(Unit::Gbps, range)
    }

    /// Bit rates, each with its weight.
    ///
    /// # Errors
    /// If there is none, or a bit rate or a weight is not positive.
    pub fn gbps(weighted: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, SimError> {
        Self::weighted(Unit::Gbps, weighted)
    }

    /// Widths without guard slots, each with its weight.
    ///
    /// # Errors
    /// If there is none, a width is not from 1 to 4096, or a weight is not positive.
    pub fn slots(weighted: impl IntoIterator<Item = (usize, f64)>) -> Result<Self, SimError> {
        Self::weighted(Unit::Slots, weighted.into_iter().map(|(slots, weight)| (slots as f64, weight)))
    }

    /// Reads bit rates: a range such as `25-100`, or a list such as `100,400` or `100:3,400:1`.
    ///
    /// # Errors
    /// If the text is none of these, or a number is out of range.
    pub fn parse_gbps(text: &str) -> Result<Self, SimError> {
        Self::parse(Unit::Gbps, text)
    }

    /// Reads widths, as [`parse_gbps`](Self::parse_gbps) reads bit rates.
    ///
    /// # Errors
    /// As `parse_gbps`.
    pub fn parse_slots(text: &str) -> Result<Self, SimError> {
        Self::parse(Unit::Slots, text)
    }

    /// A signal of a random size, with the reach of `like`.
    #[inline]
    pub(crate) fn draw(&self, like: &Signal, random: &mut Random) -> Signal {
        let size = match &self.choice {
            Choice::Even(range) => {
                f64::from(*range.start()) + random.below((range.end() - range.start()) as usize + 1) as f64
            }
            Choice::Weighted(sizes) => {
                let drawn = random.unit() * sizes[sizes.len() - 1].1;
                sizes[sizes.partition_point(|&(_, sum)| sum <= drawn).min(sizes.len() - 1)].0
            }
        };
        let signal =
            like.reach_km().map_or(Signal::default(), |reach| Signal::default().with_reach_km(reach));
        match self.unit {
            Unit::Gbps => signal.with_gbps(size),
            Unit::Slots => signal.with_slots(size as usize),
        }
    }

    fn parse(unit: Unit, text: &str) -> Result<Self, SimError> {
        let whole = |text: &str| text.trim().parse::<u32>().ok();
        if let Some((Some(least), Some(most))) =
            text.split_once('-').map(|(least, most)| (whole(least), whole(most)))
        {
            return Self::even(unit, least..=most);
        }
        let item = |item: &str| {
            let (size, weight) = item.split_once(':').unwrap_or((item, "1"));
            Some((size.trim().parse().ok()?, weight.trim().parse().ok()?))
        };
        let items: Option<Vec<_>> = text.split(',').map(item).collect();
        let allowed = "a range of whole numbers such as 25-100, or a list such as 100,400 or 1:14,2:3";
        SimError::check(items.is_some(), "the list of sizes", format!("\"{text}\""), allowed)?;
        Self::weighted(unit, items.unwrap_or_default())
    }

    fn even(unit: Unit, range: RangeInclusive<u32>) -> Result<Self, SimError> {
        unit.check((*range.start()).into())?;
        unit.check((*range.end()).into())?;
        SimError::check(!range.is_empty(), "the largest size", range.end(), "at least the smallest")?;
        Ok(Self { unit, choice: Choice::Even(range) })
    }

    fn weighted(unit: Unit, weighted: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, SimError> {
        let (mut sizes, mut sum) = (Vec::new(), 0.0);
        for (size, weight) in weighted {
            unit.check(size)?;
            SimError::check(
                weight > 0.0 && weight <= MAX_MAGNITUDE,
                "the weight of a size",
                weight,
                "positive and at most 1e15",
            )?;
            sum += weight;
            sizes.push((size, sum));
        }
        SimError::check(!sizes.is_empty(), "the number of sizes", 0, "at least 1")?;
        Ok(Self { unit, choice: Choice::Weighted(sizes) })
    }
}

impl Unit {
    fn check(self, size: f64) -> Result<(), SimError> {
        match self {
            Self::Gbps => SimError::check(
                size > 0.0 && size <= MAX_MAGNITUDE,
                "a bit rate",
                size,
                "positive and at most 1e15",
            ),
            Self::Slots => {
                let holds = size.fract() == 0.0 && (1.0..=MAX_WAVELENGTHS as f64).contains(&size);
                SimError::check(holds, "a width", size, "a whole number from 1 to 4096")
            }
        }
    }
}
