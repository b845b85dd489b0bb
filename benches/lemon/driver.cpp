// Times LEMON's Suurballe on the network and the node pairs that arrive on standard input:
//   nodes links pairs repeats, then "a b weight" for each link and "from to" for each pair.
// Prints the seconds, and for one repeat the total weight and the number of disjoint pairs.
#include <lemon/smart_graph.h>
#include <lemon/suurballe.h>

#include <chrono>
#include <iostream>
#include <vector>

int main() {
  using Graph = lemon::SmartDigraph;
  int nodes, links, count, repeats;
  std::cin >> nodes >> links >> count >> repeats;
  Graph graph;
  Graph::ArcMap<int> weights(graph);
  for (int i = 0; i < nodes; ++i) graph.addNode();
  for (int i = 0, a, b, weight; i < links && std::cin >> a >> b >> weight; ++i) {
    weights[graph.addArc(graph.nodeFromId(a), graph.nodeFromId(b))] = weight;
    weights[graph.addArc(graph.nodeFromId(b), graph.nodeFromId(a))] = weight;
  }
  std::vector<std::pair<int, int>> pairs(count);
  for (auto& pair : pairs) std::cin >> pair.first >> pair.second;
  if (!std::cin) return 1;

  lemon::Suurballe<Graph> suurballe(graph, weights);
  long long total = 0, found = 0;
  auto start = std::chrono::steady_clock::now();
  for (int repeat = 0; repeat < repeats; ++repeat) {
    for (auto pair : pairs) {
      if (suurballe.run(graph.nodeFromId(pair.first), graph.nodeFromId(pair.second), 2) < 2) continue;
      ++found;
      // Along the paths, since totalLength() visits every arc of the graph.
      for (int i = 0; i < 2; ++i) {
        const auto& path = suurballe.path(i);
        for (int hop = 0; hop < path.length(); ++hop) total += weights[path.nth(hop)];
      }
    }
  }
  std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::cout << seconds.count() << ' ' << total / repeats << ' ' << found / repeats << '\n';
}
