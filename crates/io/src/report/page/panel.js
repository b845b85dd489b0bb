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

const pathText = (path) => `${routeText(path)}, on λ${path[0]}`;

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
  ].filter((tab, index) => index === 0 || tab.items.length);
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

const note = (text) => html("p", { class: "note" }, text);
const heading = (text) => html("h2", { tabindex: -1 }, text);

function failureDetails(failure) {
  const [switched, lost] = [impacts[failure].switched, impacts[failure].lost].map(inPairs);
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
      pagedList(pairs, ([index, detail]) => connectionRow(index, text(index, detail), { failure })),
    );
  return [
    heading(`${failureTitle(failure)} fails`),
    note(failureOf(failure).about),
    failure >= firstNode && !data.node_failures && note("The plan was not made to survive node failures."),
    html(
      "ul",
      { class: "tally" },
      tally.map(([word, count]) =>
        html("li", { class: word === "lost" && count ? "alert" : "" }, html("b", {}, number(count)), ` ${word}`),
      ),
    ),
    part("lost", "Lost", lost, (_, cause) => `Lost: ${data.causes[cause]}`),
    part("switched", "Switched onto", switched, (index, backup) => pathText(connections[index].paths[backup + 1])),
  ];
}

function connectionDetails(index) {
  const { demand, paths, only_for: onlyFor = [], unprotected = [] } = connections[index];
  const { name, ends, rate } = demandOf(demand);
  const share = rate < data.capacity ? `; ${number(rate)} of a wavelength's ${number(data.capacity)} units` : "";
  const describe = (path, rank) => [
    html("h3", {}, `${rank ? "Backup" : "Working path"} on wavelength ${path[0]}, ${counted(path.length - 1, "link")}`),
    note(routeText(path)),
    note(
      `Links: ${linksOf(path)
        .map((link) => links[link].name)
        .join(", ")}`,
    ),
    onlyFor[rank - 1] && note(`Only for: ${failureList(onlyFor[rank - 1])}`),
  ];
  return [
    heading(ends),
    note(`Demand ${name}${share}`),
    paths.flatMap(describe),
    paths.length === 1 && html("h3", {}, "No backup"),
    unprotected.length > 0 && [html("h3", { class: "alert" }, "Dropped by"), pagedList(unprotected, failureRow)],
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

function showDetails(selection) {
  byId("browser").hidden = Boolean(selection);
  byId("details").hidden = !selection;
  if (!selection) return byId("details").replaceChildren();
  const { failure, connection, channel } = selection;
  const parts =
    connection !== undefined
      ? connectionDetails(connection)
      : channel
        ? channelDetails(channel)
        : failureDetails(failure);
  byId("details").replaceChildren(
    html("button", { class: "back", onclick: back }, "← Back"),
    ...parts.flat().filter(Boolean),
  );
  byId("details").scrollTop = 0;
}
