//! Sets of fibres and of failures as words of bits.
//!
//! Under regional risks a route meets dozens of failures, each of dozens of fibres. As bits, barring one or
//! comparing two routes takes a few words.

use lightpath_model::{FailureId, FibreId, LinkId, Network, Route};

use crate::identity::is_same;

/// Some of the 64 members from `64 * index` on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    index: usize,
    bits: u64,
}

/// A set of the numbers below some limit.
#[derive(Clone, Debug, Default)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    /// Empties it, and makes room for the numbers below `limit`.
    pub(super) fn reset(&mut self, limit: usize) {
        self.0.clear();
        self.0.resize(limit.div_ceil(64), 0);
    }

    pub(super) fn clear(&mut self) {
        self.0.fill(0);
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    #[inline]
    pub(super) fn contains(&self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    #[inline]
    pub(super) fn set(&mut self, member: usize, is_in: bool) {
        let word = &mut self.0[member / 64];
        *word = *word & !(1 << (member % 64)) | u64::from(is_in) << (member % 64);
    }

    #[inline]
    pub(super) fn add(&mut self, words: &[Word]) {
        for word in words {
            self.0[word.index] |= word.bits;
        }
    }

    pub(super) fn subtract(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            *own &= !other;
        }
    }

    /// The members of both sets, in ascending order.
    #[inline]
    pub(super) fn common<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = usize> + 'a {
        self.0.iter().zip(&other.0).enumerate().flat_map(|(index, (a, b))| members(index, a & b))
    }

    #[inline]
    pub(super) fn members(&self) -> impl Iterator<Item = usize> + '_ {
        self.common(self)
    }
}

#[inline]
fn members(index: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| 64 * index + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Sets that list only their words that are not 0, so that they take no more room than lists would.
#[derive(Clone, Debug)]
struct Rows {
    starts: Vec<usize>,
    words: Vec<Word>,
}

impl Rows {
    /// Each row ascends.
    fn new<R: Iterator<Item = usize>>(rows: impl Iterator<Item = R>) -> Self {
        let (mut starts, mut words) = (vec![0], Vec::<Word>::new());
        for row in rows {
            let start = words.len();
            for member in row {
                let (index, bit) = (member / 64, 1 << (member % 64));
                match words[start..].last_mut() {
                    Some(word) if word.index == index => word.bits |= bit,
                    _ => words.push(Word { index, bits: bit }),
                }
            }
            starts.push(words.len());
        }
        Self { starts, words }
    }

    #[inline]
    fn row(&self, row: usize) -> &[Word] {
        &self.words[self.starts[row]..self.starts[row + 1]]
    }
}

/// Which failure cuts which fibre in one network.
#[derive(Clone, Debug)]
pub(super) struct CutTable {
    network: Network,
    fibres_by_failure: Rows,
    failures_by_link: Rows,
}

impl CutTable {
    pub(super) fn new(network: &Network) -> Self {
        let fibres =
            |failure| network.links_cut_by(failure).iter().flat_map(|link| link.fibres()).map(FibreId::index);
        let failures = |link: LinkId| network.failures_on(link).iter().map(|failure| failure.index());
        Self {
            network: network.clone(),
            fibres_by_failure: Rows::new(network.failure_ids().map(fibres)),
            failures_by_link: Rows::new(network.link_ids().map(failures)),
        }
    }

    pub(super) fn is_of(&self, network: &Network) -> bool {
        is_same(&self.network, network)
    }

    #[inline]
    pub(super) fn fibres_cut_by(&self, failure: FailureId) -> &[Word] {
        self.fibres_by_failure.row(failure.index())
    }

    /// Whether `outer` cuts every fibre that `inner` does.
    pub(super) fn covers(&self, outer: FailureId, inner: FailureId) -> bool {
        let mut outer = self.fibres_cut_by(outer).iter();
        self.fibres_cut_by(inner).iter().all(|inner| {
            outer.find(|word| word.index == inner.index).is_some_and(|word| inner.bits & !word.bits == 0)
        })
    }

    /// Replaces the contents of `hits` by the failures that cut a link of the route.
    pub(super) fn failures_hitting(&self, route: &Route, hits: &mut Bits) {
        hits.reset(self.network.failure_count());
        for link in route.links() {
            hits.add(self.failures_by_link.row(link.index()));
        }
    }
}
