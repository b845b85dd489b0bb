//! The three solutions that Fang and Somani print for their six-node network.

use lightpath_model::*;

/// Each connection is its working path's nodes and wavelength, then its backup's.
const TABLE_1: &str = "123/3 163/2, 1234/3 1654/2, 12345/3 165/2, 234/2 2654/4, 265/4 2345/3, 26/4 216/2, \
    345/3 365/4, 326/4 36/4, 432/4 4562/2, 4365/4 45/2, 562/2 5432/4, 543/4 563/2, 621/2 61/1, 63/2 623/2, \
    634/2 654/2";
const TABLE_2: &str = "123/3 163/3, 1654/3 1234/3, 165/3 12345/3, 234/2 2654/1, 265/1 2345/2, 26/1 216/3, \
    345/2 365/1, 36/1 326/1, 432/1 4562/3, 45/2 4365/1, 562/3 5432/1, 563/3 543/1, 61/1 621/3, 63/3 623/3, \
    654/3 634/3";
const TABLE_3: &str = "123/6 163/6, 1234/3 1654/1, 165/3 12345/2, 234/4 2654/7, 265/2 2345/7, 26/8 216/2, \
    365/8 345/5, 36/6 326/7, 432/6 4562/2, 45/4 4365/7, 562/4 5432/7, 563/5 543/1, 61/3 621/2, 63/4 623/2, \
    654/5 634/6";

fn check(table: &str, rate: u32, protection: Protection) -> Result<Figures, InvalidPlan> {
    let node = |digit: u8| NodeId::new(usize::from(digit - b'1'));
    let mut builder = Network::builder();
    (1..=6).for_each(|number| _ = builder.add_node(number.to_string()));
    for name in ["12", "16", "23", "26", "34", "36", "45", "56"] {
        builder.add_link(Link::new(name, node(name.as_bytes()[0]), node(name.as_bytes()[1])));
    }
    let network = builder.wavelengths(8).wavelength_capacity(48).build().unwrap();
    let lightpath = |text: &str| {
        let (nodes, wavelength) = text.split_once('/').unwrap();
        let hop = |ends: &[u8]| network.hops_from(node(ends[0])).iter().find(|hop| hop.to == node(ends[1]));
        let route = nodes.as_bytes().windows(2).map(|ends| hop(ends).unwrap().fibre).collect();
        Lightpath::new(route, Wavelength::new(wavelength.parse::<usize>().unwrap() - 1))
    };
    let (mut demands, mut connections) = (Vec::new(), Vec::new());
    for (index, row) in table.split(", ").enumerate() {
        let (working, backup) = row.split_once(' ').unwrap();
        let [from, to] = lightpath(working).route().ends(&network).unwrap();
        demands.push(Demand::new(row, from, to).with_rate(rate));
        connections
            .push(Connection::new(DemandId::new(index), lightpath(working)).with_backup(lightpath(backup)));
    }
    let instance = Instance::new(network, demands).unwrap();
    verify(&instance, &Plan::new(&instance, protection, connections, vec![]))
}

#[test]
fn the_printed_solutions_verify() {
    assert_eq!(check(TABLE_1, 12, Protection::Shared).unwrap().wavelength_links, 21);
    assert_eq!(check(TABLE_3, 48, Protection::Shared).unwrap().wavelength_links, 52);
    let mlps = check(TABLE_2, 12, Protection::Dedicated).unwrap();
    assert_eq!(mlps.wavelength_links, 21);
    assert!(mlps.value(Objective::MLPS) >= 21.0 + 3.0 * 11.0);
}

#[test]
fn they_need_their_grooming_and_their_sharing() {
    assert!(check(TABLE_1, 48, Protection::Shared).is_err());
    assert!(check(TABLE_3, 48, Protection::Dedicated).is_err());
}
