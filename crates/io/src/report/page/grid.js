// The grid of fibres by wavelengths. Only the part in view is painted.

function createGrid() {
  const [frame, canvas] = [byId("grid"), byId("grid-canvas")];
  const [LABELS, RULER, ROW, GAP] = [200, 18, 8, 3];
  const [WORKING, SPARE, UNAVAILABLE] = [1, 2, 3];
  const style = getComputedStyle(frame);
  const colour = (name) => style.getPropertyValue(`--${name}`);
  const colours = ["free", "working", "spare", "unavailable"].map(colour);
  const fibres = 2 * links.length;
  const wavelengths =
    data.wavelengths ??
    1 +
      largest(
        connections.flatMap(({ paths }) => paths.map((path) => path[0])),
        0,
      );
  const litBy = (path) => (data.bidirectional ? fibresOf(path).flatMap((fibre) => [fibre, fibre ^ 1]) : fibresOf(path));

  const onFibre = range(fibres).map(() => []);
  connections.forEach(({ paths }, connection) =>
    paths.forEach((path, rank) => {
      const user = { connection, rank, wavelength: path[0] };
      for (const fibre of litBy(path)) onFibre[fibre].push(user);
    }),
  );
  let cell = 8;
  let cursor = { fibre: 0, wavelength: 0 };
  let marked = { cut: [], paths: [] };

  function statesOf(fibre) {
    const states = new Uint8Array(wavelengths);
    for (const wavelength of links[fibre >> 1].unavailable) states[wavelength] = UNAVAILABLE;
    for (const { wavelength, rank } of onFibre[fibre])
      if (states[wavelength] !== WORKING) states[wavelength] = rank ? SPARE : WORKING;
    return states;
  }

  const top = (fibre) => RULER + fibre * ROW + (fibre >> 1) * GAP;
  const left = (wavelength) => LABELS + wavelength * cell;
  const fibreAt = (y) => {
    const link = Math.floor((y - RULER) / (2 * ROW + GAP));
    return 2 * link + (y >= top(2 * link + 1) ? 1 : 0);
  };

  function paint() {
    const [width, height, x0, y0] = [frame.clientWidth, frame.clientHeight, frame.scrollLeft, frame.scrollTop];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const box = (fill, ...bounds) => Object.assign(pen, { fillStyle: fill }).fillRect(...bounds);
    const [firstFibre, endFibre] = [Math.max(0, fibreAt(y0 + RULER) & ~1), Math.min(fibres, fibreAt(y0 + height) + 1)];
    const [first, end] = [Math.floor(x0 / cell), Math.min(wavelengths, Math.ceil((x0 + width - LABELS) / cell))];
    const faded = marked.paths.length > 0;
    const paintCell = (fibre, wavelength, state) => {
      const [x, y] = [left(wavelength) - x0, top(fibre) - y0];
      box(colours[state === UNAVAILABLE ? 0 : state], x, y, cell - 1, ROW - 1);
      if (state === UNAVAILABLE) box(colours[state], x, y + 2.5, cell - 1, 2);
    };
    pen.globalAlpha = faded ? 0.3 : 1;
    for (let fibre = firstFibre; fibre < endFibre; fibre++) {
      const states = statesOf(fibre);
      for (let wavelength = first; wavelength < end; wavelength++) paintCell(fibre, wavelength, states[wavelength]);
    }
    Object.assign(pen, { globalAlpha: 1, strokeStyle: colour("ink"), lineWidth: 1.5 });
    const outline = (fibre, wavelength) =>
      pen.strokeRect(left(wavelength) - x0 - 0.5, top(fibre) - y0 - 0.5, cell, ROW);
    marked.paths.forEach((path, rank) =>
      litBy(path).forEach((fibre) => {
        paintCell(fibre, path[0], rank ? SPARE : WORKING);
        outline(fibre, path[0]);
      }),
    );
    if (frame.matches(":hover, :focus")) outline(cursor.fibre, cursor.wavelength);

    box(colour("paper"), 0, 0, LABELS - 1, height);
    Object.assign(pen, { font: `11px ${style.fontFamily}`, textAlign: "right", textBaseline: "middle" });
    for (let link = firstFibre >> 1; 2 * link < endFibre; link++) {
      const isCut = marked.cut.includes(link);
      pen.fillStyle = colour(isCut ? "cut" : "ink");
      pen.fillText(
        `${isCut ? "× " : ""}${shortened(linkTitle(links[link]), 34)}`,
        LABELS - 8,
        top(2 * link + 1) - y0,
        LABELS - 10,
      );
    }
    box(colour("paper"), 0, 0, width, RULER - 1);
    Object.assign(pen, { fillStyle: colour("muted"), textAlign: "left" });
    const every = 2 ** Math.ceil(Math.log2(40 / cell));
    for (let wavelength = Math.ceil(x0 / cell / every) * every; wavelength < end; wavelength += every) {
      pen.fillText(wavelength, left(wavelength) - x0, RULER / 2);
    }
  }

  function channelAt({ fibre, wavelength }) {
    const way = [fibre, fibre ^ 1].map((end) => nodeName(tailOf(end))).join(" → ");
    const title = `Wavelength ${wavelength} on ${links[fibre >> 1].name}, ${way}`;
    return { title, users: onFibre[fibre].filter((user) => user.wavelength === wavelength) };
  }

  function moveTo(fibre, wavelength) {
    cursor = { fibre: clamp(fibre, 0, fibres - 1), wavelength: clamp(wavelength, 0, wavelengths - 1) };
    const { title, users } = channelAt(cursor);
    const names = users.map(
      ({ connection, rank }) => `${demands[connections[connection].demand][0]} (${rank ? "backup" : "working"})`,
    );
    const idle = statesOf(cursor.fibre)[cursor.wavelength] === UNAVAILABLE ? "unavailable" : "free";
    byId("channel").textContent = `${title}: ${names.join(", ") || idle}`;
    paint();
  }

  function choose() {
    const channel = channelAt(cursor);
    if (channel.users.length)
      select(channel.users.length === 1 ? { connection: channel.users[0].connection } : { channel }, true);
  }

  function pointAt({ offsetX, offsetY }) {
    const isCell = offsetX >= LABELS && offsetY >= RULER && offsetX + frame.scrollLeft < left(wavelengths);
    if (isCell) moveTo(fibreAt(offsetY + frame.scrollTop), Math.floor((offsetX + frame.scrollLeft - LABELS) / cell));
    return isCell;
  }

  canvas.onpointermove = pointAt;
  canvas.onclick = (event) => pointAt(event) && choose();
  frame.onscroll = frame.onblur = frame.onpointerleave = paint;
  frame.onfocus = () => moveTo(cursor.fibre, cursor.wavelength);
  frame.onkeydown = (event) => {
    const jumps = { PageUp: [0, -40], PageDown: [0, 40], Home: [-wavelengths, 0], End: [wavelengths, 0] };
    const move = ARROWS[event.key] ?? jumps[event.key];
    if (move) {
      moveTo(cursor.fibre + move[1], cursor.wavelength + move[0]);
      const [x, y] = [left(cursor.wavelength), top(cursor.fibre)];
      frame.scrollLeft = clamp(frame.scrollLeft, x + cell - frame.clientWidth, x - LABELS);
      frame.scrollTop = clamp(frame.scrollTop, y + ROW - frame.clientHeight, y - RULER);
    } else if (event.key === "Enter" || event.key === " ") choose();
    else return;
    event.preventDefault();
  };
  byId("grid-card").hidden = !fibres;
  byId("grid-space").style.height = `${top(fibres)}px`;
  new ResizeObserver(() => {
    cell = clamp(Math.floor((frame.offsetWidth - LABELS - 20) / wavelengths), 3, 28);
    byId("grid-space").style.minWidth = `${left(wavelengths)}px`;
    paint();
  }).observe(byId("grid-card"));

  return function show(selection) {
    marked = { cut: impacts[selection?.failure]?.cut ?? [], paths: connections[selection?.connection]?.paths ?? [] };
    paint();
  };
}
