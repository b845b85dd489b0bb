//! A network grows from a triangle, one node at a time, so dropping any step leaves a smaller one.

use proptest::collection::vec;
use proptest::prelude::*;

use super::costs::Costs;
use super::optics::Optics;
use super::pick::{Pick, picks};
use super::{Generator, Variation, ducts};
use crate::{Link, LinkId, Network, Node, NodeId, Risk, Wavelength};

const FAILURE_WEIGHTS: &[f64] = &[1.0, 1.0, 2.0, 5.0, 0.25];

/// The choices for a link's cost, failure weight, unavailable wavelengths and ducts.
type Traits = [Pick; 4];

#[derive(Clone, Debug)]
struct Recipe {
    triangle: [Traits; 3],
    /// For each further node: how it is attached, to what, and its links.
    steps: Vec<(Pick, [Pick; 2], [Traits; 2])>,
    chords: Vec<([Pick; 2], Traits)>,
    risks: Vec<(Vec<Pick>, Pick)>,
    wavelengths: Pick,
    capacity: Pick,
    costs: [Pick; 2],
    optics: Optics,
    variations: Vec<bool>,
}

pub(super) fn strategy(generator: &Generator) -> impl Strategy<Value = Network> + use<> {
    let (fewest, most) = generator.nodes.clone().into_inner();
    let every = Variation::ALL.iter().chain(Variation::BY_NAME);
    let variations: Vec<_> = every.map(|&variation| generator.switch(variation)).collect();
    let parts = (
        variations,
        vec((Pick::any(), picks(), [picks(), picks()]), fewest - 3..=most - 3),
        vec((picks(), picks()), 0..=most),
        vec((vec(Pick::any(), 1..=4), Pick::any()), 0..=most.div_ceil(2) + 1),
        [picks(), picks(), picks()],
        picks(),
        picks(),
        (picks(), picks()).prop_map(|(network, elements)| Optics { network, elements }),
    );
    parts.prop_map(|(variations, steps, chords, risks, triangle, [wavelengths, capacity], costs, optics)| {
        Recipe { triangle, steps, chords, risks, wavelengths, capacity, costs, optics, variations }.build()
    })
}

impl Recipe {
    fn has(&self, variation: Variation) -> bool {
        let excludes_grooming =
            matches!(variation, Variation::Widths | Variation::Modes | Variation::Regenerators);
        self.variations[variation as usize] && !(excludes_grooming && self.has(Variation::Grooming))
    }

    fn costs(&self) -> Costs {
        if self.has(Variation::WideCosts) {
            Costs::wide(self.costs)
        } else if self.has(Variation::Costs) {
            Costs::unequal(self.costs)
        } else {
            Costs::EQUAL
        }
    }

    fn topology(&self) -> Vec<([usize; 2], Traits)> {
        let mut links: Vec<_> = [[0, 1], [1, 2], [0, 2]].into_iter().zip(self.triangle).collect();
        for (node, &(how, place, traits)) in (3..).zip(&self.steps) {
            let [a, b] = Pick::two(place, node);
            match how.below(8) {
                7 if self.has(Variation::Islands) => {}
                5.. if self.has(Variation::Bridges) => links.push(([a, node], traits[0])),
                kind if kind % 2 == 0 => {
                    let divided = place[0].below(links.len());
                    let far = std::mem::replace(&mut links[divided].0[1], node);
                    links.push(([node, far], traits[0]));
                }
                _ => links.extend([([a, node], traits[0]), ([node, b], traits[1])]),
            }
        }
        let nodes = 3 + self.steps.len();
        // Many chords would leave no bridge.
        let chords = if self.has(Variation::Bridges) { nodes / 2 } else { nodes };
        for &(place, traits) in self.chords.iter().take(chords) {
            let [a, b] = Pick::two(place, nodes);
            let is_new = links.iter().all(|&(ends, _)| ends != [a, b] && ends != [b, a]);
            if is_new || self.has(Variation::ParallelLinks) {
                links.push(([a, b], traits));
            }
        }
        links
    }

    fn build(&self) -> Network {
        let mut builder = Network::builder();
        let most = if self.has(Variation::Widths) || self.has(Variation::Modes) { 24 } else { 6 };
        let wavelengths = self.has(Variation::FewWavelengths).then(|| 1 + self.wavelengths.below(most));
        builder
            .wavelengths(wavelengths)
            .wavelength_capacity(if self.has(Variation::Grooming) {
                self.capacity.of(&[2, 4, 12])
            } else {
                1
            })
            .bidirectional(self.has(Variation::Bidirectional))
            .node_failures(self.has(Variation::NodeFailures));
        let weight =
            |pick: Pick| if self.has(Variation::FailureWeights) { pick.of(FAILURE_WEIGHTS) } else { 1.0 };

        let node_picks = self.triangle.iter().chain(self.steps.iter().map(|(_, _, traits)| &traits[1]));
        let names: Vec<String> = (0..3 + self.steps.len()).map(node_name).collect();
        for (name, traits) in names.iter().zip(node_picks) {
            let weight = if self.has(Variation::NodeFailures) { weight(traits[0]) } else { 1.0 };
            builder.add_node(Node::new(name).with_failure_weight(weight));
        }

        let links = self.topology();
        for (index, &([a, b], [cost, failure_weight, lacking, _])) in links.iter().enumerate() {
            // Half of the links lack some of the first three wavelengths.
            let bits = if self.has(Variation::Unavailable) { lacking.below(14).saturating_sub(6) } else { 0 };
            let unavailable = (0..wavelengths.unwrap_or(3).min(3)).filter(|bit| bits >> bit & 1 == 1);
            builder.add_link(
                Link::new(format!("L{index}"), NodeId::new(a), NodeId::new(b))
                    .with_cost(self.costs().draw(cost))
                    .with_failure_weight(weight(failure_weight))
                    .with_unavailable(unavailable.map(Wavelength::new)),
            );
        }
        if self.has(Variation::Ducts) {
            for duct in ducts::lay(&names, links.iter().map(|&(ends, traits)| (ends, traits[3]))) {
                let pick = links[duct.links()[0].index()].1[0];
                builder.add_risk(duct.with_failure_weight(weight(pick)));
            }
        }
        for (index, (members, pick)) in self.risks.iter().enumerate().filter(|_| self.has(Variation::Risks)) {
            let members = members.iter().map(|member| LinkId::new(member.below(links.len())));
            builder.add_risk(Risk::new(format!("R{index}"), members).with_failure_weight(weight(*pick)));
        }
        self.optics.apply(&mut builder, |variation| self.has(variation));
        builder.build().expect("generated networks are valid")
    }
}

fn node_name(index: usize) -> String {
    ('A'..='Z').nth(index).map_or_else(|| format!("N{index}"), String::from)
}
