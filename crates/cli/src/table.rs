//! Columns of text, lined up.

/// Names on the left, and figures to the right of their columns.
pub(crate) struct Table {
    title: String,
    /// How many of the first columns hold names.
    names: usize,
    rows: Vec<Vec<String>>,
    most_rows: usize,
    left_out: usize,
}

impl Table {
    pub(crate) fn new(title: impl Into<String>, names: &[&str], figures: &[&str]) -> Self {
        let headings = names.iter().chain(figures).map(|&heading| heading.to_owned()).collect();
        Self {
            title: title.into(),
            names: names.len(),
            rows: vec![headings],
            most_rows: usize::MAX,
            left_out: 0,
        }
    }

    /// Further rows are only counted.
    pub(crate) fn limited_to(self, most_rows: usize) -> Self {
        Self { most_rows, ..self }
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        if self.rows.len() > self.most_rows {
            self.left_out += 1;
        } else {
            self.rows.push(cells.into_iter().collect());
        }
    }

    /// After an empty line; nothing if it has no rows.
    pub(crate) fn to_text(&self) -> String {
        if self.rows.len() == 1 {
            return String::new();
        }
        let width_of =
            |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width_of).collect();
        let mut text = format!("\n{}\n", self.title);
        for row in &self.rows {
            let mut line = String::new();
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let padding = " ".repeat(width - cell.chars().count());
                line += &if column < self.names {
                    format!("  {cell}{padding}")
                } else {
                    format!("  {padding}{cell}")
                };
            }
            text.extend([line.trim_end(), "\n"]);
        }
        text.extend((self.left_out > 0).then(|| format!("  and {} more\n", self.left_out)));
        text
    }
}

/// Two decimals, or three significant digits of a small number.
pub(crate) fn rounded(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()).clamp(2.0, 9.0) } else { 2.0 };
    format!("{value:.*}", decimals as usize)
}
