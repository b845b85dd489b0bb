//! Where in a file something stands.

use std::fmt;
use std::path::PathBuf;

/// A place in a file that is being read. Its line is counted only when a message needs it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Spot<'a> {
    #[default]
    Unknown,
    Line(usize),
    /// A row of the sheet with this name.
    Row(&'a str, usize),
    /// Just after this start of the text.
    After(&'a [u8]),
}

impl<'a> Spot<'a> {
    pub(crate) fn at(text: &'a str, offset: usize) -> Self {
        text.as_bytes().get(..offset).map_or(Self::Unknown, Self::After)
    }

    /// Where `part`, a slice of `text`, starts.
    pub(crate) fn of(text: &'a str, part: &str) -> Self {
        Self::at(text, part.as_ptr().addr().wrapping_sub(text.as_ptr().addr()))
    }

    pub(crate) fn place(self) -> Place {
        let (sheet, line) = match self {
            Self::Unknown => (None, None),
            Self::Line(line) => (None, Some(line)),
            Self::Row(sheet, row) => (Some(sheet.to_owned()), Some(row)),
            Self::After(start) => (None, Some(1 + start.iter().filter(|&&byte| byte == b'\n').count())),
        };
        Place { path: None, sheet, line }
    }
}

/// A place as an error or a warning keeps it. It displays as the start of their message.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) path: Option<PathBuf>,
    pub(crate) sheet: Option<String>,
    pub(crate) line: Option<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}{} ", path.display(), if self.line.is_some() { ',' } else { ':' })?;
        }
        match (&self.sheet, self.line) {
            (Some(sheet), Some(row)) => write!(f, "sheet \"{sheet}\", row {row}: "),
            (None, Some(line)) => write!(f, "line {line}: "),
            _ => Ok(()),
        }
    }
}
