use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::*;
use lightpath_protection::*;
use proptest::prelude::*;
use proptest::sample::select;

/// The connections that `greedy` blocks with regenerators at the nodes whose bits are set.
fn blocked(instance: &Instance, sites: u32, options: &PlanOptions) -> usize {
    let mut bits = (0..).map(|node| sites >> node & 1 == 1);
    let equip = |node: Node| {
        node.with_regenerators(if bits.next() == Some(true) { Pool::Unlimited } else { Pool::NONE })
    };
    let instance =
        instance.with_network(instance.network().to_builder().map_nodes(equip).build().unwrap()).unwrap();
    Greedy::new().plan(&instance, options).unwrap().figures(&instance).blocked
}

#[test]
fn the_fewest_sites_are_those_of_a_list_of_all_choices() {
    let generator =
        Generator::new().with(Variation::Reach).with(Variation::Risks).with_nodes(5..=7).with_demands(8..=12);
    let needed = std::cell::Cell::new(0);
    proptest!(config(40), |(instance in generator.instances(), protection in select(&[Protection::None, Protection::Dedicated][..]))| {
        let options = PlanOptions::new(protection).with_threads(1);
        let by_choice: Vec<usize> = (0..1 << instance.network().node_count()).map(|sites| blocked(&instance, sites, &options)).collect();
        let least = by_choice[by_choice.len() - 1];
        let fewest = (0..by_choice.len()).filter(|&sites| by_choice[sites] == least).map(|sites| sites.count_ones() as usize).min().unwrap();
        let bits = |sites: &Sites| sites.nodes.iter().map(|node| 1 << node.index()).sum::<usize>();

        let sites = choose_sites(&instance, SiteCount::Fewest, &options)?;
        prop_assert_eq!((sites.nodes.len(), by_choice[bits(&sites)], sites.unserved, sites.is_fewest), (fewest, least, 0, true));
        for most in 0..=fewest + 1 {
            let sites = choose_sites(&instance, SiteCount::AtMost(most), &options)?;
            prop_assert!(sites.nodes.len() <= most && (sites.unserved == 0) == (most >= fewest));
            let plan = Greedy::new().plan(&sites.instance, &options)?;
            prop_assert_eq!(verify(&sites.instance, &plan)?.blocked, least + sites.unserved);
        }
        needed.set(needed.get() + fewest);
    });
    assert!(needed.get() >= 20, "{}", needed.get());
}
