use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use super::{Link, Network, NetworkBuilder, Node};
use crate::{LinkId, NodeId};

impl Network {
    /// The topology as a `petgraph` graph. Node and edge indices equal the ids that they carry.
    pub fn to_petgraph(&self) -> UnGraph<NodeId, LinkId> {
        let mut graph = UnGraph::with_capacity(self.node_count(), self.link_count());
        for node in self.node_ids() {
            graph.add_node(node);
        }
        for (id, link) in self.link_ids().zip(self.links()) {
            let [a, b] = link.ends().map(|node| NodeIndex::new(node.index()));
            graph.add_edge(a, b, id);
        }
        graph
    }
}

impl NetworkBuilder {
    /// Starts from a `petgraph` graph. Ids equal the graph's indices.
    ///
    /// `node` describes each node. `link` gets an edge's weight and a plain link named `L0`, `L1` and
    /// so on, and returns the link to add.
    ///
    /// ```
    /// use lightpath_model::{NetworkBuilder, Node};
    ///
    /// let mut graph = petgraph::graph::UnGraph::new_undirected();
    /// let (a, b) = (graph.add_node("A"), graph.add_node("B"));
    /// graph.add_edge(a, b, 2.5);
    /// let builder = NetworkBuilder::from_petgraph(&graph, |&n| Node::new(n), |&c, link| link.with_cost(c));
    /// assert_eq!(builder.build()?.links()[0].cost(), 2.5);
    /// # Ok::<(), lightpath_model::ModelError>(())
    /// ```
    pub fn from_petgraph<N, E>(
        graph: &UnGraph<N, E>,
        node: impl FnMut(&N) -> Node,
        mut link: impl FnMut(&E, Link) -> Link,
    ) -> Self {
        let links = graph.edge_references().map(|edge| {
            let [a, b] = [edge.source(), edge.target()].map(|end| NodeId::new(end.index()));
            link(edge.weight(), Link::new(format!("L{}", edge.id().index()), a, b))
        });
        Self { nodes: graph.node_weights().map(node).collect(), links: links.collect(), ..Self::default() }
    }
}
