// The parts that no selection changes: the headline figures and the lists below the grid.

function showHeader() {
  const name = data.name ?? (data.audit ? "Audit" : "Plan");
  document.title = `${name} – Lightpath report`;
  byId("name").replaceChildren(html("bdi", {}, name));
  const guessed = data.guessed_positions;
  const facts = [
    counted(nodes.length, "node"),
    counted(links.length, "link"),
    risks.length && counted(risks.length, risks.every((risk) => risk.ends) ? "duct" : "risk"),
    protectionText(summary.protection),
    summary.best_effort && "best effort",
    data.node_failures && "node failures",
    data.bidirectional && "bidirectional",
    summary.algorithm && `planned by ${summary.algorithm}`,
    data.audit ? "audit of the circuits in service" : "verified",
    guessed && (guessed === nodes.length ? "automatic layout" : `${counted(guessed, "node")} without coordinates`),
  ];
  byId("about").textContent = facts.filter(Boolean).join(" · ");
}

function regeneratorTile() {
  const { regenerators: all, spare_regenerators: spare } = summary;
  return ["Regenerators", number(all), `${number(all - spare)} working, ${number(spare)} spare`];
}

function lengthTile() {
  if (!connections.length || links.some(({ km }) => km === null)) return false;
  const longest = (paths) => kilometres(largest(paths.map(lengthOf), 0));
  const working = connections.map(({ paths }) => paths[0]);
  return ["Longest route", longest(connections.flatMap(({ paths }) => paths)), `longest working ${longest(working)}`];
}

function downtimeTile() {
  if (!data.downtimes?.length) return false;
  const minutes = data.downtimes.map(([, estimate]) => estimate);
  const mean = minutes.reduce((sum, each) => sum + each) / minutes.length;
  return ["Minutes down a year", rounded(mean), `on average; at most ${rounded(largest(minutes, 0))}`];
}

function showFigures() {
  const { served, blocked, exposed, working, spare, cost, value, objective, optimal, lower_bound: bound } = summary;
  const percent = (part, whole, digits) => `${(whole > 0 ? (100 * part) / whole : 0).toFixed(digits)}%`;
  const problems = [blocked && `${number(blocked)} blocked`, exposed && `${number(exposed)} exposed`].filter(Boolean);
  const servedTile = [
    "Connections served",
    `${number(served)} of ${number(served + blocked)}`,
    problems.join(", ") || "none blocked",
    problems.length,
  ];
  const tiles = [
    ...(data.audit ? auditTiles() : [servedTile]),
    ["Wavelength-links", number(working + spare), `${number(working)} working, ${number(spare)} spare`],
    (summary.protection !== "none" || spare > 0) && [
      "Spare capacity",
      percent(spare, working, 0),
      "of the working capacity",
    ],
    [
      isFlexible ? "Slots" : "Wavelengths",
      number(summary.wavelengths),
      data.wavelengths ? `of ${number(data.wavelengths)} on each fibre` : "as many as needed",
    ],
    regenerators.size > 0 && regeneratorTile(),
    cost !== working + spare && [
      "Cost",
      number(cost),
      `of the lit channels${regenerators.size ? " and regenerators" : ""}`,
    ],
    objective === "mlps" && ["MLPS objective", number(value), "cost and primary sharing"],
    bound !== null && [
      "Gap",
      percent(Math.max(0, value - bound), value, 2),
      `${optimal ? "optimal; " : ""}lower bound ${number(bound)}`,
    ],
    bound === null && optimal && ["Gap", "0%", "proven optimal"],
    lengthTile(),
    downtimeTile(),
  ];
  const tile = ([title, figure, remark, alert]) =>
    html(
      "div",
      {},
      html("dt", {}, title),
      html("dd", {}, html("b", {}, figure), html("small", { class: alert ? "alert" : "" }, remark)),
    );
  byId("figures").append(...tiles.filter(Boolean).map(tile));
}

const fillCard = (id, title, remark, items, rowOf) =>
  filled(byId(id), {}, [
    html("h2", {}, title),
    note(remark),
    items.length > 0 && html("div", { class: "scroll", tabindex: 0 }, pagedList(items, rowOf)),
  ]);

function showProblems() {
  const blockedRow = ({ demand, count, reason, detail }) => {
    const { name, ends } = demandOf(demand);
    return row(`${name} · ${ends}`, `${number(count)} × ${reason}`, detail);
  };
  fillCard(
    "blocked",
    "Blocked demands",
    summary.blocked ? `${counted(summary.blocked, "connection")} not served.` : "None.",
    data.blocked,
    blockedRow,
  );

  // Those that miss their limit come first.
  const exposed = range(connections.length).filter((index) => connections[index].unprotected);
  exposed.sort((a, b) => Boolean(connections[b].exposed) - Boolean(connections[a].exposed));
  const exposedRow = (index) =>
    connectionRow(
      index,
      `${connections[index].exposed ? "Dropped" : "Within its mcfp, dropped"} by: ${failureList(connections[index].unprotected)}`,
    );
  const bare = connections.filter(({ demand }) => demandOf(demand).protection === "none").length;
  const remarks = [
    bare > 0 && `Each failure drops what it cuts of the ${counted(bare, "connection")} with no protection.`,
    exposed.length > 0 &&
      `Some failure drops ${counted(exposed.length, "connection")}, ${number(summary.exposed)} of them beyond what the demand allows.`,
  ];
  fillCard("exposed", "Exposed demands", remarks.filter(Boolean).join(" ") || "None.", exposed, exposedRow);
}

function showAvailability() {
  const { downtimes, no_downtimes: reason } = data;
  const fromWorst = range(downtimes?.length ?? 0).sort((a, b) => downtimes[b][1] - downtimes[a][1]);
  const remark = downtimes
    ? "From the least available, under first come, first served. At best a connection wins every contest for a spare, and at worst it loses every one."
    : `Not known: ${reason}.`;
  fillCard("availability", "Availability", remark, fromWorst, (index) => connectionRow(index, downtimeText(index)));
}

function showInput() {
  const { warnings, assumptions } = data;
  const notes = [...warnings.map((text) => ["warning", text]), ...assumptions.map((text) => ["assumed", text])];
  const remark = `${counted(warnings.length, "warning")} and ${counted(assumptions.length, "assumption")}.`;
  fillCard("input", "Warnings and assumptions", remark, notes, ([kind, text]) => row(text, kind));
  if (warnings.length)
    byId("about").append(
      " · ",
      html("a", { class: "alert", href: "#input" }, `${counted(warnings.length, "warning")} about the input`),
    );
}
