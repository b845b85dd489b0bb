use crate::Cause;
use crate::interval::blocking_interval;
use crate::tally::Tally;

/// What a simulation measured at one load. A mean over no connection is 0.
///
/// Two points are equal if all but their times are.
#[derive(Clone, Debug)]
pub struct Point {
    pub(crate) load: f64,
    pub(crate) confidence: f64,
    /// In the order of their seeds and indices.
    pub(crate) tallies: Vec<Tally>,
    pub(crate) seconds_per_request: f64,
}

impl Point {
    /// The load offered to the whole network, in Erlang.
    pub fn load(&self) -> f64 {
        self.load
    }

    /// The number of replications.
    pub fn replications(&self) -> usize {
        self.tallies.len()
    }

    /// The requests that came after the warm-up.
    pub fn requests(&self) -> u64 {
        self.batches().map(|[requests, _]| requests).fold(0, u64::saturating_add)
    }

    /// The requests that were lost.
    pub fn blocked(&self) -> u64 {
        self.batches().map(|[_, blocked]| blocked).fold(0, u64::saturating_add)
    }

    /// The requests that were lost for this cause.
    pub fn blocked_by(&self, cause: Cause) -> u64 {
        self.total(|tally| tally.blocked_by_cause.get(cause.position()).copied().unwrap_or(0))
    }

    /// The share of the requests that was lost.
    pub fn blocking(&self) -> f64 {
        mean(self.blocked() as f64, self.requests())
    }

    /// The confidence interval of the blocking probability, from the spread between batches. It allows
    /// for bursts, and starts at 0 and has a positive width if nothing was blocked.
    pub fn blocking_interval(&self) -> [f64; 2] {
        let batches: Vec<_> = self.batches().map(|batch| batch.map(|count| count as f64)).collect();
        blocking_interval(&batches, self.load, self.confidence)
    }

    /// The share of the bandwidth asked for that was lost. A request counts with its bit rate, or else its slots,
    /// or else its share of a wavelength.
    pub fn bandwidth_blocking(&self) -> f64 {
        let [asked, lost] = self.bandwidth();
        if asked > 0.0 { lost / asked } else { 0.0 }
    }

    /// Its confidence interval, as for the [blocking](Self::blocking_interval).
    pub fn bandwidth_blocking_interval(&self) -> [f64; 2] {
        let mean_size = mean(self.bandwidth()[0], self.requests());
        let batches =
            self.tallies.iter().flat_map(Tally::bandwidths).map(|batch| batch.map(|sum| sum / mean_size));
        let [low, high] = blocking_interval(&batches.collect::<Vec<_>>(), self.load, self.confidence);
        [low.min(self.bandwidth_blocking()), high.max(self.bandwidth_blocking())]
    }

    /// The mean share of the available channels that is lit, working or spare, as arrivals find it.
    pub fn spectrum_use(&self) -> f64 {
        mean(self.tallies.iter().map(|tally| tally.spectrum_use).sum(), self.total(|tally| tally.looks))
    }

    /// The mean share of a fibre's free slots that lie outside its longest free run, as arrivals find it.
    pub fn fragmentation(&self) -> f64 {
        mean(self.tallies.iter().map(|tally| tally.fragmentation).sum(), self.total(|tally| tally.looks))
    }

    /// Each of the network's modes by name, with its share of the segments of working paths that have a mode.
    pub fn mode_shares(&self) -> Vec<(&str, f64)> {
        let count = |tally: &Tally, position: usize| tally.modes.get(position).map_or(0, |&(_, count)| count);
        let modes = self.tallies.first().map_or(&[][..], |tally| &tally.modes);
        let counts: Vec<u64> =
            (0..modes.len()).map(|position| self.total(|tally| count(tally, position))).collect();
        let all = counts.iter().copied().fold(0, u64::saturating_add);
        modes.iter().zip(counts).map(|((name, _), count)| (name.as_str(), mean(count as f64, all))).collect()
    }

    /// The mean regenerators of a working path.
    pub fn working_regenerators(&self) -> f64 {
        mean(self.total(|tally| tally.regenerators) as f64, self.served())
    }

    /// The requests that were served only by [replanning](crate::Simulation::with_replanning).
    pub fn replanned(&self) -> u64 {
        self.total(|tally| tally.replanned)
    }

    /// Half the interval's width over the blocking; infinite if nothing was blocked.
    pub fn precision(&self) -> f64 {
        let [low, high] = self.blocking_interval();
        if self.blocked() == 0 { f64::INFINITY } else { (high - low) / 2.0 / self.blocking() }
    }

    /// The mean hops of a working path.
    pub fn working_hops(&self) -> f64 {
        mean(self.total(|tally| tally.working_hops) as f64, self.served())
    }

    /// The share of the served requests that have a backup.
    pub fn backup_share(&self) -> f64 {
        mean(self.backups() as f64, self.served())
    }

    /// The mean hops of a backup, over the connections that have one.
    pub fn backup_hops(&self) -> f64 {
        mean(self.total(|tally| tally.backup_hops) as f64, self.backups())
    }

    /// The mean hops on which a backup joined a lit channel, over the connections that have one.
    pub fn shared_hops(&self) -> f64 {
        mean(self.total(|tally| tally.shared_hops) as f64, self.backups())
    }

    /// The mean by which a connection's failure probability stays below its `mcfp`; 0 without protection.
    pub fn excess_reliability(&self) -> f64 {
        mean(self.tallies.iter().map(|tally| tally.excess_reliability).sum(), self.served())
    }

    /// The wall time that one thread took for an arrival, with its release and the simulator's own work.
    pub fn seconds_per_request(&self) -> f64 {
        self.seconds_per_request
    }

    /// Whether its requests were more than whole wavelengths from end to end.
    pub(crate) fn has_sizes(&self) -> bool {
        self.bandwidth()[0] != self.requests() as f64 || self.total(|tally| tally.regenerators) > 0
    }

    /// Asked for, and lost.
    fn bandwidth(&self) -> [f64; 2] {
        self.tallies
            .iter()
            .flat_map(Tally::bandwidths)
            .fold([0.0; 2], |sum, batch| [sum[0] + batch[0], sum[1] + batch[1]])
    }

    fn served(&self) -> u64 {
        self.requests() - self.blocked()
    }

    fn backups(&self) -> u64 {
        self.total(|tally| tally.with_backup)
    }

    fn total(&self, count: impl Fn(&Tally) -> u64) -> u64 {
        self.tallies.iter().map(count).fold(0, u64::saturating_add)
    }

    fn batches(&self) -> impl Iterator<Item = [u64; 2]> + '_ {
        self.tallies.iter().flat_map(|tally| &tally.batches).copied()
    }

    /// Takes in more replications of the same load.
    pub(crate) fn absorb(&mut self, other: Self) {
        let [ours, theirs] = [self.requests(), other.requests()].map(|requests| requests as f64);
        let seconds = self.seconds_per_request * ours + other.seconds_per_request * theirs;
        self.seconds_per_request = seconds / (ours + theirs).max(1.0);
        self.tallies.extend(other.tallies);
        self.tallies.sort_by_key(|tally| (tally.seed, tally.index));
    }
}

impl PartialEq for Point {
    fn eq(&self, other: &Self) -> bool {
        (self.load, self.confidence, &self.tallies) == (other.load, other.confidence, &other.tallies)
    }
}

fn mean(sum: f64, count: u64) -> f64 {
    if count == 0 { 0.0 } else { sum / count as f64 }
}
