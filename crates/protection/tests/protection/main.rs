//! The planners, the bound and the live network.

mod bound;
mod colouring;
mod flexible;
mod online;
mod planners;
