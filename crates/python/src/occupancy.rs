//! Channels as NumPy arrays.

use lightpath::wavelength::Occupancy;
use lightpath::{Channel, FibreId, Wavelength};
use numpy::ndarray::Array2;
use numpy::{Element, PyArray2};
use pyo3::prelude::*;

use crate::error::{CallError, Result};
use crate::names;
use crate::records::{Namer, Tuple};

/// A copy, so that Python may keep it.
#[pyclass(name = "Occupancy", module = "lightpath._core", frozen)]
#[derive(Debug)]
pub(crate) struct PyOccupancy(pub(crate) Occupancy);

type Matrix<'py, T> = PyResult<Bound<'py, PyArray2<T>>>;

#[pymethods]
impl PyOccupancy {
    fn fibres<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        Namer { py, network: self.0.network() }.fibres()
    }

    fn free<'py>(&self, py: Python<'py>) -> Matrix<'py, bool> {
        let mut flags = vec![0; self.0.network().fibre_count() * self.width()];
        write_free(&self.0, &mut flags);
        booleans(py, flags, self.width())
    }

    fn lit<'py>(&self, py: Python<'py>) -> Matrix<'py, bool> {
        self.rows(py, (0..self.0.network().fibre_count()).map(FibreId::new), Occupancy::is_lit)
    }

    fn free_along<'py>(
        &self,
        py: Python<'py>,
        source: &str,
        links: Vec<String>,
    ) -> Result<Bound<'py, PyArray2<bool>>> {
        let network = self.0.network();
        let route = names::route(network, names::node(network, source)?, &links)?;
        Ok(self.rows(py, route.fibres().iter().copied(), Occupancy::is_free)?)
    }
}

impl PyOccupancy {
    fn width(&self) -> usize {
        self.0.network().wavelength_limit()
    }

    fn rows<'py>(
        &self,
        py: Python<'py>,
        fibres: impl Iterator<Item = FibreId>,
        holds: impl Fn(&Occupancy, Channel) -> bool,
    ) -> Matrix<'py, bool> {
        let channels =
            fibres.flat_map(|fibre| (0..self.width()).map(move |w| Channel::new(fibre, Wavelength::new(w))));
        matrix(py, channels.map(|channel| holds(&self.0, channel)).collect(), self.width())
    }
}

/// Values that lie row after row.
pub(crate) fn matrix<T: Element>(py: Python<'_>, values: Vec<T>, columns: usize) -> Matrix<'_, T> {
    let array = Array2::from_shape_vec((values.len() / columns.max(1), columns), values);
    Ok(PyArray2::from_owned_array(py, array.map_err(CallError::from)?))
}

pub(crate) fn booleans(py: Python<'_>, flags: Vec<i8>, columns: usize) -> Matrix<'_, bool> {
    matrix(py, flags.into_iter().map(|flag| flag != 0).collect(), columns)
}

/// Writes a flag for each free channel, fibre after fibre.
pub(crate) fn write_free(occupancy: &Occupancy, flags: &mut [i8]) {
    for (fibre, row) in flags.chunks_exact_mut(occupancy.network().wavelength_limit()).enumerate() {
        for (chunk, flags) in occupancy.chunks().zip(row.chunks_mut(64)) {
            write_bits(&[occupancy.free_everywhere(chunk)[fibre]], flags);
        }
    }
}

/// Writes a flag for each bit, as far as there are flags. A table gives eight at a time.
#[inline]
pub(crate) fn write_bits(words: &[u64], flags: &mut [i8]) {
    static FLAGS_OF_BYTE: [[i8; 8]; 256] = {
        let (mut table, mut cell) = ([[0; 8]; 256], 0);
        while cell < 256 * 8 {
            table[cell / 8][cell % 8] = ((cell / 8) >> (cell % 8) & 1) as i8;
            cell += 1;
        }
        table
    };
    let eight = |byte: usize| FLAGS_OF_BYTE[usize::from((words[byte / 8] >> (8 * (byte % 8))) as u8)];
    let (whole, rest) = flags.as_chunks_mut::<8>();
    for (byte, flags) in whole.iter_mut().enumerate() {
        *flags = eight(byte);
    }
    if !rest.is_empty() {
        rest.iter_mut().zip(eight(whole.len())).for_each(|(flag, value)| *flag = value);
    }
}
