use lightpath_model::{Demand, DemandId, Instance, Link, Meta, Network, Node, NodeId, Plan};

use crate::ends::LightpathEnds;
use crate::problem::SizedProblem;
use crate::topology::Topology;
use crate::{DesignError, RouterId};

/// A network of cross-connects, and a verified plan that carries every wanted lightpath over it.
///
/// The instance also says all of this in its free-form data, so that its file stands alone: each node's
/// `routers`, the instance's `lightpaths`, and each demand's `routers`.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub(crate) instance: Instance,
    pub(crate) plan: Plan,
    pub(crate) lightpaths: Vec<[RouterId; 2]>,
    pub(crate) homes: Vec<[usize; 2]>,
    pub(crate) choices: Vec<LightpathEnds>,
}

impl Design {
    /// The cross-connects and their links, with one demand for each lightpath that needs a route.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The plan, which blocks nothing.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The number of cross-connects.
    pub fn cross_connects(&self) -> usize {
        self.instance.network().node_count()
    }

    /// The wanted lightpaths, each from one router to another.
    pub fn lightpaths(&self) -> &[[RouterId; 2]] {
        &self.lightpaths
    }

    /// The two cross-connects of a router, or `None` for an unknown one.
    pub fn attachment(&self, router: RouterId) -> Option<[NodeId; 2]> {
        self.homes.get(router.index()).map(|homes| homes.map(NodeId::new))
    }

    /// The demand that carries the lightpath at this position of [`lightpaths`](Self::lightpaths), or `None`
    /// if its routers share a cross-connect, so that it needs no route.
    pub fn demand_of(&self, lightpath: usize) -> Option<DemandId> {
        self.choices.binary_search_by_key(&lightpath, |choice| choice.lightpath).ok().map(DemandId::new)
    }
}

/// The instance of a topology, with as many wavelengths as needed and no free-form data.
pub(crate) fn bare_instance(topology: &Topology, choices: &[LightpathEnds]) -> Result<Instance, DesignError> {
    let mut builder = Network::builder();
    (0..topology.size()).for_each(|node| _ = builder.add_node(format!("X{node}")));
    for (index, ends) in topology.links().iter().enumerate() {
        let [a, b] = ends.map(NodeId::new);
        builder.add_link(Link::new(format!("L{index}"), a.min(b), a.max(b)));
    }
    let demands = choices.iter().map(|&LightpathEnds { lightpath, ends: [from, to] }| {
        Demand::new(format!("d{lightpath}"), NodeId::new(from), NodeId::new(to))
    });
    Ok(Instance::new(builder.build()?, demands)?)
}

/// A bare instance with its routers and lightpaths written in.
pub(crate) fn labelled(
    bare: &Instance,
    problem: &SizedProblem,
    lightpaths: &[[RouterId; 2]],
    choices: &[LightpathEnds],
    wavelengths: Option<usize>,
) -> Result<Instance, DesignError> {
    let list =
        |routers: &[RouterId]| Meta::List(routers.iter().map(|r| Meta::Integer(r.index() as i64)).collect());
    let tagged = |routers: &[RouterId]| Meta::map([("routers", list(routers))]);
    let mut attached = vec![Vec::new(); problem.size()];
    for (router, homes) in problem.homes.iter().enumerate() {
        homes.iter().for_each(|&node| attached[node].push(RouterId::new(router)));
    }
    let mut builder = Network::builder();
    for (node, routers) in bare.network().nodes().iter().zip(&attached) {
        builder.add_node(Node::new(node.name()).with_meta(tagged(routers)));
    }
    bare.network().links().iter().for_each(|link| _ = builder.add_link(link.clone()));
    let demands = bare.demands().iter().zip(choices);
    let demands =
        demands.map(|(demand, choice)| demand.clone().with_meta(tagged(&lightpaths[choice.lightpath])));
    let meta = Meta::map([("lightpaths", Meta::List(lightpaths.iter().map(|ends| list(ends)).collect()))]);
    let instance = Instance::new(builder.wavelengths(wavelengths).build()?, demands)?;
    Ok(instance.with_name(format!("design-{}-routers", problem.homes.len())).with_meta(meta))
}
