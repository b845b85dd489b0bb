//! Tests of the model, the verifier and the generators.

mod analysis;
mod audit;
mod fang;
mod flexible;
mod generators;
mod masks;
mod networks;
mod renumbering;
mod summaries;
mod verifier;
