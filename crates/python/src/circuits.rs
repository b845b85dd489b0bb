//! Circuits in service: reading them, and their audit.

use std::sync::Arc;

use lightpath::Audit;
use lightpath::front_end::audit_in_service;
use lightpath::io::{InService, parse_circuits, read_circuits};
use pyo3::prelude::*;

use crate::error::{CallError, Result};
use crate::hint::with_keyword;
use crate::instance::PyInstance;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::plan::PyPlan;
use crate::reading::{File, read_options};
use crate::records::{Record, Tuple, record, table, tuple};

/// The circuits of a file, and the instance that has their demands, with the warnings about both.
pub(crate) fn read(
    input: &PyInstance,
    file: File,
    keywords: &Keywords<'_>,
) -> Result<(PyInstance, InService)> {
    let (loaded, options) = (input.loaded(), read_options(keywords)?);
    let known = loaded.warnings().len();
    let loaded = Job::default().run(keywords.py(), move || match file {
        File::Content(bytes) => Ok(parse_circuits(&bytes, &loaded, &options)?),
        File::Path(path) => Ok(read_circuits(path, &loaded, &options)?),
    })?;
    let mut input = input.with(loaded.instance().clone());
    input
        .warnings
        .extend(loaded.warnings()[known..].iter().map(|warning| with_keyword(warning, warning.setting())));
    Ok((input, loaded.in_service().cloned().ok_or_else(|| CallError::input("no circuits were read"))?))
}

#[pyclass(name = "Audit", module = "lightpath._core", frozen)]
pub(crate) struct PyAudit {
    /// The circuits as they are, which the analyses take in place of a plan.
    #[pyo3(get)]
    state: PyPlan,
    audit: Arc<Audit>,
}

#[pyfunction]
pub(crate) fn audit(input: PyInstance, file: File, keywords: Keywords<'_>) -> Result<PyAudit> {
    let ((mut input, in_service), protection) =
        (read(&input, file, &keywords)?, keywords.parse("protection")?);
    Job::default().run(keywords.py(), move || {
        let (audit, assumptions) = audit_in_service(&input.instance, &in_service, protection);
        input.assumptions.extend(assumptions.into_iter().map(|(text, _)| text));
        let audit = Arc::new(audit);
        Ok(PyAudit { state: PyPlan::audited(input, Arc::clone(&audit)), audit })
    })
}

#[pymethods]
impl PyAudit {
    fn is_clean(&self) -> bool {
        self.audit.is_clean()
    }

    fn connections<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let (audit, namer) = (&self.audit, self.state.input.namer(py));
        let rows = audit.connections().iter().enumerate().map(|(connection, found)| {
            let demand = audit.plan().connections()[connection].demand();
            record!(
                py,
                CircuitAudit {
                    connection: connection,
                    demand: audit.demand_name(connection),
                    protection: audit.plan().protection_of(audit.instance(), demand).name(),
                    gbps: found.gbps,
                    dropped_by: namer.failures(&found.dropped_by)?,
                    contested_in: namer.failures(&found.contested_in)?,
                }
            )
        });
        table(py, rows)
    }

    fn worst_failures<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.audit.worst_failures().into_iter().map(|found| {
            record!(
                py,
                FailureAudit {
                    failure: self.state.input.network().failure_name(found.failure),
                    dropped: tuple(py, found.dropped)?,
                    dropped_gbps: found.dropped_gbps,
                    contested: tuple(py, found.contested)?,
                    unprotected: found.unprotected,
                }
            )
        });
        table(py, rows)
    }

    fn clashes<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.audit.clashes().iter().map(|clash| -> PyResult<Record<'py>> {
            record!(
                py,
                Clash {
                    connections: tuple(py, clash.paths.map(|path| path.connection))?,
                    demands: tuple(py, clash.paths.map(|path| self.audit.demand_name(path.connection)))?,
                    backups: tuple(py, clash.paths.map(|path| path.backup))?,
                    link: self.state.input.network().link_name(clash.channel.fibre().link()),
                    wavelength: clash.channel.wavelength().index(),
                }
            )
        });
        table(py, rows)
    }

    fn faults<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.audit.faults().iter().map(|fault| {
            record!(
                py,
                Fault {
                    kind: fault.kind(),
                    connection: fault.path().map(|path| path.connection),
                    demand: self.audit.demand_name_of(fault),
                    detail: fault.describe(self.audit.instance()),
                }
            )
        });
        table(py, rows)
    }
}
