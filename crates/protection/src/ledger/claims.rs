/// For one failure and one chunk: the spare wavelengths that the failure switches on, by fibre.
///
/// A failure touches few fibres of a large network, so there a row starts as a sorted list.
#[derive(Clone, Debug)]
pub(super) enum Claims {
    Sparse(Vec<(u32, u64)>),
    Dense(Box<[u64]>),
}

impl Claims {
    pub(super) const NONE: Self = Self::Sparse(Vec::new());

    #[inline]
    pub(super) fn on(&self, fibre: usize) -> u64 {
        match self {
            Self::Dense(words) => words.get(fibre).copied().unwrap_or(0),
            Self::Sparse(entries) => find(entries, fibre).map_or(0, |position| entries[position].1),
        }
    }

    #[inline]
    pub(super) fn flip(&mut self, fibre: usize, bits: u64, fibres: usize) {
        match self {
            Self::Dense(words) => words[fibre] ^= bits,
            Self::Sparse(_) => self.flip_sparse(fibre, bits, fibres),
        }
    }

    fn flip_sparse(&mut self, fibre: usize, bits: u64, fibres: usize) {
        let Self::Sparse(entries) = self else { return };
        match find(entries, fibre) {
            Ok(position) if entries[position].1 == bits => drop(entries.remove(position)),
            Ok(position) => entries[position].1 ^= bits,
            Err(position) => entries.insert(position, (fibre as u32, bits)),
        }
        if entries.len() > most_sparse(fibres) {
            let mut words = vec![0; fibres].into_boxed_slice();
            for &(fibre, bits) in entries.iter() {
                words[fibre as usize] = bits;
            }
            *self = Self::Dense(words);
        }
    }

    /// Takes the claimed wavelengths out of a word for each fibre.
    #[inline]
    pub(super) fn subtract_from(&self, shared: &mut [u64]) {
        match self {
            Self::Dense(words) => shared.iter_mut().zip(words).for_each(|(word, claimed)| *word &= !claimed),
            Self::Sparse(entries) => {
                for &(fibre, claimed) in entries {
                    if let Some(word) = shared.get_mut(fibre as usize) {
                        *word &= !claimed;
                    }
                }
            }
        }
    }
}

fn find(entries: &[(u32, u64)], fibre: usize) -> Result<usize, usize> {
    entries.binary_search_by_key(&fibre, |&(other, _)| other as usize)
}

/// The entries beyond which a row turns dense. Dense rows are quicker, as far as there is memory for them.
fn most_sparse(fibres: usize) -> usize {
    match fibres {
        ..=1024 => 0,
        1025..=4096 => fibres / 32,
        _ => fibres / 4,
    }
}
