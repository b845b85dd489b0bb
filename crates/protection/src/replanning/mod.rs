//! New places for connections that are in service.
//!
//! | what | for | home |
//! |---|---|---|
//! | any number of moves, also to make room | a live network | `live` |
//! | a few moves, one for each connection | a valid plan | `steps` |
//! | the least disturbance that makes it valid | a plan that no longer is | `repair` |
//!
//! The last two work on a `Rework`, and `Replanner` is their public face.

mod attempts;
mod live;
mod order;
mod repair;
mod replanner;
mod rework;
mod steps;
mod target;

pub use replanner::Replanner;
