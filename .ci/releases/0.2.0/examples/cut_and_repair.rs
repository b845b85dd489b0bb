//! A controller through a cut and its repair, with a restart in between.
//!
//! `cargo run -p lightpath --example cut_and_repair`

use std::error::Error;

use lightpath::online::{self, LiveOptions, RecoveryError, Request};
use lightpath::{Failure, LinkId, samples, verify};

fn main() -> Result<(), Box<dyn Error>> {
    let (instance, options) = (samples::nsfnet(), LiveOptions::default());
    let mut live = online::start(&instance.network().with_wavelengths(16)?, &options)?;
    for demand in instance.demands().iter().step_by(5) {
        live.provision(&Request::for_demand(demand).with_name(demand.name()))?;
    }

    // Two cuts at once are more than any plan provides for.
    let cuts = [4, 12].map(|link| Failure::Link(LinkId::new(link)));
    let changes = live.fail_together(cuts)?;
    println!("{} switched, {} lost", changes.switched.len(), changes.lost.len());
    for (id, cause) in changes.lost {
        let restored = live.restore(id)?;
        println!("{id}: {}; restored over {} links", cause.description(), restored.working().route().len());
    }

    let (saved, plan) = live.snapshot()?;
    let mut live = online::resume(&saved, &plan, &options)?;
    for id in live.without_backup() {
        match live.reprotect(id) {
            Ok(_) | Err(RecoveryError::NoRoom(_)) => {}
            Err(fault) => return Err(fault.into()),
        }
    }
    println!("with {} cuts open, {} have no backup", live.down().len(), live.without_backup().len());

    for id in live.repair_together(cuts)?.without_backup {
        live.reprotect(id)?;
    }
    let (saved, plan) = live.snapshot()?;
    println!("after the repair, {} connections verify", verify(&saved, &plan)?.served);
    Ok(())
}
