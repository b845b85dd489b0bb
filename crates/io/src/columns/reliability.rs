//! The rules for headings of how often a thing fails, and for how long.

use super::heading::Heading;
use super::meaning::Meaning;
use super::role::{ColumnRole, Subject};
use super::vocabulary::Sense;
use crate::units::{hours_per, km_per};

const REPAIR: [&str; 10] = [
    "repair",
    "restore",
    "reparatur",
    "entstor",
    "instandsetz",
    "reparation",
    "retablissement",
    "reparacion",
    "riparazione",
    "修复",
];
const TIME: [&str; 9] = ["time", "duration", "zeit", "dauer", "temps", "duree", "delai", "tempo", "时间"];
const AVAILABILITY: [&str; 9] = [
    "availability",
    "uptime",
    "verfugbarkeit",
    "verfuegbarkeit",
    "disponibilit",
    "disponibilidad",
    "beschikbaarheid",
    "可用率",
    "可用性",
];
const UNAVAILABILITY: [&str; 4] = ["unavailab", "nichtverf", "unverf", "indisponib"];
const FAILURES: [&str; 24] = [
    "cuts",
    "cut",
    "failures",
    "failure",
    "faults",
    "fault",
    "breaks",
    "outages",
    "outage",
    "incidents",
    "ausfalle",
    "ausfaelle",
    "ausfallrate",
    "storungen",
    "stoerungen",
    "coupures",
    "pannes",
    "cortes",
    "fallos",
    "averias",
    "guasti",
    "tagli",
    "falhas",
    "storingen",
];
/// A FIT is one failure in so many hours.
const FIT_HOURS: f64 = 1e9;

/// What a number of failures is counted over.
#[derive(Clone, Copy)]
pub(crate) struct Exposure {
    pub(crate) hours: Option<f64>,
    pub(crate) km: Option<f64>,
}

/// How a column gives an availability.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Uptime {
    ShareUp,
    ShareDown,
    /// The time that a thing is down, of which 1 is this share of all time.
    TimeDown(f64),
}

impl Heading {
    pub(super) fn as_reliability(&self, subject: Subject) -> Option<Meaning> {
        let (role, is_clear) = self.role_of_reliability()?;
        // Beside a link, "Duct MTTF" is not the link's own. A cable that is cut is the link.
        let is_of_a_risk = subject != Subject::Risk && self.risk_word().is_some_and(|word| word != "cable");
        Some(match role {
            _ if is_of_a_risk => Meaning::Doubtful("how risks fail, which is read from a list of risks", &[]),
            _ if is_clear => Meaning::Worded(role),
            ColumnRole::Mttr => {
                Meaning::Doubtful("the time of a repair, in a unit that is not known", &[ColumnRole::Mttr])
            }
            ColumnRole::Availability => {
                Meaning::Doubtful("an availability, in a unit that is not known", &[])
            }
            _ => Meaning::Doubtful(
                "how often each fails, in a unit that is not known",
                &[ColumnRole::Mttf, ColumnRole::FailureRate],
            ),
        })
    }

    /// Its role, and whether its unit is clear.
    fn role_of_reliability(&self) -> Option<(ColumnRole, bool)> {
        let is_other = [
            "cost",
            "price",
            "date",
            "last",
            "weight",
            "probability",
            "prob",
            "id",
            "group",
            "zone",
            "domain",
        ];
        if self.has_any_word(&is_other) || self.has(Sense::Remark) {
            return None;
        }
        let has_time_unit = self.unit(ColumnRole::Mttr).is_some();
        let is_clear_time = !self.is_length() && (has_time_unit || !self.has_unknown_time_unit());
        let is_mttf = self.has_any_word(&["mttf", "mtbf"])
            || self.mentions(&["timetofail", "timebetweenfail", "timebetweencut", "timetocut"]);
        if self.has_any_word(&["fit", "fits"]) && !self.has_any_word(&["for", "best", "out"]) {
            Some((ColumnRole::FailureRate, true))
        } else if self.has_any_word(&["mttr", "ttr", "mdt"])
            || (self.mentions(&REPAIR) && (has_time_unit || self.mentions(&TIME)))
        {
            Some((ColumnRole::Mttr, is_clear_time))
        } else if is_mttf {
            Some((ColumnRole::Mttf, is_clear_time))
        } else if self.mentions(&AVAILABILITY) || self.has_word("avail") && self.words.len() == 1 {
            Some((ColumnRole::Availability, !self.is_length() && self.uptime().is_some()))
        } else if self.is_downtime() {
            Some((ColumnRole::Availability, matches!(self.uptime(), Some(Uptime::TimeDown(_)))))
        } else if self.has_any_word(&FAILURES) && !self.mentions(&TIME) {
            let is_rate =
                self.has_any_word(&["rate", "frequency", "ausfallrate"]) || self.exposure().km.is_some();
            (is_rate || self.exposure().hours.is_some())
                .then(|| (ColumnRole::FailureRate, self.exposure().hours.is_some()))
        } else {
            None
        }
    }

    /// "Outage hours per year" is a time, where "Outages per year" counts them.
    fn is_downtime(&self) -> bool {
        self.mentions(&["downtime", "ausfallzeit"])
            || (self.has_any_word(&FAILURES) && self.amounts(hours_per).count() > 1)
    }

    fn has_unknown_time_unit(&self) -> bool {
        self.words.iter().any(|word| {
            word.is_bracketed && !["hh", "mm", "ss", "mttr", "mttf", "mtbf"].contains(&&*word.text)
        })
    }

    /// One year and 1,000 km for "Cuts per 1000 km per year".
    pub(crate) fn exposure(&self) -> Exposure {
        let is_yearly =
            self.has_any_word(&["annual", "annually", "yearly", "jahrlich", "annuel", "anual", "a", "pa"]);
        let hours = match self.has_any_word(&["fit", "fits"]) {
            true => Some(FIT_HOURS),
            false => self.amounts(hours_per).next_back().or(hours_per("year").filter(|_| is_yearly)),
        };
        Exposure { hours, km: self.amounts(km_per).next_back() }
    }

    /// `None` for a time that is not said to be in a year, or in another period.
    pub(crate) fn uptime(&self) -> Option<Uptime> {
        let is_down = self.mentions(&UNAVAILABILITY) || self.is_downtime();
        match (is_down, &self.amounts(hours_per).collect::<Vec<_>>()[..]) {
            (false, [] | [_]) => Some(Uptime::ShareUp),
            (true, []) => Some(Uptime::ShareDown),
            (true, [a, b]) => Some(Uptime::TimeDown(a.min(*b) / a.max(*b))),
            _ => None,
        }
    }

    /// Each unit that `factor` knows, times the number before it, as in "1,000 km" or "10^9 h".
    fn amounts(&self, factor: fn(&str) -> Option<f64>) -> impl DoubleEndedIterator<Item = f64> {
        self.words.iter().enumerate().filter_map(move |(position, word)| {
            let unit = factor(&word.text)?;
            let before: Vec<&str> =
                self.words[position.saturating_sub(3)..position].iter().map(|word| &*word.text).collect();
            let number =
                |text: &str| text.parse::<f64>().ok().filter(|number| *number > 0.0 && number.is_finite());
            let times = match before[..] {
                [.., thousands, "000"] => number(thousands).map(|thousands| thousands * 1e3),
                [.., "1.000"] => Some(1e3),
                [.., "10", power] | ["1", "e", power] => number(power).map(|power| 10f64.powf(power)),
                [.., "million"] => Some(1e6),
                // A year such as 2024 says when the failures were counted.
                [.., last] => number(last).filter(|number| !(1900.0..2200.0).contains(number)),
                [] => None,
            };
            Some(unit * times.unwrap_or(1.0))
        })
    }
}
