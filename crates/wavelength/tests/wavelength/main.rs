//! Colouring and the layered search.

mod colouring;
mod layered;
