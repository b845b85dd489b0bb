// The headline figures, the problems, and the selection that the map, the panel and the grid share.

function showHeader() {
  const name = data.name ?? "Plan";
  document.title = `${name} – Lightpath report`;
  byId("name").replaceChildren(html("bdi", {}, name));
  const guessed = data.guessed_positions;
  const facts = [
    counted(nodes.length, "node"),
    counted(links.length, "link"),
    risks.length && counted(risks.length, risks.every((risk) => risk.ends) ? "duct" : "risk"),
    summary.protection === "none" ? "no protection" : `${summary.protection} protection`,
    summary.best_effort && "best effort",
    data.node_failures && "node failures",
    data.bidirectional && "bidirectional",
    summary.algorithm && `planned by ${summary.algorithm}`,
    "verified",
    guessed && (guessed === nodes.length ? "automatic layout" : `${counted(guessed, "node")} without coordinates`),
  ];
  byId("about").textContent = facts.filter(Boolean).join(" · ");
}

function showFigures() {
  const { served, blocked, exposed, working, spare, cost, value, objective, optimal, lower_bound: bound } = summary;
  const percent = (part, whole, digits) => `${(whole > 0 ? (100 * part) / whole : 0).toFixed(digits)}%`;
  const problems = [blocked && `${number(blocked)} blocked`, exposed && `${number(exposed)} exposed`].filter(Boolean);
  const tiles = [
    [
      "Connections served",
      `${number(served)} of ${number(served + blocked)}`,
      problems.join(", ") || "none blocked",
      problems.length,
    ],
    ["Wavelength-links", number(working + spare), `${number(working)} working, ${number(spare)} spare`],
    summary.protection !== "none" && ["Spare capacity", percent(spare, working, 0), "of the working capacity"],
    [
      "Wavelengths",
      number(summary.wavelengths),
      data.wavelengths ? `of ${number(data.wavelengths)} on each fibre` : "as many as needed",
    ],
    cost !== working + spare && ["Cost", number(cost), "of the lit channels"],
    objective === "mlps" && ["MLPS objective", number(value), "cost and primary sharing"],
    bound !== null && [
      "Gap",
      percent(Math.max(0, value - bound), value, 2),
      `${optimal ? "optimal; " : ""}lower bound ${number(bound)}`,
    ],
    bound === null && optimal && ["Gap", "0%", "proven optimal"],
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

function showProblems() {
  const fill = (id, title, remark, items, rowOf) =>
    filled(byId(id), {}, [
      html("h2", {}, title),
      note(remark),
      items.length > 0 && html("div", { class: "scroll", tabindex: 0 }, pagedList(items, rowOf)),
    ]);
  const blockedRow = ({ demand, count, reason, detail }) => {
    const { name, ends } = demandOf(demand);
    return row(`${name} · ${ends}`, `${number(count)} × ${reason}`, detail);
  };
  fill(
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
  const remark =
    summary.protection === "none"
      ? "The plan has no protection: each failure drops the connections that it cuts."
      : exposed.length
        ? `Some failure drops ${counted(exposed.length, "connection")}, ${number(summary.exposed)} of them beyond what the demand allows.`
        : "None.";
  fill("exposed", "Exposed demands", remark, exposed, exposedRow);
}

// A failure, a channel, a connection by itself or within one of those, or null.
let selection = null;
let opener = null;

// With `follow` the focus moves to the details, and comes back when they close.
function select(next, follow = false) {
  const inDetails = byId("details").contains(document.activeElement);
  if (!inDetails) opener = follow ? document.activeElement : null;
  selection = next;
  for (const show of views) show(selection);
  const title = byId("details").querySelector("h2");
  byId("status").textContent = title
    ? `${title.textContent}. ${byId("details").querySelector(".tally")?.innerText ?? ""}`
    : "Nothing is selected.";
  if (title && (follow || inDetails)) {
    title.focus({ preventScroll: true });
    byId("explorer").scrollIntoView({ block: "nearest" });
  } else if (inDetails) (opener ?? byId("filter")).focus();
}

function back() {
  const { connection, ...context } = selection;
  select(connection !== undefined && Object.keys(context).length ? context : null);
}

showHeader();
showFigures();
showProblems();
createBrowser();
const views = [showDetails, createMap(), createGrid()];
for (const show of views) show(null);
addEventListener("keydown", (event) => event.key === "Escape" && selection && back());
