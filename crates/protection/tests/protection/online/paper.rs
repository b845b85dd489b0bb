//! Figure 1 of Monti, Tacca and Fumagalli.

use lightpath_model::*;
use lightpath_protection::online::*;
use lightpath_routing::PathMatrix;

use super::{request, route, sketch};

#[test]
fn the_third_demand_is_served_at_one_seventh_and_blocked_below() {
    let network = sketch(5, "AB AE BC BE CD CE DE").wavelengths(2).bidirectional(true).build().unwrap();
    let path = |letters, wavelength| Lightpath::new(route(&network, letters), Wavelength::new(wavelength));
    let demands = ["CB", "DA"].map(|name| Demand::new(name, request(name).from(), request(name).to()));
    let instance = Instance::new(network.clone(), demands).unwrap();
    let connections = vec![
        Connection::new(DemandId::new(0), path("CB", 0)).with_backup(path("CEB", 0)),
        Connection::new(DemandId::new(1), path("DEA", 0)).with_backup(path("DCBA", 1)),
    ];
    let plan = Plan::new(&instance, Protection::Shared, connections, vec![]);

    let matrix = || PathMatrix::dpm(&network, 20, 10).unwrap();
    for options in [
        LiveOptions::default().with_provisioner(Anneal::new(matrix())),
        LiveOptions::default().with_provisioner(Dpm::new(matrix())),
        LiveOptions::default(),
    ] {
        let mut live = LiveNetwork::from_plan(&instance, &plan, &options).unwrap();
        for mcfp in [0.0, 1.0 / 7.0 - 1e-6] {
            let refusal = live.provision(&request("DB").with_mcfp(mcfp));
            assert!(matches!(refusal, Err(ProvisionError::Busy)), "{options:?}: {refusal:?}");
        }
        let third = live.provision(&request("DB").with_mcfp(1.0 / 7.0)).unwrap();
        assert_eq!(third.working(), &path("DEB", 1));
        assert_eq!(third.backup_under(network.find_failure("link:BE").unwrap()), Some(&path("DCB", 1)));
        assert_eq!(third.backup_under(network.find_failure("link:DE").unwrap()), None);
        assert_eq!((third.shared_hops(), third.failure_probability()), (2, Some(1.0 / 7.0)));
        let (instance, plan) = live.snapshot().unwrap();
        assert_eq!(verify(&instance, &plan).unwrap().served, 3);
    }
}
