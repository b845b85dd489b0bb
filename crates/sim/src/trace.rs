use lightpath_model::{Network, Random, Route};
use lightpath_protection::online::Request;

use crate::trace_header::{Fault, Field, Header};
use crate::trace_row::Row;
use crate::{Arrival, SimError, Workload};

/// The columns that a trace is written with, and the first of them that do for a fixed grid.
const WRITTEN: usize = 11;
const PLAIN: usize = 7;

/// Recorded arrivals, to replay.
///
/// At its own [`load`](Self::load) it plays as recorded. At another, the arrival times are stretched.
///
/// ```
/// use lightpath_model::{Link, Network, Protection};
/// use lightpath_protection::online::LiveOptions;
/// use lightpath_sim::{Simulation, Trace};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("AB", a, b));
/// let network = builder.wavelengths(1).build()?;
///
/// let trace = Trace::from_csv("time,holding,from,to\n0,5,A,B\n2,5,A,B\n", &network)?;
/// let load = trace.load();
/// let simulation = Simulation::new(&network, trace).with_live_options(LiveOptions::new(Protection::None));
/// assert_eq!(simulation.run(&[load])?.points()[0].blocking(), 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    arrivals: Vec<Arrival>,
    load: f64,
}

impl Trace {
    /// These arrivals, in any unit of time. To record a workload, pass some of its
    /// [`arrivals`](Workload::arrivals).
    ///
    /// # Errors
    /// If there is none, or one has rules, is out of order or has a time that is negative or not finite.
    pub fn new(arrivals: impl IntoIterator<Item = Arrival>) -> Result<Self, SimError> {
        let arrivals: Vec<Arrival> = arrivals.into_iter().collect();
        let last = arrivals.iter().zip(1..).try_fold(0.0, |time, (arrival, number)| {
            if arrival.request.has_rules() {
                return Err(SimError::Rules(number));
            }
            arrival.can_follow(time).then_some(arrival.time).ok_or(SimError::InvalidArrival(number))
        })?;
        let first = arrivals.first().ok_or(SimError::NoRequests)?.time;
        let load = arrivals.iter().map(|arrival| arrival.holding).sum::<f64>() / (last - first);
        let most = arrivals.len() as f64;
        Ok(Self { load: if load.is_nan() { most } else { load.clamp(1e-6, most) }, arrivals })
    }

    /// Reads a table with the columns `time`, `holding`, `from` and `to`, and optionally `rate`, `mcfp`, `routes`,
    /// `gbps`, `slots`, `reach_km` and `protection`. Nodes and links go by their names, and `routes` is a JSON list of lists of links.
    ///
    /// The headings of other simulators are read too, such as `arrival_time`, `duration`, `src` and `bit_rate`. A
    /// time of departure may stand for `holding`, and the time between arrivals for `time`.
    ///
    /// # Errors
    /// The first line with an unknown or missing column, a bad value or an invalid request, or as
    /// [`new`](Self::new).
    pub fn from_csv(text: &str, network: &Network) -> Result<Self, SimError> {
        let first_line = text.trim_start().lines().next().unwrap_or_default();
        let separator = [b',', b';', b'\t', b'|']
            .into_iter()
            .find(|sign| first_line.as_bytes().contains(sign))
            .unwrap_or(b',');
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .trim(csv::Trim::Headers)
            .from_reader(text.as_bytes());
        let header = reader.headers().map_err(Fault::from).and_then(Header::new);
        let header = header.map_err(|source| SimError::Trace { line: 1, source })?;
        let (mut arrivals, mut row) = (Vec::<Arrival>::new(), csv::StringRecord::new());
        loop {
            let read = reader.read_record(&mut row).map_err(Fault::from);
            let line = row.position().map_or(0, csv::Position::line);
            let failed = |source| SimError::Trace { line, source };
            if !read.map_err(failed)? {
                return Self::new(arrivals);
            }
            if row.iter().all(str::is_empty) {
                continue;
            }
            let before = arrivals.last().map_or(0.0, |last| last.time);
            let row = Row { header: &header, cells: &row, has_decimal_commas: separator != b',' };
            let arrival = row.arrival(before, network).map_err(failed)?;
            if !arrival.can_follow(before) {
                return Err(failed(SimError::InvalidArrival(arrivals.len() as u64 + 1).into()));
            }
            arrivals.push(arrival);
        }
    }

    /// The table that [`from_csv`](Self::from_csv) reads.
    pub fn to_csv(&self, network: &Network) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let names = |route: &Route| route.links().map(|link| network.link_name(link)).collect::<Vec<_>>();
        let rows = self.arrivals.iter().map(|Arrival { time, holding, request }| {
            let [from, to] = [request.from(), request.to()].map(|node| network.node_name(node).to_owned());
            let rate = cell(request.rate());
            let routes =
                request.routes().map(|routes| routes.iter().map(names).collect::<serde_json::Value>());
            let routes = routes.map_or(String::new(), |routes| routes.to_string());
            let signal = request.signal();
            let (gbps, slots, reach) = (cell(signal.gbps()), cell(signal.slots()), cell(signal.reach_km()));
            let (mcfp, class) = (request.mcfp().to_string(), cell(request.protection()));
            [time.to_string(), holding.to_string(), from, to, rate, mcfp, routes, gbps, slots, reach, class]
        });
        let is_plain =
            |next: &Arrival| next.request.signal().is_default() && next.request.protection().is_none();
        let columns = if self.arrivals.iter().all(is_plain) { PLAIN } else { WRITTEN };
        // Rows of one length cannot fail on their way to memory.
        _ = writer.write_record(Field::names(columns));
        rows.for_each(|row| _ = writer.write_record(&row[..columns]));
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    /// What it asks for, in the order of time.
    pub fn requests(&self) -> impl ExactSizeIterator<Item = &Request> {
        self.arrivals.iter().map(|arrival| &arrival.request)
    }

    /// The Erlang that it offers: all holding times together, over the time from the first arrival to the
    /// last, and at most the number of arrivals.
    pub fn load(&self) -> f64 {
        self.load
    }
}

impl Workload for Trace {
    fn arrivals(&self, load: f64, _: Random) -> Box<dyn Iterator<Item = Arrival> + '_> {
        let stretch = self.load / load;
        Box::new(self.arrivals.iter().map(move |next| Arrival { time: next.time * stretch, ..next.clone() }))
    }

    fn recorded(&self) -> Option<u64> {
        Some(self.arrivals.len() as u64)
    }

    fn needs_grooming(&self, network: &Network) -> bool {
        self.arrivals.iter().any(|arrival| arrival.request.rate_in(network) < network.wavelength_capacity())
    }
}

fn cell(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}
