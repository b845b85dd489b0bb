//! ILP3's variant for the largest number of disjoint routes.

use lightpath_model::{Budget, Demand, LinkSet, Network, NodeId, Objective, Route};
use lightpath_protection::PlanError;
use lightpath_routing::{Dijkstra, PathRouter, RouteQuery, RoutingScratch};

use crate::model::{BundleBuilder, WavelengthLayers};
use crate::program::{Program, Relation, difference};
use crate::scope::{Backups, Rules};
use crate::solver::run;
use crate::{Formulation, Ilp, Status};

/// Routes between two nodes of which no single failure cuts two.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DisjointRoutes {
    /// As many as were found.
    pub routes: Vec<Route>,
    /// Optimal or feasible.
    pub status: Status,
    /// No such set has more routes than this.
    pub bound: usize,
}

impl Ilp {
    /// The largest set of routes from `from` to `to` of which no link, risk or node failure cuts two.
    ///
    /// It uses this planner's solver, whatever its formulation. With risks the problem is NP-hard. The
    /// program has a flow for each link at the end that has fewer.
    ///
    /// ```
    /// use lightpath_exact::{Formulation, Ilp};
    /// use lightpath_model::{Budget, Link, Network, Risk};
    ///
    /// let mut builder = Network::builder();
    /// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    /// let links = ["north", "middle", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
    /// builder.add_risk(Risk::new("tunnel", [links[0], links[1]]));
    /// let found = Ilp::new(Formulation::Ilp3).disjoint_routes(&builder.build()?, a, b, &Budget::new())?;
    /// assert_eq!((found.routes.len(), found.bound), (2, 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// An unknown node, equal ends, a model that is too large, or a solver that fails.
    pub fn disjoint_routes(
        &self,
        network: &Network,
        from: NodeId,
        to: NodeId,
        budget: &Budget,
    ) -> Result<DisjointRoutes, PlanError> {
        let (budget, query) = (budget.started(), RouteQuery::new(network, from, to));
        query.check().map_err(|error| PlanError::strategy(Formulation::Ilp3.name(), error))?;
        let most = network.hops_from(from).len().min(network.hops_from(to).len());
        self.settings.check_size(most as u64 * network.fibre_count() as u64)?;

        let (rules, demand) =
            (Rules::new(network, Backups::Dedicated, Objective::default()), Demand::new("", from, to));
        let (mut program, spectrum) = (Program::new(), WavelengthLayers::Unlimited);
        let mut builder = BundleBuilder { program: &mut program, network, spectrum: &spectrum };
        let flows: Vec<_> = (0..most).map(|_| builder.flow("route", &demand, None)).collect();
        // The objective counts the flows that stay empty, and those come last.
        let mut before = None;
        for flow in &flows {
            let (amount, empty) = (flow.amount(network), (program.integer("missing", 1.0, 1.0), 1.0));
            program.require("single", amount.clone(), Relation::AtMost, 1.0);
            program.cover("count", difference(Vec::new(), &amount), -1.0, empty);
            if let Some(earlier) = before.replace(amount.clone()) {
                program.require("symmetry", difference(amount, &earlier), Relation::AtMost, 0.0);
            }
        }
        for failure in rules.failures(&demand) {
            let hit = flows.iter().flat_map(|flow| flow.exposure(&mut program, network, failure)).collect();
            program.require("apart", hit, Relation::AtMost, 1.0);
        }

        let mut start = vec![0.0; program.variables().len()];
        let (mut cut, mut scratch) = (LinkSet::new(), RoutingScratch::new());
        for flow in &flows {
            let Ok(route) = Dijkstra.route(&query.avoiding(&cut), &mut scratch) else { break };
            cut.insert_cut_by(network, &rules.hits(&route));
            flow.encode(&route, 0, &mut start);
        }
        program.complete(&mut start);
        let solution = run(&*self.settings.solver, &program, Some(&start), &budget)?;
        let paths = flows
            .iter()
            .flat_map(|flow| flow.decode(network, &spectrum, solution.values().unwrap_or(&start)));
        let routes: Vec<Route> = paths.map(|path| path.route().clone()).collect();
        let bound = (most - (solution.bound().unwrap_or(0.0) - 1e-6).ceil() as usize).max(routes.len());
        let status = if bound == routes.len() { Status::Optimal } else { Status::Feasible };
        Ok(DisjointRoutes { routes, status, bound })
    }
}
