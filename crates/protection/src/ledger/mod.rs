//! The record of who holds which channel.

mod claims;
mod exchange;
mod load;
mod pools;
mod rollback;
mod spare;
mod traits;

pub(crate) use exchange::{LedgerStep, make_before_break, take_steps};
pub use load::{LedgerError, Load, Role};
pub use rollback::all_or_nothing;
pub use spare::{SpareLedger, WholeWavelengths};
pub(crate) use traits::ConnectionLoads;
pub use traits::{Accounting, Ledger};
