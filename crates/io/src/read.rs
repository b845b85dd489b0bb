use std::path::Path;

use lightpath_model::Instance;

use crate::error::Result;
use crate::file::{check_size, parse_file};
use crate::limits::MAX_FILE_BYTES;
use crate::{Format, ReadError, ReadOptions, Warning, json, native, text};

/// An instance, and what its reader has to say about the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded {
    instance: Instance,
    format: Format,
    warnings: Vec<Warning>,
}

impl Loaded {
    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The instance alone.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// The format that the file was found to have.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was dropped or assumed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Reads a file in any [`Format`], chosen by its content.
///
/// # Errors
/// If the file cannot be read, and as [`parse_instance`].
pub fn read_instance(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, ReadError> {
    parse_file(path.as_ref(), MAX_FILE_BYTES, |bytes| parse_instance(bytes, options))
}

/// Reads the contents of a file in any [`Format`], in time linear in its size.
///
/// # Errors
/// The first thing wrong with it, with its line.
pub fn parse_instance(bytes: &[u8], _options: &ReadOptions) -> Result<Loaded, ReadError> {
    check_size(bytes.len() as u64, MAX_FILE_BYTES)?;
    let mut warnings = Vec::new();
    let text = text::decode(bytes, &mut warnings)?;
    let instance = native::instance(&json::parse(&text)?)?;
    Ok(Loaded { instance, format: Format::Lightpath, warnings })
}
