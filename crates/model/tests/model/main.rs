//! Tests of the model, the verifier and the generators.

mod fang;
mod generators;
mod masks;
mod networks;
mod verifier;
