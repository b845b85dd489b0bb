//! The cheapest lightpath over all routes and wavelengths.
//!
//! Each wavelength is a *layer*: a copy of the network in which a sharable channel costs nothing, a free one
//! its link's weight, and any other is missing. The answer is the shortest path in the best layer.
//!
//! **Method.** `flood` runs Dijkstra's algorithm in the 64 layers of a band at once. A node holds one word,
//! with a bit for each layer in which it has been reached. The search passes these bits on over sharable
//! channels until nothing changes, pays for the cheapest steps over free channels, and repeats. Beforehand
//! it marks, backwards from the target, where sharable channels alone lead there, and it stops at the first
//! such mark. `search` takes the bands in turn, each with the best weight so far as its limit.
//!
//! **Why it is right.** Bits move in the order of the weight paid, and a node takes each bit once. So in
//! every layer a node is first reached by a shortest path, which is simple. A mark costs nothing to
//! follow, so the first weight at which a bit meets a mark is the least in the band.
//!
//! **What is skipped.** Every band with something to share is searched. The others follow only while the
//! shortest route could still win, and only up to the first with a wavelength that is free everywhere: no
//! layer without sharing can beat that one.

mod flood;
mod query;
mod search;

pub use query::LayeredQuery;
pub use search::LayeredSearch;
