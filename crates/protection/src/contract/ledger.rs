use lightpath_model::generators::{Breach, Generator, Variation, check, simple_routes};
use lightpath_model::{
    Channel, FailureId, FibreId, Lightpath, Network, NodeId, Protection, Random, Wavelength,
};
use lightpath_wavelength::{Chunk, Occupancy};
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;

use crate::ledger::{Accounting, Ledger, Load, Role};

const CASES: u32 = 128;
/// Few wavelengths make loads meet. The last lies in a second chunk.
const WAVELENGTHS: [usize; 3] = [0, 1, 64];

/// A breach prints this, so each option has its name there.
#[derive(Clone, Debug)]
struct Case {
    network: Network,
    steps: usize,
    seed: u64,
}

/// A lightpath with its load.
#[derive(Clone, Debug)]
struct Entry {
    path: Lightpath,
    rate: u32,
    /// `None` for a working path.
    protection: Option<Protection>,
    failures: Vec<FailureId>,
}

/// Checks the ledgers of an accounting over random runs of holds and releases, against a plain list of what
/// they hold.
///
/// A ledger must never break the capacity rule, and must hold a lightpath exactly if each of its channels
/// is free or said to be sharable. Its lit channels must be those of what it holds, a refusal must change
/// nothing, and so must the changes to a copy. It may refuse more than the capacity rule does.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_ledger(accounting: &(impl Accounting + ?Sized)) -> Result<(), Breach> {
    let generator = Generator::all_features().without(Variation::FewWavelengths).with_nodes(3..=5);
    let generator = if accounting.grooms() { generator } else { generator.without(Variation::Grooming) };
    let cases = (generator.networks(), 1..60usize, any::<u64>());
    let cases = cases.prop_map(|(network, steps, seed)| Case { network, steps, seed });
    check(CASES, &cases, |Case { network, steps, seed }| {
        let network = network.with_wavelengths(65)?;
        let (mut ledger, mut held, mut random) = (accounting.ledger(&network), Vec::new(), Random::new(seed));
        for _ in 0..steps {
            if !held.is_empty() && random.chance(0.3) {
                let entry: Entry = held.swap_remove(random.below(held.len()));
                prop_assert!(
                    ledger.release(&entry.path, entry.load()).is_ok(),
                    "it does not give back {entry:?}"
                );
            } else if let Some(entry) = Entry::draw(&network, &mut random) {
                try_to_hold(&mut *ledger, entry, &mut held)?;
            }
            let expected = occupancy_of(&network, &held);
            prop_assert!(ledger.occupancy() == &expected, "other channels are lit than those of {held:?}");
        }
        let mut copy = ledger.duplicate();
        for entry in &held {
            prop_assert!(
                copy.release(&entry.path, entry.load()).is_ok(),
                "its copy does not give back {entry:?}"
            );
        }
        prop_assert!(copy.occupancy() == &Occupancy::new(&network), "channels stay lit after every release");
        prop_assert!(ledger.occupancy() == &occupancy_of(&network, &held), "it changes with its copy");
        Ok(())
    })
}

fn try_to_hold(ledger: &mut dyn Ledger, entry: Entry, held: &mut Vec<Entry>) -> TestCaseResult {
    let network = ledger.occupancy().network().clone();
    if held.iter().all(|other| other.path.wavelength() != entry.path.wavelength()) {
        let released = ledger.release(&entry.path, entry.load());
        prop_assert!(released.is_err(), "it gives back {entry:?}, which it never held");
    }
    let is_promised = promises_room(ledger, &entry)?;
    let is_held = ledger.hold(&entry.path, entry.load()).is_ok();
    prop_assert!(is_held || !is_promised, "it shows room for {entry:?}, but refuses it");
    if is_held {
        held.push(entry.clone());
        for channel in entry.path.channels(&network) {
            let (load, name) = (peak_load(&network, held, channel), network.channel_name(channel));
            prop_assert!(load <= network.wavelength_capacity().into(), "{name} carries {load} units");
        }
        prop_assert!(is_promised, "it shows no room for {entry:?}, but holds it");
    }
    Ok(())
}

/// Whether each channel of an entry is free or sharable, by the ledger's own words, which must agree.
fn promises_room(ledger: &dyn Ledger, entry: &Entry) -> Result<bool, TestCaseError> {
    let (occupancy, load, (chunk, bit)) =
        (ledger.occupancy(), entry.load(), Chunk::of(entry.path.wavelength()));
    let fibres: Vec<FibreId> = (0..occupancy.network().fibre_count()).map(FibreId::new).collect();
    // The words start as noise, since every one must be written.
    let (mut everywhere, mut along) = (vec![0x5555; fibres.len()], vec![0xaaaa; fibres.len()]);
    ledger.shared_everywhere(load, chunk, &mut everywhere);
    ledger.shared_along(load, chunk, &fibres, &mut along);
    prop_assert!(everywhere == along, "`shared_everywhere` and `shared_along` differ for {entry:?}");
    let shares = along.iter().any(|&word| word != 0);
    prop_assert!(ledger.may_share(load, chunk) || !shares, "`may_share` denies what {entry:?} can share");
    let free = occupancy.free_everywhere(chunk);
    let shares_the_dark = along.iter().zip(free).any(|(shared, free)| shared & free != 0);
    prop_assert!(!shares_the_dark, "it calls a dark channel sharable");
    let added = ledger.added_strain(&entry.path, load);
    prop_assert!(added >= 0.0, "{entry:?} adds a strain of {added}");
    Ok(entry
        .path
        .route()
        .fibres()
        .iter()
        .all(|fibre| (along[fibre.index()] | free[fibre.index()]) & bit != 0))
}

/// What is always on a channel, plus the most that one failure switches on.
fn peak_load(network: &Network, held: &[Entry], channel: Channel) -> u64 {
    let users: Vec<_> =
        held.iter().filter(|entry| entry.path.channels(network).any(|c| c == channel)).collect();
    let under = |failure| users.iter().map(|entry| entry.units_under(failure)).sum();
    network.failure_ids().map(under).max().unwrap_or(0)
}

fn occupancy_of(network: &Network, held: &[Entry]) -> Occupancy {
    let mut occupancy = Occupancy::new(network);
    for channel in held.iter().flat_map(|entry| entry.path.channels(network)) {
        occupancy.light(channel);
    }
    occupancy
}

impl Entry {
    fn draw(network: &Network, random: &mut Random) -> Option<Self> {
        let [from, to] = [(); 2].map(|()| NodeId::new(random.below(network.node_count())));
        let routes = simple_routes(network, from, to).filter(|route| !route.is_empty());
        let route = routes.take(1 + random.below(3)).last()?;
        let mut failures: Vec<_> =
            (0..=random.below(2)).map(|_| FailureId::new(random.below(network.failure_count()))).collect();
        failures.sort_unstable();
        failures.dedup();
        let shared = Some(Protection::Shared);
        Some(Self {
            path: Lightpath::new(route, Wavelength::new(*random.pick(&WAVELENGTHS)?)),
            rate: 1 + random.below(network.wavelength_capacity() as usize) as u32,
            protection: *random.pick(&[None, Some(Protection::Dedicated), shared, shared, shared])?,
            failures,
        })
    }

    fn load(&self) -> Load<'_> {
        self.protection.map_or(Load::working(self.rate), |protection| {
            Load::backup(self.rate, protection, &self.failures)
        })
    }

    fn units_under(&self, failure: FailureId) -> u64 {
        match self.load().role() {
            Role::Shared(served) if !served.contains(&failure) => 0,
            _ => self.rate.into(),
        }
    }
}
