// The data, and the helpers that the other files share. Names enter the page as text nodes alone.

const data = JSON.parse(document.getElementById("data").textContent);
const { nodes, links, risks, demands, connections, impacts, summary } = data;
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

// A path is its wavelength, then its fibres. Link `i` has the fibres `2i` and `2i + 1`.
const fibresOf = (path) => path.slice(1);
const linksOf = (path) => fibresOf(path).map((fibre) => fibre >> 1);
const tailOf = (fibre) => links[fibre >> 1].ends[fibre & 1];
const nodeName = (node) => nodes[node].name;
const routeText = (path) => [tailOf(path[1]), ...fibresOf(path).map((f) => tailOf(f ^ 1))].map(nodeName).join(" → ");

// A link's name, and its ends unless the name has them.
function linkTitle({ name, ends }) {
  const names = ends.map(nodeName);
  return names.every((end) => name.includes(end)) ? name : `${name} · ${names.join(" – ")}`;
}

function demandOf(index) {
  const [name, from, to, rate] = demands[index];
  return { name, from, to, rate, ends: `${nodeName(from)} ${data.bidirectional ? "↔" : "→"} ${nodeName(to)}` };
}

function failureOf(failure) {
  if (failure >= firstNode) {
    return { kind: "Node", name: nodeName(failure - firstNode), about: counted(impacts[failure].cut.length, "link") };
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
  const length = km === null ? "" : `, ${number(Math.round(km))} km`;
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
