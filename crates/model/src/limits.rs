//! The largest instance that the library accepts.

/// Nodes in a network.
pub const MAX_NODES: usize = 50_000;
/// Links in a network.
pub const MAX_LINKS: usize = 200_000;
/// Risks in a network.
pub const MAX_RISKS: usize = 200_000;
/// Transponder modes in a network.
pub const MAX_MODES: usize = 256;
/// Wavelengths or slots on a fibre, and so the width of a mode, a demand or a guard band.
pub const MAX_WAVELENGTHS: usize = 4096;
/// Connections over all demands of an instance, and also the number of demands.
pub const MAX_CONNECTIONS: usize = 1_000_000;
/// Nodes in a demand's `via`.
pub const MAX_VIA: usize = 16;
/// Units that one wavelength carries.
pub const MAX_WAVELENGTH_CAPACITY: u32 = 1_000_000_000;
/// A cost, a length, a bit rate, a failure's weight or a number of hours. It keeps every sum finite.
pub const MAX_MAGNITUDE: f64 = 1e15;
