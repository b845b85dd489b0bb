//! A topology with its plan.

use std::collections::BTreeSet;

use lightpath_model::{
    Backup, Budget, Connection, Instance, Lightpath, Objective, Plan, Protection, Random, Wavelength, verify,
};
use lightpath_protection::{Feature, PlanError, PlanOptions, Planner};

use crate::design::{bare_instance, labelled};
use crate::ends::{LightpathEnds, choose_ends};
use crate::estimate::polish;
use crate::problem::SizedProblem;
use crate::topology::Topology;
use crate::{Design, DesignError, Requirements, RouterId};

/// All that stays the same during one run of a designer.
pub(crate) struct DesignRun<'a> {
    pub(crate) fitness_planner: &'a dyn Planner,
    pub(crate) final_planner: &'a dyn Planner,
    pub(crate) population: usize,
    pub(crate) finalists: usize,
    pub(crate) requirements: &'a Requirements,
    pub(crate) lightpaths: Vec<[RouterId; 2]>,
    pub(crate) protection: Protection,
    pub(crate) seed: u64,
    /// The options' budget, running.
    pub(crate) budget: Budget,
}

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) topology: Topology,
    choices: Vec<LightpathEnds>,
    instance: Instance,
    plan: Plan,
}

impl Candidate {
    /// The demands that are blocked, then the wavelengths, then the lit channels: lower is better.
    pub(crate) fn fitness(&self) -> [usize; 3] {
        [self.plan.blocked().len(), self.wavelengths(), self.plan.summary().wavelength_links]
    }

    pub(crate) fn wavelengths(&self) -> usize {
        self.plan.summary().wavelengths
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.plan.blocked().is_empty()
    }

    pub(crate) fn fits(&self, wavelengths: usize) -> bool {
        self.is_complete() && self.wavelengths() <= wavelengths
    }
}

impl DesignRun<'_> {
    pub(crate) fn problem(&self, size: usize) -> Result<SizedProblem, DesignError> {
        SizedProblem::new(self.requirements, &self.lightpaths, size)
    }

    /// Polishes a topology, chooses the lightpaths' ends, and plans it on as many wavelengths as it needs.
    pub(crate) fn evaluate(
        &self,
        problem: &SizedProblem,
        topology: Topology,
        random: &mut Random,
    ) -> Result<Candidate, DesignError> {
        let topology = polish(topology, problem, self.protection, random, &self.budget);
        let choices = choose_ends(&topology, problem, self.protection, random, &self.budget);
        let instance = bare_instance(&topology, &choices)?;
        let plan = self.plan(self.fitness_planner, &instance, random.bits())?;
        Ok(Candidate { topology, choices, instance, plan })
    }

    /// Plans a finalist again, with the final planner and on these wavelengths.
    pub(crate) fn replan(
        &self,
        finalist: &Candidate,
        wavelengths: Option<usize>,
    ) -> Result<Candidate, DesignError> {
        let network = finalist.instance.network().to_builder().wavelengths(wavelengths).build()?;
        let instance = finalist.instance.with_network(network)?;
        let plan = self.plan(self.final_planner, &instance, self.seed)?;
        Ok(Candidate {
            topology: finalist.topology.clone(),
            choices: finalist.choices.clone(),
            instance,
            plan,
        })
    }

    fn plan(&self, planner: &dyn Planner, instance: &Instance, seed: u64) -> Result<Plan, PlanError> {
        let mut budget = self.budget.inner();
        if let Some(remaining) = self.budget.remaining() {
            // A planner that uses all the time that it gets must leave some for the other topologies.
            budget = budget.with_time_limit(remaining / 3);
        }
        let mut options = PlanOptions::new(self.protection).with_seed(seed).with_budget(budget);
        if planner.supports(Feature::Objective(Objective::Wavelengths)) {
            options = options.with_objective(Objective::Wavelengths);
        }
        let plan = planner.plan(instance, &options)?;
        if plan.protection() != self.protection {
            let fault = format!("its plan has protection {}, not {}", plan.protection(), self.protection);
            return Err(PlanError::strategy(planner.name(), fault));
        }
        Ok(plan)
    }

    /// The design of a complete candidate, verified.
    pub(crate) fn finish(
        &self,
        problem: &SizedProblem,
        candidate: &Candidate,
        wavelengths: Option<usize>,
    ) -> Result<Design, DesignError> {
        let instance =
            labelled(&candidate.instance, problem, &self.lightpaths, &candidate.choices, wavelengths)?;
        let plan = Plan::new(&instance, self.protection, packed(&candidate.plan), Vec::new());
        verify(&instance, &plan).map_err(PlanError::Unverified)?;
        let (lightpaths, homes) = (self.lightpaths.clone(), problem.homes.clone());
        Ok(Design { instance, plan, lightpaths, homes, choices: candidate.choices.clone() })
    }
}

/// A plan's connections, with the wavelengths in use renumbered from 0.
fn packed(plan: &Plan) -> Vec<Connection> {
    let paths = plan.connections().iter().flat_map(Connection::lightpaths);
    let in_use = Vec::from_iter(paths.map(Lightpath::wavelength).collect::<BTreeSet<_>>());
    let renumbered = |path: &Lightpath| {
        Lightpath::new(
            path.route().clone(),
            Wavelength::new(in_use.partition_point(|&w| w < path.wavelength())),
        )
    };
    let pack = |connection: &Connection| {
        let backups = connection.backups().iter().map(|backup| {
            let packed = Backup::new(renumbered(backup.lightpath()));
            match backup.only_for() {
                Some(failures) => packed.with_only_for(failures.iter().copied()),
                None => packed,
            }
        });
        backups.fold(
            Connection::new(connection.demand(), renumbered(connection.working())),
            Connection::with_backup,
        )
    };
    plan.connections().iter().map(pack).collect()
}
