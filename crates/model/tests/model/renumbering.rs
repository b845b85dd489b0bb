//! `Plan::compacted` against a list of every renumbering.

use lightpath_model::generators::config;
use lightpath_model::*;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

const WAVELENGTHS: usize = 7;

/// The lowest set of numbers that the layers can take, given the numbers that each lacks.
fn lowest(lacking: &[Vec<usize>], taken: &mut Vec<usize>) -> Option<Vec<usize>> {
    let Some((own, others)) = lacking.split_first() else {
        let mut numbers = taken.clone();
        numbers.sort_unstable();
        return Some(numbers);
    };
    let open: Vec<usize> = (0..WAVELENGTHS).filter(|n| !own.contains(n) && !taken.contains(n)).collect();
    let with = |number| {
        taken.push(number);
        let numbers = lowest(others, taken);
        taken.pop();
        numbers
    };
    open.into_iter().filter_map(with).min()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn it_finds_the_lowest_numbers_that_any_renumbering_has(
        used in btree_set(0..WAVELENGTHS, 1..=5),
        mut lacking in vec(vec(0..WAVELENGTHS, 0..=4), 5),
        kept in 0..=1usize,
    ) {
        // Each wavelength in use carries one connection, on a link of its own.
        let mut builder = Network::builder();
        let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
        let mut connections = Vec::new();
        lacking.truncate(used.len());
        for (&wavelength, lacking) in used.iter().rev().zip(&mut lacking) {
            lacking.retain(|&other| other != wavelength);
            let link = Link::new(wavelength.to_string(), a, b).with_unavailable(lacking.iter().map(|&w| Wavelength::new(w)));
            let route = Route::from_iter([builder.add_link(link).fibres()[0]]);
            connections.push(Connection::new(DemandId::new(0), Lightpath::new(route, Wavelength::new(wavelength))));
        }
        let demand = Demand::new("d", a, b).with_count(used.len() as u32);
        let instance = Instance::new(builder.wavelengths(WAVELENGTHS).build()?, [demand])?;
        let before = Plan::new(&instance, Protection::None, connections.clone(), vec![]);

        let after = before.compacted(instance.network(), &connections[..kept]);
        verify(&instance, &after)?;
        prop_assert_eq!(&after.connections()[..kept], &connections[..kept]);
        let mut numbers: Vec<_> = after.connections().iter().map(|c| c.working().wavelength().index()).collect();
        let mut pinned = numbers[..kept].to_vec();
        numbers.sort_unstable();
        prop_assert_eq!(Some(numbers), lowest(&lacking[kept..], &mut pinned));
    }
}
