use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use lightpath_model::{Instance, Network, NodeId, Random};
use lightpath_protection::online::Request;

use crate::{SimError, Sizes};

/// A request, when it comes, and how long its connection stays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arrival {
    /// When it comes.
    pub time: f64,
    /// How long its connection stays once it is set up.
    pub holding: f64,
    /// What it asks for.
    pub request: Request,
}

impl Arrival {
    /// This request at this time, for this long.
    #[inline]
    pub fn new(time: f64, holding: f64, request: Request) -> Self {
        Self { time, holding, request }
    }

    #[inline]
    pub(crate) fn can_follow(&self, time: f64) -> bool {
        (time..f64::INFINITY).contains(&self.time) && (0.0..f64::INFINITY).contains(&self.holding)
    }
}

/// Arrivals that borrow nothing from their [`Workload`].
pub type OwnedArrivals = Box<dyn Iterator<Item = Arrival> + Send + Sync>;

/// An arrival process: [`RandomWorkload`], a [`Trace`](crate::Trace), or one of your own.
///
/// ```
/// use lightpath_model::{NodeId, Random};
/// use lightpath_protection::online::Request;
/// use lightpath_sim::{Arrival, Workload};
///
/// /// Requests that come four at a time.
/// struct Bursts(Request);
///
/// impl Workload for Bursts {
///     fn arrivals(&self, load: f64, mut random: Random) -> Box<dyn Iterator<Item = Arrival> + '_> {
///         let mut time = 0.0;
///         Box::new((0u64..).map(move |number| {
///             time += if number % 4 == 0 { random.exponential() * 4.0 / load } else { 0.0 };
///             Arrival::new(time, random.exponential(), self.0.clone())
///         }))
///     }
/// }
///
/// let bursts = Bursts(Request::new(NodeId::new(0), NodeId::new(1)));
/// assert!(bursts.arrivals(10.0, Random::new(0)).take(4).is_sorted_by_key(|arrival| arrival.time));
/// ```
pub trait Workload: Send + Sync {
    /// The arrivals of one replication, in the order of time, that offer `load` Erlang to the whole
    /// network. They depend on `random` alone, so every provisioner meets the same ones.
    fn arrivals(&self, load: f64, random: Random) -> Box<dyn Iterator<Item = Arrival> + '_>;

    /// The same arrivals, for an [`OwnedStepper`](crate::OwnedStepper). The default copies a recording. Any
    /// other workload has no owned stepper unless it overrides this.
    fn owned_arrivals(&self, load: f64, random: Random) -> Option<OwnedArrivals> {
        let length = usize::try_from(self.recorded()?).ok()?;
        Some(Box::new(Vec::from_iter(self.arrivals(load, random).take(length)).into_iter()))
    }

    /// The number of its arrivals, if they are a recording that chance does not change. A recording is
    /// played once, whatever the number of replications. The default is `None`.
    fn recorded(&self) -> Option<u64> {
        None
    }

    /// Whether a request may take less than a wavelength. The default is yes, if the network has room for
    /// several.
    fn needs_grooming(&self, network: &Network) -> bool {
        network.wavelength_capacity() > 1
    }
}

/// A distribution of holding times, or of the gaps between arrivals. Its mean must be 1, or the real load
/// differs from the stated one.
pub trait Durations: Send + Sync {
    /// One duration, finite and not negative.
    fn draw(&self, random: &mut Random) -> f64;
}

/// Durations without memory. As gaps they make Poisson arrivals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exponential;

impl Durations for Exponential {
    #[inline]
    fn draw(&self, random: &mut Random) -> f64 {
        random.exponential()
    }
}

/// Exponential durations, drawn again while they are 2 or more: the holding times of DeepRMSA and the papers that
/// follow it. Their mean is 0.687, so those papers' loads can be used as they are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Truncated;

impl Durations for Truncated {
    fn draw(&self, random: &mut Random) -> f64 {
        // The exponential distribution has no memory, so what is left over a multiple of 2 is a new draw.
        random.exponential() % 2.0
    }
}

/// Durations that are all the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Constant;

impl Durations for Constant {
    fn draw(&self, _: &mut Random) -> f64 {
        1.0
    }
}

/// Independent arrivals: by default Poisson, with exponential holding times of mean 1.
///
/// Each request is one of the instance's demands, in proportion to its `count` and with all that it
/// asks for. If no connection is wanted, all ordered node pairs are equally likely.
#[derive(Clone)]
pub struct RandomWorkload {
    nodes: usize,
    requests: Vec<Request>,
    /// For each wanted connection, the position of its demand in `requests`.
    lots: Vec<u32>,
    /// In place of the lots: for each of the `requests`, the sum of the weights up to its own.
    summed_weights: Vec<f64>,
    mcfp: f64,
    sizes: Option<Sizes>,
    gaps: Arc<dyn Durations>,
    holding: Arc<dyn Durations>,
}

impl RandomWorkload {
    /// The traffic of an instance.
    pub fn new(instance: &Instance) -> Self {
        let demands = instance.demands().iter().filter(|demand| demand.count() > 0);
        let lots = demands.clone().zip(0..).flat_map(|(d, at)| std::iter::repeat_n(at, d.count() as usize));
        Self {
            nodes: instance.network().node_count(),
            lots: lots.collect(),
            requests: demands.map(Request::for_demand).collect(),
            summed_weights: Vec::new(),
            mcfp: 0.0,
            sizes: None,
            gaps: Arc::new(Exponential),
            holding: Arc::new(Exponential),
        }
    }

    /// As [`new`](Self::new), with each demand asked for in proportion to its weight, such as its Erlangs, and
    /// not to its `count`.
    ///
    /// # Errors
    /// Unless there is one weight for each demand, none is negative, and their sum is above 0 and finite.
    pub fn weighted(instance: &Instance, weights: &[f64]) -> Result<Self, SimError> {
        let running_sum = |sum: &mut f64, weight: &f64| {
            *sum += weight;
            Some(*sum)
        };
        let summed_weights: Vec<f64> = weights.iter().scan(0.0, running_sum).collect();
        let total = summed_weights.last().copied().unwrap_or(0.0);
        if weights.len() != instance.demands().len()
            || weights.iter().any(|&weight| weight < 0.0)
            || !total.is_normal()
        {
            return Err(SimError::InvalidOption {
                option: "the list of weights",
                value: format!("{} numbers with the sum {total}", weights.len()),
                allowed: "one number of 0 or more for each demand, with a finite sum above 0",
            });
        }
        let requests = instance.demands().iter().map(Request::for_demand).collect();
        Ok(Self { requests, lots: Vec::new(), summed_weights, ..Self::new(instance) })
    }

    /// Gives every request this `mcfp`, in place of its demand's.
    #[must_use]
    pub fn with_mcfp(self, mcfp: f64) -> Self {
        let requests = self.requests.into_iter().map(|request| request.with_mcfp(mcfp)).collect();
        Self { requests, mcfp, ..self }
    }

    /// Draws every request's bit rate or width, in place of its demand's.
    #[must_use]
    pub fn with_sizes(self, sizes: Sizes) -> Self {
        Self { sizes: Some(sizes), ..self }
    }

    /// Sets the distribution of the gaps between arrivals, which the load scales.
    #[must_use]
    pub fn with_gaps(self, gaps: impl Durations + 'static) -> Self {
        Self { gaps: Arc::new(gaps), ..self }
    }

    /// Sets the distribution of the holding times.
    #[must_use]
    pub fn with_holding(self, holding: impl Durations + 'static) -> Self {
        Self { holding: Arc::new(holding), ..self }
    }

    #[inline(always)]
    fn draw_request(&self, random: &mut Random) -> Option<Request> {
        if !self.lots.is_empty() {
            return random.pick(&self.lots).map(|&position| self.requests[position as usize].clone());
        }
        if let Some(total) = self.summed_weights.last() {
            let drawn = random.unit() * total;
            return self.requests.get(self.summed_weights.partition_point(|&sum| sum <= drawn)).cloned();
        }
        let (from, other) = (random.below(self.nodes), random.below(self.nodes.saturating_sub(1)));
        let [from, to] = [from, other + usize::from(other >= from)].map(NodeId::new);
        (self.nodes > 1).then(|| Request::new(from, to).with_mcfp(self.mcfp))
    }
}

fn draw_arrivals(
    workload: impl Borrow<RandomWorkload>,
    load: f64,
    mut random: Random,
) -> impl Iterator<Item = Arrival> {
    let (mut time, mean_gap) = (0.0, load.recip());
    // Drawn in blocks, so that the processor works on several logarithms at once.
    let mut block = [[0.0; 2]; 32].into_iter();
    block.by_ref().for_each(drop);
    std::iter::from_fn(move || {
        let workload = workload.borrow();
        if block.len() == 0 {
            let durations = [&workload.gaps, &workload.holding];
            block = std::array::from_fn(|_| durations.map(|kind| kind.draw(&mut random))).into_iter();
        }
        let [gap, holding] = block.next()?;
        time += gap * mean_gap;
        let Some(sizes) = &workload.sizes else {
            return Some(Arrival::new(time, holding, workload.draw_request(&mut random)?));
        };
        let request = workload.draw_request(&mut random)?;
        let signal = sizes.draw(request.signal(), &mut random);
        Some(Arrival::new(time, holding, request.with_signal(signal)))
    })
}

impl Workload for RandomWorkload {
    fn arrivals(&self, load: f64, random: Random) -> Box<dyn Iterator<Item = Arrival> + '_> {
        Box::new(draw_arrivals(self, load, random))
    }

    fn owned_arrivals(&self, load: f64, random: Random) -> Option<OwnedArrivals> {
        Some(Box::new(draw_arrivals(self.clone(), load, random)))
    }

    fn needs_grooming(&self, network: &Network) -> bool {
        self.requests.iter().any(|request| request.rate_in(network) < network.wavelength_capacity())
    }
}

impl fmt::Debug for RandomWorkload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RandomWorkload").field("demands", &self.requests.len()).finish_non_exhaustive()
    }
}
