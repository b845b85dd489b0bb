// The side panel: lists of everything, or the details of the selection.

function failureRow(failure) {
  const { name, about } = failureOf(failure);
  const open = () => select({ failure }, true);
  if (failure >= firstRisk) {
    const { switched, lost } = impacts[failure];
    return row(name, `${number(switched.length / 2)} switch, ${number(lost.length / 2)} lost`, about, open);
  }
  const link = links[failure];
  const part = (kind) => html("span", { class: kind, style: `width: ${(100 * link[kind]) / busiestLink}%` });
  const bar = html("span", { class: "bar wide" }, part("working"), part("spare"));
  return row(linkTitle(link), `${number(link.working)} + ${number(link.spare)} spare`, bar, open);
}

// `context` is the selection that the connection is shown within.
function connectionRow(connection, below, context) {
  const { name, ends, from, to } = demandOf(connections[connection].demand);
  const repeatsEnds = name.includes(nodeName(from)) && name.includes(nodeName(to));
  return row(ends, repeatsEnds ? "" : shortened(name, 24), below, () => select({ ...context, connection }, true));
}

function pathText(path) {
  if (!isLaid(path)) return "Its route cannot be laid on the network";
  const km = lengthOf(path);
  const spectrum =
    path.length > 1 ? `in ${path.length} segments` : `on ${isFlexible ? spectrumText(path[0]) : `λ${path[0].first}`}`;
  return `${routeText(path)}, ${km === null ? "" : `${kilometres(km)}, `}${spectrum}`;
}

const MINUTES_A_YEAR = 525_600;

// To the digit at which it falls short of 100%, and one more.
function availabilityText(minutes) {
  const percentDown = (100 * minutes) / MINUTES_A_YEAR;
  return `${(100 - percentDown).toFixed(percentDown > 0 ? clamp(1 - Math.floor(Math.log10(percentDown)), 1, 12) : 0)}%`;
}

function downtimeText(connection) {
  const [worst, estimate, best] = data.downtimes[connection];
  const limits = rounded(worst) === rounded(best) ? "" : ` (${rounded(best)} at best, ${rounded(worst)} at worst)`;
  return `${availabilityText(estimate)} available: down ${rounded(estimate)} minutes a year${limits}`;
}

function createBrowser() {
  const failures = (first, end) => range(end - first).map((index) => first + index);
  const failureTab = (title, items) => ({
    title,
    items,
    rowOf: failureRow,
    text: (f) => Object.values(failureOf(f)).join(" "),
  });
  const load = (link) => links[link].working + links[link].spare;
  const tabs = [
    auditTab(),
    failureTab(
      "Links",
      failures(0, firstRisk).sort((a, b) => load(b) - load(a)),
    ),
    failureTab(risks.every((risk) => risk.ends) ? "Ducts" : "Risks", failures(firstRisk, firstNode)),
    failureTab("Nodes", failures(firstNode, impacts.length)),
    {
      title: "Connections",
      items: range(connections.length),
      rowOf: (connection) => connectionRow(connection, pathText(connections[connection].paths[0])),
      text: (connection) => {
        const { name, ends } = demandOf(connections[connection].demand);
        return `${name} ${ends}`;
      },
    },
  ].filter((tab) => tab.title === "Links" || tab.items.length);
  let current = 0;

  function list() {
    const words = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
    const tab = tabs[current];
    if (words.length) tab.texts ??= tab.items.map((item) => tab.text(item).toLowerCase());
    const found = tab.items.filter((_, index) => words.every((word) => tab.texts[index].includes(word)));
    byId("items").replaceChildren(
      found.length ? pagedList(found, tab.rowOf) : html("p", { class: "note" }, "Nothing matches."),
    );
    byId("items").scrollTop = 0;
  }

  function open(index) {
    current = (index + tabs.length) % tabs.length;
    buttons.forEach((button, other) =>
      filled(button, { "aria-selected": other === current, tabindex: other === current ? 0 : -1 }, []),
    );
    list();
  }

  const buttons = tabs.map(({ title }, index) => html("button", { role: "tab", onclick: () => open(index) }, title));
  byId("tabs").append(...buttons);
  byId("tabs").onkeydown = (event) => {
    if (!ARROWS[event.key]?.[0]) return;
    open(current + ARROWS[event.key][0]);
    buttons[current].focus();
  };
  byId("filter").oninput = list;
  open(0);
}

const protectionText = (protection) => `${protection === "none" ? "no" : protection} protection`;
const note = (text) => html("p", { class: "note" }, text);
const heading = (text) => html("h2", { tabindex: -1 }, text);

function failureDetails({ failure, second }, { failures, switched, lost }) {
  const context = second === undefined ? { failure } : { failure, second };
  const tally = [
    ["switched", switched.length],
    ["lost", lost.length],
    ["untouched", connections.length - switched.length - lost.length],
  ];
  const part = (id, title, pairs, text) =>
    pairs.length > 0 &&
    html(
      "div",
      { id },
      html("h3", {}, title),
      pagedList(pairs, ([index, detail]) => connectionRow(index, text(index, detail), context)),
    );
  return [
    heading(`${failureTitle(failure)} fails${second === undefined ? "" : `, then ${failureTitle(second)}`}`),
    failures.map((failure) => note(failureOf(failure).about)),
    second !== undefined && note("The plan was made for one failure at a time. Whoever switched first keeps a spare."),
    failures.some((failure) => failure >= firstNode) &&
      !data.node_failures &&
      note("The plan was not made to survive node failures."),
    html(
      "ul",
      { class: "tally" },
      tally.map(([word, count]) =>
        html("li", { class: word === "lost" && count ? "alert" : "" }, html("b", {}, number(count)), ` ${word}`),
      ),
    ),
    part("lost", "Lost", lost, (_, cause) => `Lost: ${data.causes[cause][1]}`),
    part("switched", "Switched onto", switched, (index, backup) => pathText(connections[index].paths[backup + 1])),
  ];
}

// A segment's mode, length and centre frequency, as far as it has them.
function segmentFacts(segment) {
  const { first, slots, mode } = segment;
  const km = lengthOf([segment]);
  const centre = data.grid && data.grid.first_thz + ((first + slots / 2) * data.grid.slot_ghz) / 1000;
  return [km !== null && kilometres(km), mode && `mode ${mode}`, centre && `${number(centre)} THz`].filter(Boolean);
}

function pathDetails(path, title) {
  if (!isLaid(path)) return [html("h3", { class: "alert" }, title), note(pathText(path))];
  const hops = counted(linksOf(path).length, "link");
  const linkNames = note(
    `Links: ${linksOf(path)
      .map((link) => links[link].name)
      .join(", ")}`,
  );
  if (path.length === 1) {
    const facts = segmentFacts(path[0]).join(", ");
    return [
      html("h3", {}, `${title} on ${spectrumText(path[0])}, ${hops}`),
      note(routeText(path)),
      facts && note(facts),
      linkNames,
    ];
  }
  const km = lengthOf(path);
  const segmentRow = (segment) =>
    row(routeText([segment]), "", [spectrumText(segment), ...segmentFacts(segment)].join(", "));
  return [
    html("h3", {}, `${title} in ${path.length} segments, ${hops}${km === null ? "" : `, ${kilometres(km)}`}`),
    note(`Regenerated at ${junctionsOf(path).map(nodeName).join(", ")}`),
    html("div", { class: "segments" }, path.map(segmentRow)),
    linkNames,
  ];
}

function connectionDetails(index) {
  const { demand, paths, only_for: onlyFor = [], unprotected = [] } = connections[index];
  const { name, ends, rate, gbps, protection } = demandOf(demand);
  const facts = [
    `Demand ${name}`,
    gbps && `${number(gbps)} Gbit/s`,
    rate < data.capacity && `${number(rate)} of a wavelength's ${number(data.capacity)} units`,
    protection !== summary.protection && protectionText(protection),
  ];
  const describe = (path, rank) => [
    ...pathDetails(path, rank ? "Backup" : "Working path"),
    onlyFor[rank - 1] && note(`Only for: ${failureList(onlyFor[rank - 1])}`),
  ];
  return [
    heading(ends),
    note(facts.filter(Boolean).join("; ")),
    data.downtimes && note(downtimeText(index)),
    paths.flatMap(describe),
    paths.length === 1 && html("h3", {}, "No backup"),
    data.audit
      ? auditDetails(index)
      : unprotected.length > 0 && [html("h3", { class: "alert" }, "Dropped by"), pagedList(unprotected, failureRow)],
  ];
}

function channelDetails(channel) {
  const { title, users } = channel;
  const describe = ({ connection, rank }) =>
    connectionRow(connection, `${rank ? "Backup" : "Working"}: ${routeText(connections[connection].paths[rank])}`, {
      channel,
    });
  return [heading(title), note(`${counted(users.length, "lightpath")} on this channel`), pagedList(users, describe)];
}

function showDetails(selection, outage) {
  byId("browser").hidden = Boolean(selection);
  byId("details").hidden = !selection;
  if (!selection) return byId("details").replaceChildren();
  const { failure, second, isAdding, connection, channel } = selection;
  const parts =
    connection !== undefined
      ? connectionDetails(connection)
      : channel
        ? channelDetails(channel)
        : failureDetails(selection, outage);
  const canAdd = failure !== undefined && second === undefined && connection === undefined;
  const add = () => select(isAdding ? { failure } : { failure, isAdding: true });
  const adding = isAdding ? "Now choose it on the map" : "Add a second failure";
  byId("details").replaceChildren(
    html("button", { class: "back", onclick: back }, "← Back"),
    canAdd ? html("button", { id: "add", onclick: add, "aria-pressed": Boolean(isAdding) }, adding) : "",
    ...parts.flat().filter(Boolean),
  );
  byId("details").scrollTop = 0;
}
