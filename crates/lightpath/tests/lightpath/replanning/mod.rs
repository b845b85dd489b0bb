//! Circuits in service: their repair, a few moves, and their trip through files.

mod exhaustive;
mod files;
mod moves;
mod repair;
