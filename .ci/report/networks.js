// Networks in which backups compete.

// Two rows of three nodes with one diagonal and a duct, and a demand between each two nodes.
export function ladder(demand = () => ({})) {
  const places = { A: [0, 0], B: [3, 0], C: [6, 0], D: [0, 3], E: [3, 3], F: [6, 3] };
  const names = Object.keys(places);
  const pairs = names.flatMap((from, index) => names.slice(index + 1).map((to) => from + to));
  return {
    nodes: names.map((id) => ({ id, x: places[id][0], y: places[id][1] })),
    links: ["AB", "BC", "DE", "EF", "AD", "BE", "CF", "AE"].map((id, index) => ({
      id,
      ends: [...id],
      length_km: 300 + 40 * index,
    })),
    risks: [{ id: "river", links: ["BE", "AE"], mttf_hours: 50_000 }],
    demands: pairs.map((id, index) => ({ id: `d${id}`, from: id[0], to: id[1], ...demand(index) })),
  };
}

// The same on a flexible grid, with a reach that needs regenerators, and all three classes.
export function translucent() {
  const classes = [undefined, undefined, "dedicated", undefined, undefined, undefined, "none"];
  const plain = ladder((index) => ({ gbps: index % 2 ? 400 : 100, protection: classes[index % 7] }));
  return {
    ...plain,
    format: "lightpath-instance/2",
    nodes: plain.nodes.map((node) => ({ ...node, regenerators: true })),
    wavelengths: 96,
    bidirectional: true,
    grid: { first_thz: 191.3, slot_ghz: 12.5 },
    regenerator_cost: 20,
    modes: [
      { id: "near", gbps: 400, slots: 4, reach_km: 500 },
      { id: "far", gbps: 200, slots: 3, reach_km: 900 },
    ],
  };
}
