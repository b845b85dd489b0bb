use std::error::Error;

use lightpath_model::{Network, NodeId, Protection, Random, Route};
use lightpath_protection::online::Request;

use crate::{Arrival, SimError, Workload};

const COLUMNS: [&str; 11] =
    ["time", "holding", "from", "to", "rate", "mcfp", "routes", "gbps", "slots", "reach_km", "protection"];
/// The first columns, which are all that a trace of a fixed grid is written with.
const PLAIN: usize = 7;
/// The first columns, which a trace must have.
const REQUIRED: usize = 4;

type Fault = Box<dyn Error + Send + Sync>;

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
    /// If there is none, or one is out of order or has a time that is negative or not finite.
    pub fn new(arrivals: impl IntoIterator<Item = Arrival>) -> Result<Self, SimError> {
        let arrivals: Vec<Arrival> = arrivals.into_iter().collect();
        let last = arrivals.iter().zip(1..).try_fold(0.0, |time, (arrival, number)| {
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
    /// # Errors
    /// The first line with an unknown or missing column, a bad value or an invalid request, or as
    /// [`new`](Self::new).
    pub fn from_csv(text: &str, network: &Network) -> Result<Self, SimError> {
        let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::Headers).from_reader(text.as_bytes());
        let header = reader.headers().map_err(Fault::from).and_then(positions);
        let columns = header.map_err(|source| SimError::Trace { line: 1, source })?;
        let (mut arrivals, mut row) = (Vec::<Arrival>::new(), csv::StringRecord::new());
        loop {
            let read = reader.read_record(&mut row).map_err(Fault::from);
            let line = row.position().map_or(0, csv::Position::line);
            let failed = |source| SimError::Trace { line, source };
            if !read.map_err(failed)? {
                return Self::new(arrivals);
            }
            let cells = columns.map(|column| column.and_then(|column| row.get(column)).unwrap_or(""));
            let arrival = parse(cells, network).map_err(failed)?;
            if !arrival.can_follow(arrivals.last().map_or(0.0, |last| last.time)) {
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
        let columns = if self.arrivals.iter().all(is_plain) { PLAIN } else { COLUMNS.len() };
        // Rows of one length cannot fail on their way to memory.
        std::iter::once(COLUMNS.map(String::from))
            .chain(rows)
            .for_each(|row| _ = writer.write_record(&row[..columns]));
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

/// Where a header has each of the columns.
fn positions(header: &csv::StringRecord) -> Result<[Option<usize>; COLUMNS.len()], Fault> {
    let mut positions = [None; COLUMNS.len()];
    for (position, name) in header.iter().enumerate() {
        let column = COLUMNS.iter().position(|known| known.eq_ignore_ascii_case(name));
        let unknown = || format!("unknown column \"{name}\"; expected one of: {}", COLUMNS.join(", "));
        if positions[column.ok_or_else(unknown)?].replace(position).is_some() {
            return Err(format!("the column \"{name}\" is there twice").into());
        }
    }
    match positions[..REQUIRED].iter().position(Option::is_none) {
        Some(column) => Err(format!("the column `{}` is missing", COLUMNS[column]).into()),
        None => Ok(positions),
    }
}

fn parse(
    [time, holding, from, to, rate, mcfp, routes, gbps, slots, reach_km, protection]: [&str; COLUMNS.len()],
    network: &Network,
) -> Result<Arrival, Fault> {
    let node = |column, name: &str| -> Result<NodeId, Fault> {
        let found = network.find_node(name).or_else(|| network.find_node(name.trim()));
        found.ok_or_else(|| format!("`{column}` is \"{name}\", which is no node").into())
    };
    let mut request = Request::new(node("from", from)?, node("to", to)?);
    if !rate.trim().is_empty() {
        request = request.with_rate(number("rate", rate)?);
    }
    if !mcfp.trim().is_empty() {
        request = request.with_mcfp(number("mcfp", mcfp)?);
    }
    if !gbps.trim().is_empty() {
        request = request.with_gbps(number("gbps", gbps)?);
    }
    if !slots.trim().is_empty() {
        request = request.with_slots(number("slots", slots)?);
    }
    if !reach_km.trim().is_empty() {
        request = request.with_reach_km(number("reach_km", reach_km)?);
    }
    if !protection.trim().is_empty() {
        request = request.with_protection(protection.trim().parse::<Protection>()?);
    }
    if !routes.trim().is_empty() {
        let link = |name: &String| {
            network.find_link(name).ok_or(format!("`routes` has \"{name}\", which is no link"))
        };
        let route = |names: &Vec<String>| -> Result<Route, Fault> {
            let links = names.iter().map(link).collect::<Result<Vec<_>, _>>()?;
            Ok(Route::from_links(network, request.from(), links)?)
        };
        let lists: Vec<Vec<String>> = serde_json::from_str(routes)
            .map_err(|_| format!("`routes` is \"{routes}\", which is no JSON list of lists of links"))?;
        let routes = lists.iter().map(route).collect::<Result<Vec<_>, _>>()?;
        request = request.with_routes(routes);
    }
    request.check(network)?;
    Ok(Arrival::new(number("time", time)?, number("holding", holding)?, request))
}

fn cell(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

fn number<T: std::str::FromStr>(column: &str, text: &str) -> Result<T, Fault> {
    text.trim().parse().map_err(|_| format!("`{column}` is \"{text}\", which is no valid number").into())
}
