// The map. It is drawn in pixels, so that strokes and labels keep their size at any zoom.

function createMap() {
  // The links up to which the map takes pains over arcs and labels.
  const SMALL = 200;
  const root = byId("map");
  const view = { scale: 1, x: 0, y: 0, fit: 1, width: 0, height: 0 };
  const [linkLayer, overlay, ductLayer, nodeLayer, labelLayer] = ["", "passive", "", "", "passive"].map((name) =>
    root.appendChild(svg("g", { class: name })),
  );
  const ruler = html("canvas").getContext("2d");
  ruler.font = `12px ${getComputedStyle(root).fontFamily}`;
  const bends = parallelBends();
  const arcs = links.map(arcAroundNodes);
  const ductSpots = ductPlaces();
  let selection = null;
  let outage = null;
  let pending = false;
  let dragged = false;

  // One element for each failure, in the order of their numbers.
  const targets = impacts.map(({ cut }, failure) => {
    const label = `${failureTitle(failure)}: ${failureOf(failure).about}`;
    const [layer, kind, shapes] =
      failure >= firstNode
        ? [nodeLayer, "node", [svg("circle")]]
        : failure >= firstRisk
          ? [ductLayer, "duct", [svg("path")]]
          : [linkLayer, "link", ["halo", "fibre", "working", "spare"].map((name) => svg("path", { class: name }))];
    const target = svg(
      "g",
      { class: kind, role: "button", tabindex: -1, "data-failure": failure },
      shapes,
      svg("title", {}, label),
    );
    if (kind === "duct") {
      const mark = (on) => () => cut.forEach((link) => targets[link].classList.toggle("near", on));
      for (const type of ["pointerenter", "focus"]) target.addEventListener(type, mark(true));
      for (const type of ["pointerleave", "blur"]) target.addEventListener(type, mark(false));
    }
    return layer.appendChild(target);
  });
  for (const failure of guiltyFailures()) targets[failure].classList.add("guilty");
  let tabStop = targets[0];
  tabStop?.setAttribute("tabindex", 0);

  // Links between the same two nodes bow out to either side, by these many steps.
  function parallelBends() {
    const bundles = new Map();
    links.forEach(({ ends }, link) => {
      const key = `${Math.min(...ends)} ${Math.max(...ends)}`;
      if (!bundles.has(key)) bundles.set(key, []);
      bundles.get(key).push(link);
    });
    const steps = [];
    for (const bundle of bundles.values())
      bundle.forEach((link, rank) => (steps[link] = rank - (bundle.length - 1) / 2));
    return steps;
  }

  // On a small map, a link that would graze another node arcs away from it, by this share of its length.
  function arcAroundNodes({ ends }) {
    const [a, b] = [Math.min, Math.max].map((pick) => nodes[pick(...ends)]);
    const length = distance(a, b);
    if (links.length > SMALL || !length) return 0;
    const beside = nodes
      .filter((node) => node !== a && node !== b)
      .map(({ x, y }) => ({
        along: ((x - a.x) * (b.x - a.x) + (y - a.y) * (b.y - a.y)) / length ** 2,
        across: ((x - a.x) * (a.y - b.y) + (y - a.y) * (b.x - a.x)) / length,
      }))
      .filter(({ along }) => along > 0 && along < 1);
    const clearance = (arc) =>
      -largest(
        beside.map(({ along, across }) => -Math.abs(across - 4 * along * (1 - along) * arc * length)),
        -0.04,
      );
    return [0, 0.04, -0.04, 0.08, -0.08, 0.12, -0.12].reduce((best, arc) =>
      clearance(arc) > clearance(best) + 0.005 ? arc : best,
    );
  }

  // A duct's mark sits on the shortest of its links, beside any other marks there.
  function ductPlaces() {
    const length = (link) => distance(...links[link].ends.map((node) => nodes[node]));
    const taken = links.map(() => 0);
    return risks.map((_, risk) => {
      const { cut } = impacts[firstRisk + risk];
      if (!cut.length) return { link: null };
      const link = cut.reduce((best, other) =>
        (taken[other] - taken[best] || length(other) - length(best)) < 0 ? other : best,
      );
      const rank = taken[link]++;
      return { link, along: rank % 2 ? 0.72 + (0.2 * (rank - 1)) / (rank + 4) : 0.28 - (0.2 * rank) / (rank + 4) };
    });
  }

  function distance(a, b) {
    return Math.hypot(a.x - b.x, a.y - b.y);
  }

  const nodeSpot = (node) => ({ x: nodes[node].x * view.scale + view.x, y: nodes[node].y * view.scale + view.y });
  const typicalLength =
    links.map(({ ends }) => distance(nodes[ends[0]], nodes[ends[1]])).sort((a, b) => a - b)[links.length >> 1] || 0.2;
  // The width of the busiest link and the radius of a node follow the room that there is.
  const room = () => Math.min(typicalLength, 3 / Math.sqrt(links.length + 1)) * view.scale;
  const widest = () => clamp(room() / 9, 7, 12);
  const radius = () => clamp(room() / 16, 2, 6.5);

  // A link's curve, moved sideways by `shift` pixels.
  function curve(link, shift = 0) {
    const [a, b] = [Math.min, Math.max].map((pick) => nodeSpot(pick(...links[link].ends)));
    const length = distance(a, b) || 1;
    const side = (point, by) => ({
      x: point.x + ((a.y - b.y) * by) / length,
      y: point.y + ((b.x - a.x) * by) / length,
    });
    const bow = 2 * (arcs[link] * length + bends[link] * clamp(length / 5, 4, widest() + 14));
    const points = [side(a, shift), side({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }, shift + bow), side(b, shift)];
    const [start, control, end] = points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`);
    const mix = (t, axis) =>
      (1 - t) ** 2 * points[0][axis] + 2 * t * (1 - t) * points[1][axis] + t ** 2 * points[2][axis];
    return { d: `M${start}Q${control} ${end}`, length, at: (t) => ({ x: mix(t, "x"), y: mix(t, "y") }) };
  }

  function spotOf(failure) {
    if (failure >= firstNode) return nodeSpot(failure - firstNode);
    if (failure < firstRisk) return curve(failure).at(0.5);
    const { link, along } = ductSpots[failure - firstRisk];
    return link === null ? { x: 16, y: 16 + 18 * (failure - firstRisk) } : curve(link).at(along);
  }

  const stroke = (path, link, width, shift) =>
    filled(path, { d: curve(link, shift).d, "stroke-width": width.toFixed(2) }, []);

  function draw() {
    pending = false;
    links.forEach((load, link) => {
      const [working, spare] = [load.working, load.spare].map((count) => (widest() * count) / busiestLink);
      const [halo, fibre, workingPath, sparePath] = targets[link].children;
      stroke(halo, link, working + spare + radius() + 4);
      stroke(fibre, link, 1);
      stroke(workingPath, link, working, -spare / 2);
      stroke(sparePath, link, spare, working / 2);
    });
    for (let failure = firstRisk; failure < targets.length; failure++) {
      const [{ x, y }, shape, r] = [spotOf(failure), targets[failure].firstChild, radius()];
      const size = Math.max(r, 4) * (targets[failure].classList.contains("guilty") ? 1.5 : 1);
      filled(
        shape,
        failure >= firstNode
          ? { cx: x, cy: y, r }
          : { d: `M${x} ${y - size}l${size} ${size}l${-size} ${size}l${-size} ${-size}z` },
        [],
      );
    }
    drawSelection();
  }

  function redraw() {
    if (!pending) requestAnimationFrame(draw);
    pending = true;
  }

  // The backup traffic that the failures put on each link.
  function detours() {
    const counts = new Map();
    for (const [connection, backup] of outage.switched) {
      for (const link of linksOf(connections[connection].paths[backup + 1]))
        counts.set(link, (counts.get(link) ?? 0) + 1);
    }
    return counts;
  }

  function drawSelection() {
    const { failure, connection } = selection ?? {};
    const add = (name, link, width, shift) =>
      overlay.append(stroke(svg("path", { class: name, "data-link": link }), link, width, shift));
    overlay.replaceChildren();
    let counts = new Map();
    if (connection !== undefined) {
      const [working, ...backups] = connections[connection].paths.map(linksOf);
      const width = clamp(widest() / 2, 3, 5);
      for (const link of new Set(backups.flat())) add("backup", link, width, working.includes(link) ? width : 0);
      for (const link of working) add("working", link, width);
    } else if (failure !== undefined) {
      counts = detours();
      const most = largest([...counts.values()], 10);
      for (const [link, count] of counts) add("spare", link, 1.5 + ((widest() - 1.5) * count) / most);
    }
    for (const link of outage.cut) add("cut", link, clamp(widest() / 2, 3, 5));
    drawLabels(counts);
  }

  // A label that finds no room is left out.
  function drawLabels(counts) {
    const { connection } = selection ?? {};
    const labeller = createLabeller(view);
    const square = (spot, size) => ({ ...spot, width: size, height: size });
    labelLayer.replaceChildren();
    for (let other = firstRisk; other < targets.length; other++) labeller.take(square(spotOf(other), 2 * radius()));
    if (links.length <= SMALL) links.forEach((_, link) => labeller.ink(curve(link)));
    const crossed = outage.failures.flatMap((failure) => (failure >= firstNode ? [failure] : impacts[failure].cut));
    for (const { x, y } of crossed.map(spotOf)) {
      labeller.take(square({ x, y }, 14));
      labelLayer.append(svg("circle", { class: "cross-ground", cx: x, cy: y, r: 9 }));
      labelLayer.append(svg("path", { class: "cross", d: `M${x - 3.5} ${y - 3.5}l7 7m0 -7l-7 7` }));
    }

    const marks = regeneratorsShown();
    for (const [node, counts] of marks) drawRegenerators(node, counts, labeller);
    const demand = connection !== undefined && demandOf(connections[connection].demand);
    const named = demand ? [demand.from, demand.to, ...marks.keys()] : [];
    for (const node of new Set([...named, ...range(room() > 42 ? nodes.length : 0)])) {
      const text = shortened(nodeName(node), 22);
      const gap = radius() + (marks.has(node) ? 12 : 6);
      const box = labeller.around(nodeSpot(node), gap, ruler.measureText(text).width);
      if (box) labelLayer.append(svg("text", { x: box.x, y: box.y }, text));
    }
    if (!selection) for (const [node, counts] of marks) labelRegenerators(node, counts, labeller);
    const loads = room() > 110 ? links.map(({ working, spare }, link) => [link, `${working}+${spare}`]) : [];
    for (const [link, figure] of selection ? [...counts].sort((a, b) => b[1] - a[1]) : loads) {
      const [{ at, length }, width] = [curve(link), 7 * `${figure}`.length + 7];
      const box = length > width + 30 && labeller.first([0.5, 0.4, 0.6].map((t) => ({ ...at(t), width, height: 14 })));
      if (!box) continue;
      labelLayer.append(svg("rect", { x: box.x - width / 2, y: box.y - 7, width, height: 14, rx: 7 }));
      labelLayer.append(svg("text", { class: selection ? "count" : "load", x: box.x, y: box.y }, figure));
    }
  }

  // By node: those of the connection in view, of the backups that have taken over, or else of the whole plan.
  function regeneratorsShown() {
    const { failure, connection } = selection ?? {};
    if (failure === undefined && connection === undefined) return regenerators;
    const ranked =
      connection !== undefined
        ? [...connections[connection].paths.entries()]
        : outage.switched.map(([index, backup]) => [backup + 1, connections[index].paths[backup + 1]]);
    const shown = new Map();
    for (const [rank, path] of ranked) {
      for (const node of junctionsOf(path)) {
        if (!shown.has(node)) shown.set(node, { working: 0, spare: 0 });
        shown.get(node)[rank ? "spare" : "working"]++;
      }
    }
    return shown;
  }

  // A ring round the node, parted as its regenerators are.
  function drawRegenerators(node, { working, spare }, labeller) {
    const [{ x, y }, r] = [nodeSpot(node), radius() * 1.35 + 1.5];
    const ring = (name, more) => svg("circle", { class: name, cx: x, cy: y, r, pathLength: working + spare, ...more });
    const fromTheTop = `rotate(-90 ${x} ${y})`;
    labelLayer.append(
      svg("g", { class: "regenerators", "data-node": node, "stroke-width": radius() * 0.6 }, [
        ring("ground", { "stroke-width": radius() * 0.6 + 2.5 }),
        spare > 0 && ring("spare"),
        working > 0 && ring("working", { "stroke-dasharray": `${working} ${spare}`, transform: fromTheTop }),
      ]),
    );
    labeller.take({ x, y, width: 2 * r, height: 2 * r });
  }

  // Two boxes side by side, with the working regenerators and the spare ones.
  function labelRegenerators(node, counts, labeller) {
    const widthOf = (kind) => 7 * `${counts[kind]}`.length + 5;
    const box = room() > 42 && labeller.around(nodeSpot(node), radius() + 13, widthOf("working") + widthOf("spare"));
    if (!box) return;
    const badge = labelLayer.appendChild(svg("g", { class: "badge", "data-node": node }));
    let x = box.x - box.width / 2;
    for (const kind of ["working", "spare"]) {
      badge.append(svg("rect", { class: kind, x, y: box.y - 6.5, width: widthOf(kind), height: 13 }));
      badge.append(svg("text", { class: kind, x: x + widthOf(kind) / 2, y: box.y }, counts[kind]));
      x += widthOf(kind);
    }
  }

  function fit() {
    ({ width: view.width, height: view.height } = root.getBoundingClientRect());
    const [right, bottom] = ["x", "y"].map((axis) =>
      largest(
        nodes.map((node) => node[axis]),
        1e-6,
      ),
    );
    const margin = nodes.length > 150 ? { x: 40, y: 30 } : { x: Math.min(170, view.width / 5), y: 70 };
    view.scale = view.fit = Math.max(1, Math.min((view.width - margin.x) / right, (view.height - margin.y) / bottom));
    view.x = (view.width - right * view.scale) / 2;
    view.y = (view.height - bottom * view.scale) / 2;
    draw();
  }

  function zoom(factor, x = view.width / 2, y = view.height / 2) {
    const change = clamp(view.scale * factor, view.fit / 2, view.fit * 200) / view.scale;
    Object.assign(view, { scale: view.scale * change, x: x + (view.x - x) * change, y: y + (view.y - y) * change });
    redraw();
  }

  function pan(dx, dy) {
    Object.assign(view, { x: view.x + dx, y: view.y + dy });
    redraw();
  }

  function reveal({ x, y }) {
    if (x < 0 || y < 0 || x > view.width || y > view.height) pan(view.width / 2 - x, view.height / 2 - y);
  }

  // Moves the focus to the nearest link, duct or node in a direction.
  function step(from, [dx, dy]) {
    const start = spotOf(from);
    let [best, least] = [from, Infinity];
    targets.forEach((_, failure) => {
      const { x, y } = spotOf(failure);
      const ahead = (x - start.x) * dx + (y - start.y) * dy;
      const effort = ahead + 2 * Math.abs((x - start.x) * dy - (y - start.y) * dx);
      if (ahead > 0.5 && effort < least) [best, least] = [failure, effort];
    });
    tabStop.setAttribute("tabindex", -1);
    tabStop = filled(targets[best], { tabindex: 0 }, []);
    tabStop.focus({ preventScroll: true });
    reveal(spotOf(best));
  }

  const failureAt = (event) => Number(event.target.closest("[data-failure]")?.dataset.failure);

  // Fails something in place of what is down, or with Shift on top of the first failure; or restores it.
  function toggle(event) {
    const [chosen, { failure, second, isAdding }] = [failureAt(event), selection ?? {}];
    const left = outage.failures.filter((down) => down !== chosen);
    if (Number.isNaN(chosen)) select(isAdding ? { failure } : null);
    else if (chosen === failure || chosen === second) select(left.length ? { failure: left[0] } : null);
    else if (failure !== undefined && (event.shiftKey || isAdding)) select({ failure, second: chosen });
    else select({ failure: chosen });
  }

  root.addEventListener("click", (event) => dragged || toggle(event));
  root.addEventListener("keydown", (event) => {
    const failure = failureAt(event);
    const zoomBy = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (Number.isNaN(failure) || event.ctrlKey || event.metaKey || event.altKey) return;
    if (ARROWS[event.key]) step(failure, ARROWS[event.key]);
    else if (event.key === "Enter" || event.key === " ") toggle(event);
    else if (zoomBy) zoom(zoomBy, spotOf(failure).x, spotOf(failure).y);
    else return;
    event.preventDefault();
  });
  root.addEventListener("pointerdown", (start) => {
    let last = start;
    dragged = false;
    const drag = new AbortController();
    const move = (event) => {
      dragged ||= Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > 4;
      if (!dragged) return;
      pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    };
    addEventListener("pointermove", move, { signal: drag.signal });
    for (const type of ["pointerup", "pointercancel"])
      addEventListener(type, () => drag.abort(), { signal: drag.signal });
  });
  // The wheel alone scrolls the page, until the map is zoomed in.
  root.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey && view.scale <= view.fit) return;
      event.preventDefault();
      const { left, top } = root.getBoundingClientRect();
      zoom(Math.exp(-clamp(event.deltaY, -100, 100) / 300), event.clientX - left, event.clientY - top);
    },
    { passive: false },
  );
  byId("zoom-in").onclick = () => zoom(1.5);
  byId("zoom-out").onclick = () => zoom(1 / 1.5);
  byId("zoom-fit").onclick = fit;
  // The legend's height changes with the selection, which must not undo a zoom.
  new ResizeObserver(() => root.getBoundingClientRect().width === view.width || fit()).observe(root);

  function legend() {
    const { failure, connection } = selection ?? {};
    const entries =
      connection !== undefined
        ? [
            ["stroke", "working path"],
            ["stroke backup", "backup"],
          ]
        : failure !== undefined
          ? [["stroke spare", "backup routes in use, with the connections switched onto each link"]]
          : [
              ["stroke", "working channels"],
              ["stroke spare", "spare channels"],
              ["", `working+spare, both ways together; the widest link has ${number(busiestLink)}`],
            ];
    if (failure !== undefined) entries.push(["stroke cut", "cut"]);
    if (regeneratorsShown().size) {
      if (failure === undefined || connection !== undefined) entries.push(["ring", "working regenerators"]);
      entries.push(["ring spare", "spare regenerators"]);
    }
    if (risks.length) entries.push(["diamond", "duct or risk"]);
    if (guiltyFailures().length) entries.push(["diamond guilty", "its failure drops or contests a protected circuit"]);
    byId("legend").replaceChildren(
      ...entries.map(([name, text]) => html("li", {}, name && html("i", { class: name }), text)),
    );
  }

  return function show(...shown) {
    [selection, outage] = shown;
    const { failure, connection } = selection ?? {};
    root.querySelectorAll(".failed, .end").forEach((target) => target.classList.remove("failed", "end"));
    root.classList.toggle("selecting", failure !== undefined || connection !== undefined);
    for (const down of outage.failures) targets[down].classList.add("failed");
    if (connection !== undefined) {
      const { from, to } = demandOf(connections[connection].demand);
      for (const node of [from, to]) targets[firstNode + node].classList.add("end");
    }
    legend();
    if (!view.width) return fit();
    drawSelection();
    if (failure !== undefined) reveal(spotOf(outage.failures.at(-1)));
  };
}
