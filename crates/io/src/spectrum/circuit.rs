//! The column that has the spectrum of circuits.

use lightpath_model::Tuning;

use super::axis::SlotAxis;
use super::column::{SpectrumColumn, SpectrumContext};
use super::numbering::ChannelNumbers;
use crate::Setting;
use crate::error::Result;
use crate::place::Spot;

/// A circuit past the last wavelength is a fault for the audit to list, unless another numbering would explain it.
pub(crate) struct CircuitSpectrum {
    within_the_band: SpectrumColumn,
    endless: SpectrumColumn,
}

impl CircuitSpectrum {
    /// As [`SpectrumColumn::new`].
    pub(crate) fn new<'c>(
        name: &str,
        cells: impl Iterator<Item = &'c str> + Clone,
        context: SpectrumContext,
        spot: Spot<'_>,
    ) -> Result<Self> {
        let axis = SlotAxis { wavelengths: None, ..context.axis };
        let endless =
            SpectrumContext { axis, numbers: context.numbers.or(Some(ChannelNumbers::FromZero)), ..context };
        Ok(Self {
            within_the_band: SpectrumColumn::new(name, cells.clone(), context, spot)?,
            endless: SpectrumColumn::new(name, cells, endless, spot)?,
        })
    }

    /// As [`SpectrumColumn::block`].
    pub(crate) fn block(&self, cell: &str, width: Option<usize>, spot: Spot<'_>) -> Result<Option<Tuning>> {
        self.within_the_band.block(cell, width, spot).or_else(|error| match error.setting() {
            Some(Setting::Wavelengths) => self.endless.block(cell, width, spot).map_err(|_| error),
            _ => Err(error),
        })
    }
}
