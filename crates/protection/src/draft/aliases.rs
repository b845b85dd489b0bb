//! The names of a draft's methods that go with [`Slot`].

use lightpath_model::{Channel, Wavelength};

use super::index::Slot;
use super::state::Draft;

impl Draft<'_> {
    /// Another name for [`connections`](Self::connections).
    pub fn slots(&self) -> impl ExactSizeIterator<Item = Slot> + use<> {
        self.connections()
    }

    /// Another name for [`connections_on_wavelength`](Self::connections_on_wavelength).
    pub fn slots_on_wavelength(&self, wavelength: Wavelength) -> impl Iterator<Item = Slot> {
        self.connections_on_wavelength(wavelength)
    }

    /// Another name for [`connections_on_channel`](Self::connections_on_channel).
    pub fn slots_on_channel(&self, channel: Channel) -> impl Iterator<Item = Slot> {
        self.connections_on_channel(channel)
    }
}
