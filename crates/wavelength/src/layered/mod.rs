//! The cheapest lightpath over all routes and wavelengths.
//!
//! Each wavelength is a *layer*: a copy of the network in which a sharable channel costs nothing, a free one
//! its link's weight, and any other is missing. The answer is the shortest path in the best layer.
//!
//! **Method.** `flood` runs Dijkstra's algorithm in the 64 layers of a chunk at once, as a `wave` from each
//! end. A node holds one word for each wave, with a bit for each layer in which that wave has reached it. A
//! wave passes its bits on over sharable channels until nothing changes. Then one wave pays for a step over
//! free channels, and so on until the two meet at a node in some layer. `search` takes the chunks in turn,
//! each with the best weight so far as its limit.
//!
//! **Why it is right.** Bits move in the order of the weight paid, and a node takes each bit once. So in every
//! layer a wave first reaches a node by a shortest path. Between steps, each wave has reached all that it can
//! for what it has paid, so a lightpath of the total weight would have made them meet. The first meeting thus
//! has the least weight, and its halves have no other node in common, or they would have met there before.
//!
//! **What is skipped.** Every chunk with something to share is searched. The others follow only while the
//! shortest route could still win, and only up to the first with a wavelength that is free everywhere: no
//! layer without sharing can beat that one.

mod flood;
mod query;
mod search;
mod wave;

pub use query::LayeredQuery;
pub use search::LayeredSearch;
