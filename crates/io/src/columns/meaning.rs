//! The rules that give a heading its meaning in a list of links, demands, nodes or risks.

use super::heading::Heading;
use super::role::{ColumnRole, Subject};
use super::usual::usual_role;
use super::vocabulary::{Sense, holds_a_risk};
use super::words::Word;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    /// The options give it this role.
    Stated(ColumnRole),
    /// It is a usual heading for this role.
    Usual(ColumnRole),
    /// Its words say so. Its cells must bear that out.
    Worded(ColumnRole),
    /// It may hold this, which no plan may lose. One of the roles would settle it.
    Doubtful(&'static str, &'static [ColumnRole]),
    Other,
}

impl Meaning {
    pub(crate) const MAYBE_RISKS: Self = Self::Doubtful("ducts or other shared risks", &[ColumnRole::Risks]);
    pub(crate) const MAYBE_SIZE: Self = Self::Doubtful(
        "the size of each demand",
        &[ColumnRole::Traffic, ColumnRole::Count, ColumnRole::Slots],
    );
    pub(crate) const MAYBE_IN_USE: Self = Self::Doubtful(
        "how many wavelengths are in use, or their numbers from 0",
        &[ColumnRole::Unavailable],
    );
    pub(crate) const MAYBE_CAPACITY: Self =
        Self::Doubtful("a limit of each link", &[ColumnRole::Wavelengths]);
    pub(crate) const MAYBE_SPECTRUM: Self = Self::Doubtful(
        "a limit of each link's spectrum",
        &[ColumnRole::Wavelengths, ColumnRole::Available, ColumnRole::Unavailable, ColumnRole::Band],
    );
    pub(crate) const MAYBE_PROTECTION: Self =
        Self::Doubtful("each demand's protection", &[ColumnRole::Protection]);

    pub(crate) fn role(self) -> Option<ColumnRole> {
        match self {
            Self::Stated(role) | Self::Usual(role) | Self::Worded(role) => Some(role),
            Self::Doubtful(..) | Self::Other => None,
        }
    }
}

impl Heading {
    pub(crate) fn meaning(&self, subject: Subject) -> Meaning {
        match usual_role(&self.plain) {
            Some((ColumnRole::Traffic, _)) if self.has_unclear_unit => {}
            // In a list of risks, "Link" heads the members.
            Some((role, _)) if role.fits(subject) => return Meaning::Usual(role),
            _ => {}
        }
        if let Some(role) = self.optical_role(subject) {
            return Meaning::Worded(role);
        }
        if ColumnRole::Status.fits(subject) && self.is_status() {
            return Meaning::Worded(ColumnRole::Status);
        }
        if let Some(meaning) = self.as_reliability(subject).filter(|_| ColumnRole::Mttf.fits(subject)) {
            return meaning;
        }
        let is_unit =
            ["unit", "units"].iter().any(|word| self.words.last().is_some_and(|last| last.text == *word));
        match subject {
            Subject::Link if is_unit && self.has_only(&[Sense::Length]) => Meaning::Worded(ColumnRole::Unit),
            Subject::Demand if is_unit && self.has_only(&[Sense::Traffic, Sense::Capacity]) => {
                Meaning::Worded(ColumnRole::Unit)
            }
            Subject::Demand if self.has(Sense::Direction) || self.plain == "twoway" => {
                Meaning::Worded(ColumnRole::TwoWay)
            }
            Subject::Node => self.of_node(),
            Subject::Link => self.of_link(),
            Subject::Demand => self.of_demand(),
            Subject::Risk => self.of_risk(),
            Subject::Mode => Meaning::Other,
        }
    }

    fn as_risks(&self) -> Option<Meaning> {
        let groups_failures = ["failure", "fault", "outage", "diversity"]
            .iter()
            .any(|word| self.has_word(word))
            && ["group", "groups", "domain", "zone", "region", "set"].iter().any(|word| self.has_word(word));
        let shares_failures = self.has_any(&[Sense::Sharing, Sense::Risk])
            && self.has_word("failure")
            && self.senses.iter().filter(|&&sense| sense == Some(Sense::Property)).count() == 1;
        let is_way =
            ["rightofway", "physicalroute", "physicalpath", "civilroute", "civilworks", "passesthrough"]
                .iter()
                .any(|way| self.plain.contains(way));
        let may_name_one = self.has(Sense::Risk) && self.has(Sense::Identifier) && self.describes();
        if groups_failures
            || shares_failures
            || may_name_one
            || (is_way && !self.describes() && !self.has(Sense::Risk))
        {
            return Some(Meaning::MAYBE_RISKS);
        }
        if self.describes() {
            return None;
        }
        let is_near = |(word, sense): (&Word, &Option<Sense>)| sense.is_none() && holds_a_risk(&word.text);
        if self.has(Sense::Risk) && !self.has(Sense::Remark) && !self.has_word("with") {
            Some(Meaning::Worded(ColumnRole::Risks))
        } else {
            let is_sign = self.has_any(&[Sense::Risk, Sense::Sharing, Sense::Constraint]);
            (is_sign || self.words.iter().zip(&self.senses).any(is_near)).then_some(Meaning::MAYBE_RISKS)
        }
    }

    /// Whether it may head the names of fibres, as "Fibre ID" and "Dark fibre pair" do.
    fn names_fibres(&self) -> bool {
        let others = ["fibres", "fibers", "spans", "links", "pairs", "key", "group", "value", "weight"];
        let is_about_fibres =
            self.has_only(&[Sense::Link, Sense::Identifier, Sense::Number]) || self.has(Sense::Identifier);
        self.has(Sense::Link)
            && is_about_fibres
            && !self.describes()
            && !others.iter().any(|word| self.has_word(word))
    }

    /// Whether it may head what the owner of a link calls it, as "Circuit ID" and "Asset ref" do.
    pub(crate) fn names_a_lease(&self) -> bool {
        let things = [
            "circuit",
            "ckt",
            "cct",
            "service",
            "lease",
            "order",
            "asset",
            "segment",
            "section",
            "route",
            "line",
            "trail",
            "ots",
            "oms",
            "leitung",
            "abschnitt",
            "troncon",
            "tramo",
            "tratta",
            "trecho",
        ];
        let ids = [
            "cid",
            "ecckt",
            "uuid",
            "guid",
            "uid",
            "ref",
            "reference",
            "identifier",
            "kennung",
            "circuit",
            "circuito",
        ];
        let is_id = self.has_any(&[Sense::Identifier, Sense::Number]) || self.plain.ends_with("nummer");
        let has_thing = self.words.iter().any(|word| things.iter().any(|thing| word.text.starts_with(thing)));
        let is_of_an_end = self.has(Sense::Site) || self.has_any_word(&["a", "b", "z", "port", "from", "to"]);
        ids.contains(&&*self.plain)
            || (is_id && has_thing && !is_of_an_end && !self.counts() && !self.has(Sense::Risk))
    }

    /// Whether none of its words leaves a doubt that it is the length of the whole link.
    pub(crate) fn is_plainly_a_length(&self) -> bool {
        self.has_only(&[Sense::Length, Sense::Link, Sense::Risk, Sense::Method])
    }

    fn is_length_of_a_link(&self) -> bool {
        let parts = [
            "aerial",
            "buried",
            "underground",
            "submarine",
            "slack",
            "min",
            "longest",
            "average",
            "avg",
            "per",
            "to",
            "offset",
        ];
        let is_unknown = self.senses.iter().all(|sense| {
            sense.is_none_or(|sense| {
                sense.says_little() || [Sense::Length, Sense::Link, Sense::Method].contains(&sense)
            })
        });
        let is_length = self.is_length() || self.mentions(&["lange", "laenge"]);
        is_length && (self.is_plainly_a_length() || (is_unknown && !self.has_any_word(&parts)))
    }

    fn of_link(&self) -> Meaning {
        if self.is_band() {
            return Meaning::Worded(ColumnRole::Band);
        }
        if let Some(meaning) = self.as_risks().or_else(|| self.as_spectrum()) {
            return meaning;
        }
        let is_capacity = self.has(Sense::Capacity) || self.gbps.is_some() || self.gbps_each.is_some();
        if self.has_any(&[Sense::Property, Sense::Status, Sense::Remark]) || self.has_word("propagation") {
            Meaning::Other
        } else if is_capacity && !self.has(Sense::Traffic) {
            Meaning::MAYBE_CAPACITY
        } else if self.is_length_of_a_link() {
            Meaning::Worded(ColumnRole::Length)
        } else if self.names_fibres() {
            Meaning::Worded(ColumnRole::Id)
        } else {
            Meaning::Other
        }
    }

    /// "Erlangs", "Traffic share" and "Probability".
    pub(crate) fn is_weight(&self) -> bool {
        let words = [
            "share",
            "weight",
            "probability",
            "prob",
            "fraction",
            "proportion",
            "percent",
            "percentage",
            "intensity",
            "anteil",
            "gewicht",
        ];
        let is_plain = |(word, sense): (&Word, &Option<Sense>)| {
            words.contains(&&*word.text)
                || word.text == "relative"
                || matches!(sense, Some(Sense::Traffic | Sense::Service | Sense::Filler))
        };
        self.has_any_word(&["erlang", "erlangs", "erl"])
            || self.plain == "arrivalrate"
            || (self.has_any_word(&words)
                && self.gbps.is_none()
                && self.words.iter().zip(&self.senses).all(is_plain))
    }

    fn of_demand(&self) -> Meaning {
        let is_traffic = self.has_any(&[Sense::Traffic, Sense::Capacity]);
        let is_labelled =
            self.has_any(&[Sense::Identifier, Sense::Remark]) || (self.has(Sense::Number) && !self.counts());
        let is_priced = ["cost", "price", "revenue"].iter().any(|word| self.has_word(word));
        if is_priced {
            Meaning::Other
        } else if self.is_weight() {
            Meaning::Worded(ColumnRole::Weight)
        } else if self.has_unclear_unit {
            Meaning::MAYBE_SIZE
        } else if self.gbps_each.is_some() {
            Meaning::Worded(ColumnRole::Count)
        } else if self.gbps.is_some() {
            Meaning::Worded(ColumnRole::Traffic)
        } else if self.has(Sense::Constraint) || (self.has(Sense::Limit) && !is_traffic) {
            Meaning::Doubtful(
                "a limit on each demand's route",
                if self.is_length() { &[ColumnRole::Reach] } else { &[] },
            )
        } else if self.has_any(&[Sense::Property, Sense::Status]) || is_labelled {
            Meaning::Other
        } else if self.has(Sense::Slots) {
            Meaning::MAYBE_SIZE
        } else if self.has_any(&[Sense::Channels, Sense::Connections]) || self.counts() {
            Meaning::Worded(ColumnRole::Count)
        } else if is_traffic
            && (self.senses.contains(&None) || self.has_word("rate") || self.has_word("speed"))
        {
            Meaning::MAYBE_SIZE
        } else if is_traffic {
            Meaning::Worded(ColumnRole::Traffic)
        } else {
            Meaning::Other
        }
    }

    fn of_node(&self) -> Meaning {
        if self.has(Sense::Risk) && !self.describes() {
            Meaning::Doubtful("risks of nodes, which are read only as risks of their links", &[])
        } else {
            Meaning::Other
        }
    }

    fn of_risk(&self) -> Meaning {
        if self.describes() || self.has(Sense::Remark) {
            Meaning::Other
        } else if self.has(Sense::Link) && !self.has_word("group") {
            Meaning::Worded(ColumnRole::Links)
        } else if self.has(Sense::Risk) {
            Meaning::Worded(ColumnRole::Risks)
        } else {
            Meaning::Other
        }
    }
}
