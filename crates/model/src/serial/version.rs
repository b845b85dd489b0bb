//! Which fields a binary format has.
//!
//! It goes by position, so a new field would change the bytes of every value. A value therefore has only the fields
//! up to the version that its own `format` states, and always those of the first two versions.

use crate::records::Data;
use crate::records::layout::Field;

#[derive(Clone, Copy)]
pub(super) struct BinaryVersion(u32);

impl BinaryVersion {
    pub(super) const LEAST: Self = Self(2);

    /// The version from here on, once a field with this key and value has been seen.
    pub(super) fn after(self, key: &str, data: &Data<'_>) -> Self {
        let stated = match (key, data) {
            ("format", Data::Text(format)) => {
                format.rsplit('/').next().and_then(|number| number.parse().ok())
            }
            _ => None,
        };
        Self(self.0.max(stated.unwrap_or(0)))
    }

    pub(super) fn has(self, field: &Field) -> bool {
        field.since <= self.0
    }
}
