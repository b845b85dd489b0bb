//! Connections as bundles, and the constraints that protect them.

use std::collections::BTreeMap;

use lightpath_model::{Backup, Connection, Demand, DemandId, FailureId, Lightpath, Route, Wavelength};

use super::{Bundle, BundleBuilder, WavelengthLayers};
use crate::program::{Relation, Terms, difference};
use crate::scope::{Backups, Rules};

/// The connections of a demand that work on one listed route, or one connection that takes any route.
///
/// Keeping them apart is what pairs each working path with a backup of its own.
#[derive(Clone, Debug)]
pub(super) struct ConnectionGroup {
    route: Option<Route>,
    pub(super) working: Bundle,
    /// Each with the failures that switch it on.
    pub(super) backups: Vec<(Vec<FailureId>, Bundle)>,
}

/// The groups of a demand, which together carry its connections.
pub(super) fn groups(
    builder: &mut BundleBuilder<'_>,
    rules: &Rules,
    demand: &Demand,
) -> Vec<ConnectionGroup> {
    let Some(routes) = demand.routes() else {
        return (0..demand.count()).map(|_| ConnectionGroup::on_any_route(builder, rules, demand)).collect();
    };
    let groups: Vec<ConnectionGroup> =
        routes.iter().filter_map(|route| ConnectionGroup::on(builder, rules, demand, route)).collect();
    let carried: Terms = groups.iter().flat_map(|group| group.working.amount(&rules.network)).collect();
    builder.program.require("demand", carried, Relation::Equal, demand.count().into());
    groups
}

/// About how many variables a demand's groups have in each layer. It stops counting beyond `enough`.
pub(crate) fn variables_per_layer(rules: &Rules, demand: &Demand, enough: u64) -> u64 {
    let Some(routes) = demand.routes() else {
        let backups = if rules.backups == Backups::PerFailure { rules.failures(demand).count() } else { 1 };
        return u64::from(demand.count()) * (1 + backups as u64) * rules.network.fibre_count() as u64;
    };
    let mut size = 0;
    for choices in routes.iter().filter_map(|route| rules.backup_choices(route, routes)) {
        size += 1 + choices.iter().map(|(_, routes)| routes.len() as u64).sum::<u64>();
        if size > enough {
            break;
        }
    }
    size
}

impl ConnectionGroup {
    fn on(builder: &mut BundleBuilder<'_>, rules: &Rules, demand: &Demand, route: &Route) -> Option<Self> {
        let choices = rules.backup_choices(route, demand.routes()?)?;
        let working = builder.listed("working", &[route], demand.count());
        let carried = working.amount(&rules.network);
        let protect = |(failures, routes): (_, Vec<&Route>)| {
            let backup = builder.listed("backup", &routes, demand.count());
            builder.program.require(
                "protect",
                difference(backup.amount(&rules.network), &carried),
                Relation::Equal,
                0.0,
            );
            (failures, backup)
        };
        Some(Self {
            route: Some(route.clone()),
            backups: choices.into_iter().map(protect).collect(),
            working,
        })
    }

    fn on_any_route(builder: &mut BundleBuilder<'_>, rules: &Rules, demand: &Demand) -> Self {
        let network = &rules.network;
        let working = builder.flow("working", demand, None);
        builder.program.require("demand", working.amount(network), Relation::Equal, 1.0);
        if rules.backups == Backups::PerFailure {
            let protect = |failure| {
                let backup = builder.flow("backup", demand, Some(failure));
                let amount = backup.amount(network);
                for exposure in working.exposures(network, failure) {
                    builder.program.require("protect", difference(exposure, &amount), Relation::AtMost, 0.0);
                }
                builder.program.require("single", amount, Relation::AtMost, 1.0);
                (vec![failure], backup)
            };
            return Self { route: None, backups: rules.failures(demand).map(protect).collect(), working };
        }

        let backup = builder.flow("backup", demand, None);
        builder.program.require("protect", backup.amount(network), Relation::Equal, 1.0);
        for failure in rules.failures(demand) {
            let hit = working.exposure(builder.program, network, failure);
            for exposure in backup.exposures(network, failure) {
                builder.program.require("apart", [exposure, hit.clone()].concat(), Relation::AtMost, 1.0);
            }
        }
        // The working route leaves on an earlier fibre than its backup.
        let firsts = network.hops_from(demand.from());
        for count in (1..firsts.len()).filter(|_| rules.is_symmetric()) {
            let on = |bundle: &Bundle, count: usize| {
                bundle.taking(|fibre| firsts[..count].iter().any(|hop| hop.fibre == fibre))
            };
            builder.program.require(
                "order",
                difference(on(&backup, count), &on(&working, count - 1)),
                Relation::AtMost,
                0.0,
            );
        }
        Self { route: None, working, backups: vec![(Vec::new(), backup)] }
    }

    /// Adds the `number`th connection of a demand to `values`, if one of its groups has a place for it.
    pub(super) fn encode(
        groups: &[Self],
        rules: &Rules,
        (number, connection): (usize, &Connection),
        layers: &BTreeMap<Wavelength, usize>,
        values: &mut [f64],
    ) -> Option<()> {
        let (mut working, mut backup) = (connection.working(), connection.backups().first()?.lightpath());
        if rules.is_symmetric() && backup.route() < working.route() {
            (working, backup) = (backup, working);
        }
        let is_its = |&(position, group): &(usize, &Self)| {
            group.route.as_ref().map_or(position == number, |route| route == working.route())
        };
        let (_, group) = groups.iter().enumerate().find(is_its)?;
        group.working.encode(working.route(), layers[&working.wavelength()], values);
        for (failures, bundle) in &group.backups {
            if rules.backups == Backups::PerFailure {
                if !rules.network.cuts(failures[0], working.route()) {
                    continue;
                }
                backup = connection.backups()[connection.backup_under(failures[0])?].lightpath();
            }
            bundle.encode(backup.route(), layers[&backup.wavelength()], values);
        }
        Some(())
    }

    /// Its connections in a checked solution.
    pub(super) fn decode(
        &self,
        id: DemandId,
        rules: &Rules,
        spectrum: &WavelengthLayers,
        values: &[f64],
    ) -> Vec<Connection> {
        let network = &rules.network;
        let paths = |bundle: &Bundle| bundle.decode(network, spectrum, values);
        let backups: Vec<_> =
            self.backups.iter().map(|(failures, bundle)| (failures, paths(bundle))).collect();
        let connection = |(number, working): (usize, Lightpath)| {
            let under = |failure: FailureId| {
                let serves = |failures: &[FailureId]| {
                    rules.backups != Backups::PerFailure || failures[0] == rules.stand_in(failure)
                };
                backups.iter().find(|(failures, _)| serves(failures))?.1.get(number)
            };
            let (mut hits, mut served) = (Vec::new(), BTreeMap::<&Lightpath, Vec<_>>::new());
            network.failures_hitting(working.route(), &mut hits);
            for (failure, backup) in hits.into_iter().filter_map(|failure| Some((failure, under(failure)?))) {
                served.entry(backup).or_default().push(failure);
            }
            match served.first_key_value().filter(|_| served.len() == 1) {
                Some((&backup, _))
                    if rules.is_symmetric()
                        && backup.route().weight(network) < working.route().weight(network) =>
                {
                    Connection::new(id, backup.clone()).with_backup(working)
                }
                Some((&backup, _)) => Connection::new(id, working).with_backup(backup.clone()),
                None => {
                    let backups = served
                        .into_iter()
                        .map(|(path, failures)| Backup::new(path.clone()).with_only_for(failures));
                    backups.fold(Connection::new(id, working), Connection::with_backup)
                }
            }
        };
        paths(&self.working).into_iter().enumerate().map(connection).collect()
    }
}
