//! Fitting more connections into the wavelengths, or all of them into fewer.

mod block_bids;
mod eviction_search;
mod evictor;
mod pack;
mod packer;
mod squeezer;
mod table;

pub(super) use pack::{Aim, pack};
