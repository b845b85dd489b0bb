//! Which fields a record has, and of what kinds.

#[derive(Debug)]
pub struct Layout {
    /// What serde calls it.
    pub name: &'static str,
    /// In the order of a file.
    pub fields: &'static [Field],
    /// The names of `fields`.
    pub keys: &'static [&'static str],
    /// The fields that serde has ahead of the rest. Binary formats go by position, so this must not change.
    pub leading: &'static [&'static str],
}

impl Layout {
    pub fn field(&self, key: &str) -> Option<&'static Field> {
        self.fields.iter().find(|field| field.key == key)
    }

    /// The fields in the order that serde has them.
    pub fn serial_order(&self) -> impl Iterator<Item = &'static Field> {
        let rest = self.fields.iter().filter(|field| !self.leading.contains(&field.key));
        self.leading.iter().filter_map(|key| self.field(key)).chain(rest)
    }
}

#[derive(Debug)]
pub struct Field {
    pub key: &'static str,
    pub presence: Presence,
    pub kind: Kind,
    /// The first version of the format that has it.
    pub since: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Required,
    Optional,
    /// Optional, and `null` means the same as absence.
    Nullable,
}

/// The type of a field, which a binary format cannot tell by itself.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Flag,
    U16,
    U32,
    Usize,
    Number,
    Text,
    TextPair,
    Meta,
    Pool,
    Protection,
    BlockReason,
    Summary,
    List(&'static Kind),
    Record(&'static Layout),
}
