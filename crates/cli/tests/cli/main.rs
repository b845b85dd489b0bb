//! The command, run as a script runs it. One binary holds all its tests, since each binary is linked apart.

mod design;
mod flags;
mod folder;
mod handover;
mod input;
mod optics;
mod plan;
mod released_files;
mod service;
mod simulate;
