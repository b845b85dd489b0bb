//! The largest files that the readers accept. The limits of an instance itself are in
//! [`lightpath_model::limits`].

/// Bytes in a network or traffic file.
pub const MAX_FILE_BYTES: usize = 256 << 20;
/// Bytes in a plan file.
pub const MAX_PLAN_BYTES: usize = 1 << 30;
/// Levels of brackets or elements inside one another.
pub const MAX_NESTING: usize = 100;
