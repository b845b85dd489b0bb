use lightpath_model::limits::MAX_MAGNITUDE;

/// The mean times to failure and to repair of a link, a node or a risk, as far as a file gives them.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Times {
    pub(crate) mttf_hours: Option<f64>,
    pub(crate) mttr_hours: Option<f64>,
}

impl Times {
    /// Other programs write 0, -1 or the largest number that there is for a time that they do not know.
    pub(crate) fn known(mttf_hours: Option<f64>, mttr_hours: Option<f64>) -> Self {
        let is_time = |hours: &f64| *hours > 0.0 && *hours <= MAX_MAGNITUDE;
        Self { mttf_hours: mttf_hours.filter(is_time), mttr_hours: mttr_hours.filter(is_time) }
    }

    /// Of one thing that is described twice.
    pub(crate) fn worse(self, other: Self) -> Self {
        Self {
            mttf_hours: self.mttf_hours.into_iter().chain(other.mttf_hours).reduce(f64::min),
            mttr_hours: self.mttr_hours.into_iter().chain(other.mttr_hours).reduce(f64::max),
        }
    }

    /// Of a thing that fails when either of two parts does. Their rates of failure add up, and each repair time
    /// counts by its share of the failures.
    pub(crate) fn in_series(self, other: Self) -> Self {
        let longer_repair = self.worse(other).mttr_hours;
        let Some((own, others)) = self.mttf_hours.zip(other.mttf_hours) else {
            return Self { mttf_hours: None, mttr_hours: longer_repair };
        };
        let own_share = others / (own + others);
        let mean = |(own, others): (f64, f64)| others + (own - others) * own_share;
        Self {
            mttf_hours: Some(own * own_share),
            mttr_hours: self.mttr_hours.zip(other.mttr_hours).map(mean).or(longer_repair),
        }
    }
}
