//! The text formats of programs and their solutions.

mod export;
mod import;
