//! The rules for headings of a link's name and of its length.

use super::heading::Heading;
use super::vocabulary::Sense;

impl Heading {
    /// Whether it may head the names of fibres, as "Fibre ID" and "Dark fibre pair" do.
    pub(super) fn names_fibres(&self) -> bool {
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
            "carrier",
            "provider",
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
            "segment",
            "section",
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

    pub(super) fn is_length_of_a_link(&self) -> bool {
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
        // Heights and depths are in metres too.
        let is_long = self.has(Sense::Length) || self.km != Some(1e-3) || self.mentions(&["lange"]);
        is_length && (self.is_plainly_a_length() || (is_unknown && is_long && !self.has_any_word(&parts)))
    }
}
