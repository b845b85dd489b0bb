/// Rows of any length in one flat array.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Table<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy> Table<T> {
    /// Groups `(row, item)` entries, keeping their order within a row.
    pub(super) fn new(rows: usize, entries: impl IntoIterator<Item = (usize, T)>) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|&(row, _)| row);
        let starts = (0..=rows).map(|row| entries.partition_point(|&(other, _)| other < row)).collect();
        Self { starts, items: entries.into_iter().map(|(_, item)| item).collect() }
    }

    /// The row, or nothing if there is no such row.
    #[inline]
    pub(super) fn row(&self, row: usize) -> &[T] {
        match self.starts.get(row..row.saturating_add(2)) {
            Some(&[start, end]) => &self.items[start..end],
            _ => &[],
        }
    }
}
