//! The record of who holds which channel.

mod claims;
mod load;
mod pools;
mod rollback;
mod spare;
mod traits;

pub use load::{LedgerError, Load, Role};
pub use rollback::all_or_nothing;
pub use spare::{SpareLedger, WholeWavelengths};
pub use traits::{Accounting, Ledger};
