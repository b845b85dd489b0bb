//! An amplifier site switches nothing, so the two spans that meet there are one link.

use std::collections::{HashMap, HashSet};

use super::parts::{Draft, LinkDraft};
use crate::WarningKind;
use crate::units::to_millimetres;
use crate::warning::Warnings;

impl Draft<'_> {
    pub(crate) fn fold_amplifiers(&mut self, warnings: &mut Warnings) {
        let sites = self.sites_to_fold(warnings);
        if sites.is_empty() {
            return;
        }
        let mut spans: Vec<_> = std::mem::take(&mut self.links).into_iter().map(Some).collect();
        for span in spans.iter_mut().flatten() {
            let [a, b] = &span.ends;
            span.aliases.extend([format!("{a}-{b}"), format!("{b}-{a}")]);
        }
        for position in 0..spans.len() {
            let Some(mut link) = spans[position].take() else { continue };
            for side in 0..2 {
                while let Some(next) =
                    sites.get(&link.ends[side]).and_then(|pair| pair.iter().find_map(|&i| spans[i].take()))
                {
                    link.extend_by(side, next);
                }
            }
            link.risks.sort_unstable();
            self.links.push(link);
        }
        // A ring of nothing but amplifiers keeps the one at which it closed.
        let ends: HashSet<&String> = self.links.iter().flat_map(|link| &link.ends).collect();
        self.nodes.retain(|node| !sites.contains_key(&node.key) || ends.contains(&node.key));
    }

    /// Each amplifier with two spans and no traffic of its own, and the positions of its spans.
    fn sites_to_fold(&mut self, warnings: &mut Warnings) -> HashMap<String, Vec<usize>> {
        let amplifiers = self.nodes.iter().filter(|node| node.is_amplifier);
        let mut sites: HashMap<String, Vec<usize>> =
            amplifiers.map(|node| (node.key.clone(), Vec::new())).collect();
        if sites.is_empty() {
            return sites;
        }
        let mut keys: HashMap<&String, &String> =
            self.aliases.iter().map(|(alias, key)| (alias, key)).collect();
        keys.extend(self.nodes.iter().map(|node| (&node.key, &node.key)));
        for (position, link) in self.links.iter_mut().enumerate() {
            for end in &mut link.ends {
                if let Some(&key) = keys.get(end) {
                    end.clone_from(key);
                }
                if let Some(spans) = sites.get_mut(end) {
                    spans.push(position);
                }
            }
        }
        for end in self.flows.ends() {
            let end = end.to_owned();
            if let Some(spans) = sites.get_mut(*keys.get(&end).unwrap_or(&&end)) {
                spans.clear();
            }
        }
        sites.retain(|_, spans| spans.len() == 2 && spans[0] != spans[1]);
        for node in self.nodes.iter().filter(|node| node.is_amplifier) {
            let key = &node.key;
            if sites.contains_key(key) {
                let message =
                    format_args!("the amplifier site \"{key}\" is no node; its two spans become one link");
                warnings.add(WarningKind::Assumed, node.spot, message);
            } else {
                let message = format_args!(
                    "\"{key}\" is a node and no amplifier site, as it has traffic or not two spans"
                );
                warnings.add(WarningKind::Assumed, node.spot, message);
            }
        }
        sites
    }
}

impl LinkDraft<'_> {
    /// Moves one end to the far end of the span that follows there.
    fn extend_by(&mut self, side: usize, next: Self) {
        let far = usize::from(next.ends[0] == self.ends[side]);
        self.ends[side] = next.ends[far].clone();
        self.length_km = self.length_km.zip(next.length_km).map(|(own, next)| to_millimetres(own + next));
        for (own, next) in [(&mut self.cost, next.cost), (&mut self.failure_weight, next.failure_weight)] {
            *own = own.or(next).map(|_| own.unwrap_or(1.0) + next.unwrap_or(1.0));
        }
        self.times = self.times.in_series(next.times);
        self.absorb(next);
    }
}
