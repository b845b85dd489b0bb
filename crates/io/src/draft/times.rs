/// The mean times to failure and to repair of a link, a node or a risk, as far as a file gives them.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Times {
    pub(crate) mttf_hours: Option<f64>,
    pub(crate) mttr_hours: Option<f64>,
}
