//! Python functions as wavelength policies and provisioners.
//!
//! A function gets a copy of what it may look at, and only proposes. So it can keep its argument, and no answer
//! of it can damage a plan or a live network.

use std::sync::{Arc, Mutex, PoisonError};

use lightpath::online::{Admission, Choices, ProvisionError, Request, StatefulProvisioner};
use lightpath::protection::Placement;
use lightpath::wavelength::{Fit, Occupancy, WavelengthPolicy};
use lightpath::{Extension, Protection, Random, Route, Wavelength, WavelengthMask};
use numpy::{PyArray1, PyArray2};
use pyo3::prelude::*;

use crate::error::{BindingError, CallError, Result};
use crate::job::Caller;
use crate::keywords::Keywords;
use crate::names;
use crate::occupancy::{PyOccupancy, booleans, write_bits};
use crate::records::{Namer, Record, Tuple, table};

/// A strategy as the package hands it over: with a `name`, and with an answer of the right type.
#[derive(Clone)]
pub(crate) struct Function {
    callable: Arc<Py<PyAny>>,
    name: String,
    /// Without one it is used on the caller's own thread.
    caller: Option<Caller>,
    /// A policy cannot return an error, so its first waits here.
    first_error: Arc<Mutex<Option<CallError>>>,
}

impl Function {
    pub(crate) fn of(keywords: &Keywords<'_>, keyword: &str, caller: Option<Caller>) -> Result<Option<Self>> {
        let Some(callable) = keywords.object(keyword)?.filter(|value| value.is_callable()) else {
            return Ok(None);
        };
        let name = callable.getattr("name")?.extract()?;
        Ok(Some(Self { callable: Arc::new(callable.unbind()), name, caller, first_error: Arc::default() }))
    }

    fn call<V, T>(&self, view: V) -> Result<T>
    where
        V: for<'py> IntoPyObject<'py> + Send + 'static,
        T: for<'py> FromPyObjectOwned<'py> + Send + 'static,
    {
        let callable = Arc::clone(&self.callable);
        let callback =
            move |py: Python<'_>| callable.bind(py).call1((view,))?.extract::<T>().map_err(Into::into);
        match &self.caller {
            Some(caller) => caller.run(callback),
            None => Ok(Python::attach(callback)?),
        }
    }

    fn wrong(&self, what: &str) -> CallError {
        BindingError::Strategy(format!("`{}` {what}", self.name)).into()
    }

    fn choose_wavelength(&self, fit: &Fit, occupancy: &Occupancy, random: &mut Random) -> Result<Wavelength> {
        let view = PyFit { fit: fit.clone(), occupancy: occupancy.clone(), random: random.unit() };
        let answer: i64 = self.call(view)?;
        let candidate = fit.candidates().iter().find(|wavelength| wavelength.index() as i64 == answer);
        candidate
            .ok_or_else(|| self.wrong(&format!("chose wavelength {answer}, which is none of the candidates")))
    }
}

/// The outcome of a call that may have used a policy in Python, or what the policy did wrong.
pub(crate) fn or_error_of<T>(
    policy: Option<&Function>,
    outcome: std::result::Result<T, impl Into<CallError>>,
) -> Result<T> {
    let first_error =
        policy.and_then(|policy| policy.first_error.lock().unwrap_or_else(PoisonError::into_inner).take());
    first_error.map_or(outcome.map_err(Into::into), Err)
}

impl WavelengthPolicy for Function {
    fn name(&self) -> &str {
        &self.name
    }

    fn choose(&self, fit: &Fit, occupancy: &Occupancy, random: &mut Random) -> Option<Wavelength> {
        let first_error = || self.first_error.lock().unwrap_or_else(PoisonError::into_inner);
        if fit.candidates().is_empty() || first_error().is_some() {
            return None;
        }
        self.choose_wavelength(fit, occupancy, random).map_err(|error| *first_error() = Some(error)).ok()
    }
}

#[pyclass(name = "Fit", module = "lightpath._core", frozen)]
#[derive(Debug)]
pub(crate) struct PyFit {
    fit: Fit,
    occupancy: Occupancy,
    #[pyo3(get)]
    random: f64,
}

#[pymethods]
impl PyFit {
    fn candidates<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        PyArray1::from_iter(py, self.fit.candidates().iter().map(|wavelength| wavelength.index() as i64))
    }

    fn new_costs<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        let cost =
            |wavelength| self.fit.new_weight(wavelength) as f64 * self.occupancy.network().weight_unit();
        PyArray1::from_iter(py, self.fit.candidates().iter().map(cost))
    }

    fn slots(&self) -> usize {
        self.fit.slots()
    }

    fn route<'py>(&self, py: Python<'py>) -> PyResult<Record<'py>> {
        Namer { py, network: self.occupancy.network() }.route(self.fit.route())
    }

    fn occupancy(&self) -> PyOccupancy {
        PyOccupancy(self.occupancy.clone())
    }
}

#[derive(Clone)]
pub(crate) struct FunctionProvisioner {
    pub(crate) function: Function,
    pub(crate) choices: Choices,
}

/// The route of an answer.
#[derive(FromPyObject)]
enum ChosenRoute {
    Position(usize),
    Links(Vec<String>),
}

impl FunctionProvisioner {
    fn ask(&mut self, admission: &mut Admission<'_>) -> Result<Option<Placement>> {
        self.choices.measure(admission)?;
        let view = PyAdmission::new(admission, &self.choices);
        let answer: Option<(ChosenRoute, Option<usize>)> = self.function.call(view)?;
        let Some((chosen, first)) = answer else { return Ok(None) };
        if let Some(first) = first.filter(|&first| first >= admission.network().wavelength_limit()) {
            return Err(self
                .function
                .wrong(&format!("chose wavelength {first}, which the fibres do not have")));
        }
        let (from, first) = (admission.request().from(), first.map(Wavelength::new));
        let route = match chosen {
            ChosenRoute::Position(position) => return self.on_listed_route(admission, position, first),
            ChosenRoute::Links(links) => names::route(admission.network(), from, &links).ok(),
        };
        if let Some(position) = self.choices.iter().position(|choice| Some(choice.route) == route.as_ref()) {
            return self.on_listed_route(admission, position, first);
        }
        let route = route.filter(|route| admission.query().check_route(route).is_ok());
        let route = route.ok_or_else(|| self.function.wrong("chose a route that the request cannot take"))?;
        Ok(admission.complete(&route).map(|placement| moved(placement, first)))
    }

    fn on_listed_route(
        &self,
        admission: &Admission<'_>,
        position: usize,
        first: Option<Wavelength>,
    ) -> Result<Option<Placement>> {
        let Some(choice) = self.choices.iter().nth(position) else {
            return Err(self
                .function
                .wrong(&format!("chose route {position} of {}", self.choices.iter().len())));
        };
        let Some(first) = first.or(choice.starts.first()) else { return Ok(None) };
        let no_room = || {
            self.function.wrong(&format!("chose wavelength {first} on route {position}, which has no room"))
        };
        self.choices.placement(admission, position, first).map(Some).ok_or_else(no_room)
    }
}

/// The placement with its working path on another wavelength, which the live network then checks.
fn moved(placement: Placement, first: Option<Wavelength>) -> Placement {
    let Some(first) = first else { return placement };
    let mut working = placement.working().clone();
    working.set_wavelength(first);
    match placement.backup() {
        Some(backup) => Placement::new(working).with_backup(backup.clone(), placement.protected()),
        None => Placement::new(working),
    }
}

impl StatefulProvisioner for FunctionProvisioner {
    fn name(&self) -> &str {
        &self.function.name
    }

    fn honours(&self, extension: Extension) -> bool {
        use Extension::*;
        matches!(extension, FlexibleGrid | Reach | Classes | Regenerators)
    }

    fn propose(
        &mut self,
        admission: &mut Admission<'_>,
    ) -> std::result::Result<Option<Placement>, ProvisionError> {
        self.ask(admission)
            .map_err(|error| ProvisionError::strategy(&self.function.name, error.into_source()))
    }
}

#[pyclass(name = "Admission", module = "lightpath._core", frozen)]
#[derive(Debug)]
pub(crate) struct PyAdmission {
    request: Request,
    protection: Protection,
    /// Each with its width, and its starts.
    routes: Vec<(Route, usize, WavelengthMask)>,
    occupancy: Occupancy,
    #[pyo3(get)]
    random: f64,
}

impl PyAdmission {
    pub(crate) fn new(admission: &mut Admission<'_>, choices: &Choices) -> Self {
        let routes = choices
            .iter()
            .map(|choice| (choice.route.clone(), choice.slots.unwrap_or(0), choice.starts.clone()));
        Self {
            request: admission.request().clone(),
            protection: admission.protection(),
            routes: routes.collect(),
            occupancy: admission.ledger().occupancy().clone(),
            random: admission.random().unit(),
        }
    }
}

#[pymethods]
impl PyAdmission {
    fn request<'py>(&self, py: Python<'py>) -> PyResult<Record<'py>> {
        Namer { py, network: self.occupancy.network() }.request(&self.request, self.protection)
    }

    fn routes<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let namer = Namer { py, network: self.occupancy.network() };
        table(py, self.routes.iter().map(|(route, ..)| namer.route(route)))
    }

    fn slots<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        PyArray1::from_iter(py, self.routes.iter().map(|&(_, slots, _)| slots as i64))
    }

    fn mask<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<bool>>> {
        let width = self.occupancy.network().wavelength_limit();
        let mut flags = vec![0; self.routes.len() * width];
        for ((.., starts), row) in self.routes.iter().zip(flags.chunks_exact_mut(width)) {
            write_bits(starts.words(), row);
        }
        booleans(py, flags, width)
    }

    fn occupancy(&self) -> PyOccupancy {
        PyOccupancy(self.occupancy.clone())
    }
}
