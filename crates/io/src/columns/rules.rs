//! The rules that give a heading its meaning in a list of links, demands, nodes or risks.

use super::heading::Heading;
use super::meaning::Meaning;
use super::role::{ColumnRole, Subject};
use super::usual::usual_role;
use super::vocabulary::{Sense, holds_a_risk};
use super::words::Word;

impl Heading {
    pub(crate) fn meaning(&self, subject: Subject) -> Meaning {
        match usual_role(&self.plain) {
            Some((ColumnRole::Traffic, _)) if self.has_unclear_unit => {}
            // In a list of risks, "Link" heads the members.
            Some((role, _)) if role.fits(subject) => return Meaning::Usual(role),
            _ => {}
        }
        let rule = || self.rule_role().filter(|_| subject == Subject::Demand);
        if let Some(role) = rule().or_else(|| self.optical_role(subject)) {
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
                if self.is_length() { &[ColumnRole::MaxLength, ColumnRole::Reach] } else { &[] },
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
