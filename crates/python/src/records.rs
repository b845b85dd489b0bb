//! The dataclasses of `lightpath.records`, made from the library's values.

use lightpath::online::Request;
use lightpath::{
    Backup, FailureId, FibreId, Figures, Lightpath, LinkId, Network, NodeId, Protection, Route, Segment,
};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyTuple};

pub(crate) type Record<'py> = Bound<'py, PyAny>;
pub(crate) type Tuple<'py> = PyResult<Bound<'py, PyTuple>>;

/// Makes a record from its class and its fields.
macro_rules! record {
    ($py:expr, $class:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(pyo3::intern!($py, stringify!($field)), $value)?;)*
        $crate::records::construct(stringify!($class), &fields)
    }};
}
pub(crate) use record;

pub(crate) fn construct<'py>(class: &str, fields: &Bound<'py, PyDict>) -> PyResult<Record<'py>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let py = fields.py();
    let module = MODULE.get_or_try_init(py, || py.import("lightpath.records").map(Bound::unbind))?;
    module.bind(py).getattr(class)?.call((), Some(fields))
}

/// Records are frozen, so their lists are tuples.
pub(crate) fn tuple<'py, T: IntoPyObject<'py>>(
    py: Python<'py>,
    items: impl IntoIterator<Item = T>,
) -> Tuple<'py> {
    PyTuple::new(py, Vec::from_iter(items))
}

pub(crate) fn table<'py>(
    py: Python<'py>,
    rows: impl IntoIterator<Item = PyResult<Record<'py>>>,
) -> Tuple<'py> {
    PyTuple::new(py, rows.into_iter().collect::<PyResult<Vec<_>>>()?)
}

pub(crate) fn figures<'py>(py: Python<'py>, figures: &Figures) -> PyResult<Record<'py>> {
    record!(
        py,
        Figures {
            served: figures.served,
            blocked: figures.blocked,
            exposed: figures.exposed,
            cost: figures.cost,
            wavelengths: figures.wavelengths,
            wavelength_links: figures.wavelength_links,
            working_wavelength_links: figures.working_wavelength_links,
            spare_wavelength_links: figures.spare_wavelength_links,
            regenerators: figures.regenerators,
            spare_regenerators: figures.spare_regenerators,
        }
    )
}

/// Names the parts of one network.
#[derive(Clone, Copy)]
pub(crate) struct Namer<'a, 'py> {
    pub(crate) py: Python<'py>,
    pub(crate) network: &'a Network,
}

impl<'py> Namer<'_, 'py> {
    pub(crate) fn nodes(self, nodes: impl IntoIterator<Item = NodeId>) -> Tuple<'py> {
        tuple(self.py, nodes.into_iter().map(|node| self.network.node_name(node)))
    }

    pub(crate) fn links(self, links: impl IntoIterator<Item = LinkId>) -> Tuple<'py> {
        tuple(self.py, links.into_iter().map(|link| self.network.link_name(link)))
    }

    pub(crate) fn failures(self, failures: &[FailureId]) -> Tuple<'py> {
        tuple(self.py, failures.iter().map(|&failure| self.network.failure_name(failure)))
    }

    pub(crate) fn fibres(self) -> Tuple<'py> {
        let fibre = |fibre: FibreId| {
            let [source, target] = self.network.fibre_ends(fibre).unwrap_or_default();
            record!(
                self.py,
                Fibre {
                    link: self.network.link_name(fibre.link()),
                    source: self.network.node_name(source),
                    target: self.network.node_name(target),
                }
            )
        };
        table(self.py, (0..self.network.fibre_count()).map(FibreId::new).map(fibre))
    }

    pub(crate) fn request(self, request: &Request, protection: Protection) -> PyResult<Record<'py>> {
        record!(
            self.py,
            Request {
                source: self.network.node_name(request.from()),
                target: self.network.node_name(request.to()),
                protection: protection.name(),
                rate: request.rate(),
                gbps: request.signal().gbps(),
                slots: request.signal().slots(),
                reach_km: request.signal().reach_km(),
                mcfp: request.mcfp(),
            }
        )
    }

    pub(crate) fn route(self, route: &Route) -> PyResult<Record<'py>> {
        record!(
            self.py,
            Route {
                nodes: self.nodes(route.nodes(self.network))?,
                links: self.links(route.links())?,
                cost: route.cost(self.network),
                length_km: route.length_km(self.network),
            }
        )
    }

    pub(crate) fn lightpath(self, path: &Lightpath, only_for: Option<&[FailureId]>) -> PyResult<Record<'py>> {
        let route = path.route();
        record!(
            self.py,
            Lightpath {
                nodes: self.nodes(route.nodes(self.network))?,
                links: self.links(route.links())?,
                cost: route.cost(self.network),
                length_km: route.length_km(self.network),
                segments: table(self.py, path.segments().map(|segment| self.segment(segment)))?,
                only_for: only_for.map(|failures| self.failures(failures)).transpose()?,
            }
        )
    }

    pub(crate) fn backups(self, backups: &[Backup]) -> Tuple<'py> {
        table(self.py, backups.iter().map(|backup| self.lightpath(backup.lightpath(), backup.only_for())))
    }

    fn segment(self, segment: Segment<'_>) -> PyResult<Record<'py>> {
        let (route, tuning) = (Route::from_iter(segment.fibres().iter().copied()), segment.tuning());
        record!(
            self.py,
            Segment {
                nodes: self.nodes(route.nodes(self.network))?,
                links: self.links(segment.links())?,
                length_km: segment.length_km(self.network),
                wavelength: tuning.wavelength().index(),
                slots: tuning.slots(),
                mode: tuning.mode().map(|mode| self.network.mode_name(mode)),
                centre_thz: self.network.grid().map(|grid| grid.centre_thz(tuning)),
            }
        )
    }
}
