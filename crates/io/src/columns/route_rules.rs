//! The headings of a demand's rules.

use super::heading::Heading;
use super::role::ColumnRole;
use super::vocabulary::Sense;

/// What may stand beside `via` or `avoid`, and change nothing.
const FILLERS: [&str; 14] = [
    "must", "to", "be", "route", "routed", "go", "node", "nodes", "site", "sites", "link", "links", "duct",
    "ducts",
];

impl Heading {
    /// Its role, if its words plainly name a rule.
    pub(super) fn rule_role(&self) -> Option<ColumnRole> {
        let says =
            |words: &[&str]| self.has_any_word(words) && self.words_are_among(&[words, &FILLERS].concat());
        let is_limit = self.has(Sense::Limit);
        let is_measured = self.has_any_word(&["actual", "measured", "current", "min", "minimum"]);
        // `Max length` alone is a reach.
        let is_of_the_route = self.has_any_word(&["route", "path", "total"]);
        let roles = [
            (says(&["via", "through", "pass", "include", "included"]), ColumnRole::Via),
            (says(&["avoid", "avoided", "exclude", "excluded"]), ColumnRole::Avoid),
            (self.plain == "maxhops" || is_limit && self.has_any_word(&["hop", "hops"]), ColumnRole::MaxHops),
            (
                self.has_any_word(&["latency", "latenz", "delay", "rtt", "rtd"])
                    && !is_measured
                    && !self.mentions(&["diff", "skew"]),
                ColumnRole::MaxLatency,
            ),
            (self.plain == "maxkm" || is_limit && is_of_the_route && self.is_length(), ColumnRole::MaxLength),
            (self.has_word("same") && self.has(Sense::Channel), ColumnRole::SameWavelength),
        ];
        roles.into_iter().find_map(|(holds, role)| holds.then_some(role))
    }

    pub(crate) fn is_of_a_round_trip(&self) -> bool {
        self.has_any_word(&["rtt", "rtd"]) || self.mentions(&["roundtrip", "twoway"])
    }
}
