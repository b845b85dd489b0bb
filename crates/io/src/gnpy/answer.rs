//! GNPy's answer to the requests.

use std::borrow::Cow;
use std::collections::HashMap;

use super::request::{PinnedPath, Request};
use super::verdict::{Outcome, Verdict};
use crate::error::Result;
use crate::file::check_size;
use crate::json::{self, Object, Value, loose_number};
use crate::limits::{MAX_CELLS, MAX_PLAN_BYTES};
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, text};

/// GNPy answers requests with one route and one mode together, and joins their ids with this.
pub(super) const JOINT: &str = " | ";

pub(super) fn verdicts(bytes: &[u8], requests: &[Request]) -> Result<Vec<Verdict>> {
    check_size(bytes.len() as u64, MAX_PLAN_BYTES)?;
    let (text, mut mended) = (text::decode(bytes, None, &mut Warnings::default())?, String::new());
    let file = json::parse_python(&text, &mut mended)?;
    let positions: HashMap<String, usize> = requests.iter().map(Request::id).zip(0..).collect();
    let mut verdicts = vec![None; requests.len()];
    for response in responses(&file)?.list(MAX_CELLS)? {
        let response = response.object()?.named_by("response", "response-id");
        let (ids, found) = (response.need("response-id")?, Response::read(&response)?);
        for id in ids.spelling().split(JOINT) {
            let unknown = || ids.error(format_args!("\"{id}\" is no request of this plan in this state"));
            let position = *positions.get(id).ok_or_else(unknown)?;
            if verdicts[position].replace(found.verdict(&requests[position].pins)).is_some() {
                return Err(ids.error(format_args!("\"{id}\" is answered twice")));
            }
        }
    }
    let unanswered = |request: &Request| {
        let message = format_args!(
            "request \"{}\" has no response; the answer is for another plan or state",
            request.id()
        );
        ReadError::new(ReadErrorKind::Content, message)
    };
    verdicts
        .into_iter()
        .zip(requests)
        .map(|(verdict, request)| verdict.ok_or_else(|| unanswered(request)))
        .collect()
}

/// The list stands alone in the older form, and in an object in the YANG form.
pub(super) fn responses<'a>(file: &Object<'a>) -> Result<Value<'a>> {
    let found = file.get("response").or_else(|| file.find(&["gnpy-path-computation:responses", "response"]));
    let message = "this is no answer of gnpy-path-request: it has no list `response`";
    found.ok_or_else(|| ReadError::new(ReadErrorKind::UnknownFormat, message))
}

/// What one response says, of all the requests that it answers.
#[derive(Default)]
pub(super) struct Response<'a> {
    pub(super) blocked_by: Option<String>,
    /// The position of each element on the route. It is empty if GNPy found none.
    pub(super) route: HashMap<Cow<'a, str>, usize>,
    /// Each `N` and `M`.
    pub(super) slots: Vec<[f64; 2]>,
    gsnr_db: Option<f64>,
    pub(super) gbps: Option<f64>,
    pub(super) mode: Option<String>,
}

impl<'a> Response<'a> {
    pub(super) fn read(object: &Object<'a>) -> Result<Self> {
        let mut response = Self::default();
        let properties = match object.filled("no-path").map(Value::object).transpose()? {
            Some(no_path) => {
                let reason = no_path.need("no-path")?.spelling();
                // The YANG form puts its module before the reason.
                response.blocked_by = reason.rsplit(':').next().map(str::to_owned);
                no_path.filled("path-properties")
            }
            None => Some(object.need("path-properties")?),
        };
        if let Some(properties) = properties.map(Value::object).transpose()? {
            response.gsnr_db = lowest(&properties, "lowest_SNR-0.1nm")?;
            response.gbps =
                lowest(&properties, "path_bandwidth")?.map(|bits| bits / 1e9).filter(|&gbps| gbps > 0.0);
            for (position, entry) in properties.items("path-route-objects", MAX_CELLS)?.enumerate() {
                response.add(position, &entry.object()?.need("path-route-object")?.object()?)?;
            }
        }
        Ok(response)
    }

    fn add(&mut self, position: usize, entry: &Object<'a>) -> Result<()> {
        if let Some(element) = entry.find(&["num-unnum-hop", "node-id"]) {
            self.route.entry(element.spelling()).or_insert(position);
        }
        if let Some(mode) = entry.find(&["transponder", "transponder-mode"]).and_then(|mode| mode.text().ok())
        {
            self.mode = Some(mode.into_owned());
        }
        // Every element repeats the same slots.
        if self.slots.is_empty() {
            for label in entry.items("label-hop", MAX_CELLS)? {
                let label = label.object()?;
                self.slots.push([loose_number(label.need("N")?)?, loose_number(label.need("M")?)?]);
            }
        }
        Ok(())
    }

    fn verdict(&self, pins: &PinnedPath) -> Verdict {
        let outcome = match &self.blocked_by {
            Some(reason) if self.route.is_empty() || self.follows(pins) => {
                Outcome::Infeasible(reason.clone())
            }
            _ if !self.follows(pins) => Outcome::OtherRoute,
            _ if !self.slots.contains(&[pins.slot.n.into(), pins.slot.m.into()]) => Outcome::OtherSlot,
            _ => Outcome::Feasible,
        };
        Verdict { outcome, gsnr_db: self.gsnr_db, mode: self.mode.clone() }
    }

    /// Whether the route passes the request's transceivers and waypoints in their order.
    fn follows(&self, pins: &PinnedPath) -> bool {
        let [source, destination] = pins.transceivers.each_ref().map(std::slice::from_ref);
        let waypoints =
            [source].into_iter().chain(pins.waypoints.iter().map(Vec::as_slice)).chain([destination]);
        let position = |names: &[String]| names.iter().find_map(|name| self.route.get(name.as_str()));
        waypoints.map(position).collect::<Option<Vec<_>>>().is_some_and(|positions| positions.is_sorted())
    }
}

/// The least value of a metric, either way.
fn lowest(properties: &Object<'_>, kind: &str) -> Result<Option<f64>> {
    let mut values = Vec::new();
    for metric in
        properties.items("path-metric", MAX_CELLS)?.chain(properties.items("z-a-path-metric", MAX_CELLS)?)
    {
        let metric = metric.object()?;
        if metric.need("metric-type")?.spelling().ends_with(kind) {
            values.extend(loose_number(metric.need("accumulative-value")?).ok());
        }
    }
    Ok(values.into_iter().reduce(f64::min))
}
