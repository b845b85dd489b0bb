//! The instance that a command works on.

use std::path::PathBuf;

use lightpath::io::{ReadOptions, read_instance};
use lightpath::{Instance, samples};

use crate::exit::Failure;
use crate::output;

#[derive(Debug, clap::Args)]
pub(crate) struct InputArgs {
    /// A network file, or the built-in sample `nsfnet`
    input: PathBuf,
    /// Wavelengths per fibre, in place of the file's
    #[arg(long, value_name = "N")]
    wavelengths: Option<usize>,
}

impl InputArgs {
    pub(crate) fn load(&self) -> Result<Instance, Failure> {
        let sample = self.input.to_str().filter(|_| !self.input.is_file()).and_then(samples::by_name);
        let instance = match sample {
            Some(instance) => instance,
            None => {
                let loaded = read_instance(&self.input, &ReadOptions::default())?;
                loaded.warnings().iter().for_each(|warning| output::note(format!("warning: {warning}")));
                loaded.into_instance()
            }
        };
        match self.wavelengths {
            Some(count) => Ok(instance.with_network(instance.network().with_wavelengths(count)?)?),
            None => Ok(instance),
        }
    }
}
