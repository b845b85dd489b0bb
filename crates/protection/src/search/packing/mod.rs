//! Fitting more connections into the wavelengths, or all of them into fewer.

mod annealing;
mod block_bids;
mod eviction_search;
mod evictor;
mod pack;
mod packer;
mod table;

pub(super) use pack::{Aim, pack};
