//! The places in which requests fit, counted over the runs of free slots of one route.

use lightpath_model::Tuning;

use crate::placing::word_from;

/// The places in a run of each length, where `shares` says how much each width counts.
pub(super) fn capacities(shares: &[f32]) -> Vec<f32> {
    // One more slot adds a place for each width that fits.
    let (mut fitting, mut places) = (0.0, 0.0);
    let longer = |share: &f32| {
        fitting += share;
        places += fitting;
        places
    };
    shares.iter().map(longer).collect()
}

#[inline]
pub(super) fn capacity(free: &[u64], table: &[f32]) -> f32 {
    // Starts and ends come in turns, and a run may start in one word and end in another.
    let (mut sum, mut open, mut carry) = (0.0, 0, 0);
    for (index, &word) in free.iter().enumerate() {
        let (mut starts, mut ends) = (word & !(word << 1 | carry), !word & (word << 1 | carry));
        let position = |bits: u64| 64 * index + bits.trailing_zeros() as usize;
        if carry == 1 && ends != 0 {
            sum += table[position(ends) - open];
            ends &= ends - 1;
        }
        while ends != 0 {
            sum += table[position(ends) - position(starts)];
            (starts, ends) = (starts & (starts - 1), ends & (ends - 1));
        }
        open = if starts != 0 { position(starts) } else { open };
        carry = word >> 63;
    }
    if carry == 1 { sum + table[64 * free.len() - open] } else { sum }
}

/// The capacity of the runs that a block meets, less that of what it leaves of them. It must meet one.
#[inline(always)]
pub(super) fn lost_capacity(free: &[u64], table: &[f32], block: Tuning) -> f32 {
    let (first, slots) = (block.wavelength().index(), block.slots());
    let (above, below) = (
        word_from(free, first),
        if first < 64 { free[0] << 1 << (63 - first) } else { word_from(free, first - 64) },
    );
    // Most blocks meet one run, which lies within a word on each side of their start. That takes no branch.
    let (skipped, left) = (above.trailing_zeros() % 64, below.leading_ones() as usize * (above & 1) as usize);
    let end = (skipped + (above >> skipped).trailing_ones()) as usize;
    if end < 64 && left < 64 && end + ((above >> end).trailing_zeros() as usize) >= slots && slots <= 64 {
        return table[left + end - skipped as usize] - table[left] - table[end.saturating_sub(slots)];
    }
    lost_in_several_runs(free, table, block)
}

#[inline(never)]
fn lost_in_several_runs(free: &[u64], table: &[f32], block: Tuning) -> f32 {
    let (slots, mut lost) = (block.range(), 0.0);
    let mut end = slots.start;
    while end < slots.end
        && let Some(met) = next_slot::<true>(free, end).filter(|&met| met < slots.end)
    {
        let start = if met == slots.start { start_of_run(free, met) } else { met };
        end = next_slot::<false>(free, met).unwrap_or(64 * free.len());
        lost += table[end - start]
            - table[slots.start.saturating_sub(start)]
            - table[end.saturating_sub(slots.end)];
    }
    lost
}

/// The first slot from `from` on that is free, or that is not.
#[inline(always)]
fn next_slot<const FREE: bool>(free: &[u64], from: usize) -> Option<usize> {
    let (mut index, mut wanted) = (from / 64, u64::MAX << (from % 64));
    loop {
        let found = wanted & if FREE { *free.get(index)? } else { !*free.get(index)? };
        if found != 0 {
            return Some(64 * index + found.trailing_zeros() as usize);
        }
        (index, wanted) = (index + 1, u64::MAX);
    }
}

#[inline(always)]
fn start_of_run(free: &[u64], slot: usize) -> usize {
    let (mut index, mut below) = (slot / 64, !(u64::MAX << (slot % 64)));
    loop {
        match (!free[index] & below).checked_ilog2() {
            Some(taken) => return 64 * index + taken as usize + 1,
            None if index == 0 => return 0,
            None => (index, below) = (index - 1, u64::MAX),
        }
    }
}

#[cfg(test)]
mod tests {
    use lightpath_model::{Random, Wavelength};

    use super::*;

    #[test]
    fn the_loss_is_the_places_before_less_those_after() {
        let (mut random, mut shares) = (Random::new(1), vec![0.0; 193]);
        (shares[1], shares[3], shares[70]) = (1.0, 2.0, 4.0);
        let places = |free: &[bool]| -> f32 {
            let fitting = |width| free.windows(width).filter(|run| !run.contains(&false)).count() as f32;
            [1, 3, 70].map(|width| shares[width] * fitting(width)).iter().sum()
        };
        for density in [0.3, 0.8, 0.99, 1.0].repeat(50) {
            let mut free: Vec<bool> = (0..192).map(|_| random.chance(density)).collect();
            let words: Vec<u64> =
                free.chunks(64).map(|bits| bits.iter().rfold(0, |w, &b| w << 1 | u64::from(b))).collect();
            let block = Tuning::new(
                Wavelength::new(random.below(120)),
                1 + random.below(72) % [4, 72][random.below(2)],
            );
            let (before, table) = (places(&free), capacities(&shares));
            if !free[block.range()].contains(&true) {
                continue;
            }
            free[block.range()].fill(false);
            assert_eq!(
                (capacity(&words, &table), lost_capacity(&words, &table, block)),
                (before, before - places(&free))
            );
        }
    }
}
