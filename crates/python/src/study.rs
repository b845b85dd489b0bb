//! The result of a simulation.

use std::collections::BTreeMap;

use lightpath::sim::{self, Cause, Study};
use pyo3::prelude::*;

use crate::error::Result;
use crate::records::{Tuple, record, table};

#[pyclass(name = "Study", module = "lightpath._core", frozen, eq, from_py_object)]
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PyStudy(pub(crate) Study);

#[pymethods]
impl PyStudy {
    #[new]
    fn new(json: &str) -> Result<Self> {
        Ok(Self(Study::from_json(json)?))
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.to_json(),)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn to_csv(&self) -> String {
        self.0.to_csv()
    }

    fn to_table(&self) -> String {
        self.0.to_string()
    }

    fn label(&self) -> &str {
        self.0.label()
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    fn merge(&self, other: &Self) -> Result<Self> {
        Ok(Self(self.0.merge(&other.0)?))
    }

    fn points<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.0.points().iter().map(|point| {
            let causes = Cause::ALL.iter().map(|&cause| (cause.name(), point.blocked_by(cause)));
            record!(
                py,
                Point {
                    label: self.0.label(),
                    load: point.load(),
                    requests: point.requests(),
                    blocked: point.blocked(),
                    blocking: point.blocking(),
                    blocking_interval: <(f64, f64)>::from(point.blocking_interval()),
                    bandwidth_blocking: point.bandwidth_blocking(),
                    bandwidth_blocking_interval: <(f64, f64)>::from(point.bandwidth_blocking_interval()),
                    blocked_by_cause: BTreeMap::from_iter(causes.filter(|&(_, count)| count > 0)),
                    working_hops: point.working_hops(),
                    backup_hops: point.backup_hops(),
                    shared_hops: point.shared_hops(),
                    backup_share: point.backup_share(),
                    excess_reliability: point.excess_reliability(),
                    spectrum_use: point.spectrum_use(),
                    fragmentation: point.fragmentation(),
                    mode_shares: BTreeMap::from_iter(point.mode_shares()),
                    working_regenerators: point.working_regenerators(),
                    replanned: point.replanned(),
                    replications: point.replications(),
                    seconds_per_request: point.seconds_per_request(),
                }
            )
        });
        table(py, rows)
    }
}

#[pyfunction]
pub(crate) fn chart(studies: Vec<PyStudy>) -> String {
    sim::chart(studies.iter().map(|study| &study.0))
}
