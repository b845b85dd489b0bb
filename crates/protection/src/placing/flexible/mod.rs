//! The steps of placing for a connection that is wider than a slot, has a reach or rules, or may be regenerated.
//!
//! | step | home |
//! |---|---|
//! | the blocks of slots that fit on some fibres | `blocks` |
//! | cut points, modes and blocks for a given route | `lighting` |
//! | a route and its cut points, over all blocks at once | `block_search`, on the masks of `windows` |
//! | one block for a working path and its backup | `tie` |
//!
//! The search only proposes: it knows roughly how much of a block is shared. Every lightpath is then fitted
//! and priced exactly, by `lighting`.

mod block_search;
mod blocks;
mod lighting;
mod tie;
mod windows;

pub(super) use block_search::BlockSearch;
pub(crate) use blocks::{FittingBlocks, cheapest_block, word_from};
pub(crate) use lighting::{light_by, light_cheapest, light_route, lit_weight, regenerators_price};
pub(super) use tie::{slots_to_tie_on, tie};
