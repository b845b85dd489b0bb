//! The limits on a lightpath.
//!
//! A limit is an amount for each link, and a budget that the amounts may add up to. The budget is part of a
//! [`Shape`](crate::Shape), since it may depend on the mode. Searches carry what a path has spent as [`Amounts`],
//! and know no limit by name. So a new one needs a variant of [`Limit`], and a budget in `Shapes::of` or `within`.

use std::ops::{Add, Index};

use crate::{FibreId, LinkId, Network};

/// What can be used up along a lightpath. No link has a negative amount.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The kilometres of a segment.
    Reach,
    /// The links of a whole route.
    Hops,
    /// The kilometres of a whole route.
    Length,
}

impl Limit {
    /// Every limit, in the order of the variants.
    pub const ALL: [Self; 3] = [Self::Reach, Self::Hops, Self::Length];

    /// What a link uses up of it.
    #[inline(always)]
    pub fn amount(self, network: &Network, link: LinkId) -> f64 {
        match self {
            Self::Reach | Self::Length => network.length_km(link),
            Self::Hops => 1.0,
        }
    }

    /// Whether each segment has the budget to itself. Otherwise it holds for the whole route.
    #[inline(always)]
    pub(crate) fn is_per_segment(self) -> bool {
        match self {
            Self::Reach => true,
            Self::Hops | Self::Length => false,
        }
    }
}

/// A number for each [`Limit`]: what a path has spent, or a budget.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amounts([f64; Limit::ALL.len()]);

impl Amounts {
    /// Nothing spent.
    pub const ZERO: Self = Self([0.0; _]);
    pub(crate) const UNLIMITED: Self = Self([f64::INFINITY; _]);

    /// The number that `amount` gives for each limit.
    #[inline(always)]
    pub fn from_fn(mut amount: impl FnMut(Limit) -> f64) -> Self {
        // Spelt out, since `map` stays a call in the searches' inner loops.
        Self([amount(Limit::Reach), amount(Limit::Hops), amount(Limit::Length)])
    }

    /// What these fibres use up.
    #[inline(always)]
    pub fn along(network: &Network, fibres: &[FibreId]) -> Self {
        let mut sum = Self::ZERO;
        for fibre in fibres {
            sum = sum + Self::from_fn(|limit| limit.amount(network, fibre.link()));
        }
        sum
    }

    /// Whether none is greater than that of `other`. A path that has spent these can go wherever the other can.
    #[inline(always)]
    pub fn is_within(self, other: Self) -> bool {
        Limit::ALL.iter().fold(true, |are_within, &limit| are_within & (self[limit] <= other[limit]))
    }

    /// The greater for each limit.
    #[must_use]
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::from_fn(|limit| self[limit].max(other[limit]))
    }

    /// What still counts as spent once a new segment starts.
    #[must_use]
    #[inline(always)]
    pub fn past_regenerator(self) -> Self {
        Self::from_fn(|limit| if limit.is_per_segment() { 0.0 } else { self[limit] })
    }
}

impl Index<Limit> for Amounts {
    type Output = f64;

    #[inline(always)]
    fn index(&self, limit: Limit) -> &f64 {
        &self.0[limit as usize]
    }
}

impl Add for Amounts {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|limit| self[limit] + other[limit])
    }
}
