// The data, and the helpers that the other files share. Names enter the page as text nodes alone.

const data = JSON.parse(document.getElementById("data").textContent);
const { nodes, links, risks, connections, impacts, summary } = data;
const byId = (id) => document.getElementById(id);

// Failures are numbered as `impacts` is: links, then risks, then nodes.
const firstRisk = links.length;
const firstNode = firstRisk + risks.length;

function filled(element, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element[key] = value;
    else element.setAttribute(key, value);
  }
  for (const child of children.flat()) if (child || child === 0) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(byId("map").namespaceURI, tag), attributes, children);

const number = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 9 }).format;
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const largest = (values, least) => values.reduce((most, value) => Math.max(most, value), least);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const range = (count) => Array.from({ length: count }, (_, index) => index);
const inPairs = (flat) => range(flat.length / 2).map((index) => flat.slice(2 * index, 2 * index + 2));
const rounded = new Intl.NumberFormat("en-GB", {
  maximumSignificantDigits: 3,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
}).format;
const kilometres = (km) => `${number(Math.round(km))} km`;

// A path is a list of segments, with a regenerator between each two. Link `i` has the fibres `2i` and `2i + 1`.
const segmentOf = ([first, slots, mode, ...fibres]) => ({ first, slots, mode: data.modes[mode - 1], fibres });
for (const connection of connections) connection.paths = connection.paths.map((path) => path.map(segmentOf));
const fibresOf = (path) => path.flatMap((segment) => segment.fibres);
// Only in an audit may a path have no links.
const isLaid = (path) => path[0].fibres.length > 0;
const linksOf = (path) => fibresOf(path).map((fibre) => fibre >> 1);
const litBy = ({ fibres }) => (data.bidirectional ? fibres.flatMap((fibre) => [fibre, fibre ^ 1]) : fibres);
const tailOf = (fibre) => links[fibre >> 1].ends[fibre & 1];
const junctionsOf = (path) => path.slice(1).map(({ fibres }) => tailOf(fibres[0]));
const nodeName = (node) => nodes[node].name;
const routeText = (path) =>
  [tailOf(path[0].fibres[0]), ...fibresOf(path).map((fibre) => tailOf(fibre ^ 1))].map(nodeName).join(" → ");
const spectrumText = ({ first, slots }) => (slots > 1 ? `slots ${first}–${first + slots - 1}` : `wavelength ${first}`);

// `null` if that of a link is not known.
const lengthOf = (path) =>
  linksOf(path).reduce((sum, link) => (sum === null || links[link].km === null ? null : sum + links[link].km), 0);

// The segments on each fibre, and the paths that each node regenerates. Rank 0 is a working path.
const onFibre = range(2 * links.length).map(() => []);
const regeneratedAt = nodes.map(() => []);
let isFlexible = false;
connections.forEach(({ paths }, connection) =>
  paths.forEach((path, rank) => {
    for (const node of junctionsOf(path)) regeneratedAt[node].push({ connection, rank });
    for (const segment of path) {
      const user = { connection, rank, first: segment.first, slots: segment.slots };
      for (const fibre of litBy(segment)) onFibre[fibre].push(user);
      isFlexible ||= segment.slots > 1;
    }
  }),
);
const overlap = (a, b) => a.first < b.first + b.slots && b.first < a.first + a.slots;
const regenerators = new Map(data.regenerators.map(([node, working, spare]) => [node, { working, spare }]));

function regeneratorText(node) {
  const { working, spare } = regenerators.get(node);
  return `${number(working)} working and ${number(spare)} spare regenerators`;
}

// A link's name, and its ends unless the name has them.
function linkTitle({ name, ends }) {
  const names = ends.map(nodeName);
  return names.every((end) => name.includes(end)) ? name : `${name} · ${names.join(" – ")}`;
}

function demandOf(index) {
  const [name, from, to, rate, gbps, protection] = data.demands[index];
  return {
    name,
    from,
    to,
    rate,
    gbps,
    protection,
    ends: `${nodeName(from)} ${data.bidirectional ? "↔" : "→"} ${nodeName(to)}`,
  };
}

function failureOf(failure) {
  if (failure >= firstNode) {
    const node = failure - firstNode;
    const regenerating = regenerators.has(node) ? `; ${regeneratorText(node)}` : "";
    return { kind: "Node", name: nodeName(node), about: counted(impacts[failure].cut.length, "link") + regenerating };
  }
  if (failure >= firstRisk) {
    const { name, ends } = risks[failure - firstRisk];
    const held = impacts[failure].cut.map((link) => links[link].name).join(", ");
    return {
      kind: ends ? "Duct" : "Risk",
      name,
      about: `${ends ? `${ends.join(" – ")}; ` : ""}holds ${held || "no link"}`,
    };
  }
  const { name, ends, km, working, spare } = links[failure];
  const length = km === null ? "" : `, ${kilometres(km)}`;
  const about = `${ends.map(nodeName).join(" – ")}${length}; ${number(working)} working and ${number(spare)} spare channels`;
  return { kind: "Link", name, about };
}

function failureTitle(failure) {
  const { kind, name } = failureOf(failure);
  return `${kind} ${name}`;
}

const failureList = (failures) => failures.map(failureTitle).join(", ");
const busiestLink = largest(
  links.map((link) => link.working + link.spare),
  1,
);

// A list that makes its rows a page at a time, so that its length costs nothing.
function pagedList(items, rowOf) {
  const PAGE = 100;
  const list = html("ul");
  const more = html("button", { class: "more" });
  const grow = () => {
    const rows = items
      .slice(list.children.length, list.children.length + PAGE)
      .map((item) => html("li", {}, rowOf(item)));
    list.append(...rows);
    more.textContent = `Show more (${number(items.length - list.children.length)} left)`;
    more.hidden = list.children.length === items.length;
    return rows[0];
  };
  more.onclick = () => grow().querySelector("button")?.focus();
  grow();
  return html("div", {}, list, more);
}

// A title with a remark to its right and a line below it. With `onclick` it is a button.
function row(title, remark, below, onclick) {
  const line = typeof below === "string" ? html("small", { class: "wide" }, below) : below;
  const parts = [html("bdi", {}, title), html("small", {}, remark), line];
  return onclick ? html("button", { class: "row", onclick }, parts) : html("div", { class: "row" }, parts);
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
