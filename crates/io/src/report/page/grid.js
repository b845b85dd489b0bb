// The grid of fibres by wavelengths. Only the part in view is painted.

function createGrid() {
  const [frame, canvas] = [byId("grid"), byId("grid-canvas")];
  const [LABELS, RULER, ROW, GAP] = [200, 18, 8, 3];
  const style = getComputedStyle(frame);
  const colour = (name) => style.getPropertyValue(`--${name}`);
  const [FREE, WORKING, SPARE, UNAVAILABLE, PAPER] = ["free", "working", "spare", "unavailable", "paper"].map(colour);
  const fibres = 2 * links.length;
  const wavelengths =
    data.wavelengths ??
    largest(
      onFibre.flat().map(({ first, slots }) => first + slots),
      1,
    );
  let cell = 8;
  let cursor = { fibre: 0, wavelength: 0 };
  let marked = { cut: [], paths: [] };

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
    const isInView = (block) => overlap(block, { first, slots: end - first });
    // A line of paper at each end parts a block from those beside and beneath it.
    const paintBlock = (fill, fibre, { first, slots }) => {
      const [x, y] = [left(first) - x0, top(fibre) - y0];
      const [length, line] = [slots * cell, Math.min(1, (slots * cell) / 3)];
      box(PAPER, x - line, y, length + line, ROW - 1);
      box(fill, x, y, length - line, ROW - 1);
    };
    const freeBlocks = isFlexible
      ? [{ first: 0, slots: wavelengths }]
      : range(Math.max(0, end - first)).map((offset) => ({ first: first + offset, slots: 1 }));
    for (let fibre = firstFibre; fibre < endFibre; fibre++) {
      for (const block of freeBlocks) paintBlock(FREE, fibre, block);
      for (const slot of links[fibre >> 1].unavailable)
        box(UNAVAILABLE, left(slot) - x0, top(fibre) - y0 + 2.5, Math.max(1, cell - 1), 2);
      const users = onFibre[fibre].filter(isInView);
      for (const user of users) if (user.rank > 0) paintBlock(SPARE, fibre, user);
      for (const user of users) if (user.rank === 0) paintBlock(WORKING, fibre, user);
    }
    pen.globalAlpha = marked.paths.length ? 0.7 : 0;
    box(PAPER, 0, 0, width, height);
    Object.assign(pen, { globalAlpha: 1, strokeStyle: colour("ink"), lineWidth: 1.5 });
    const outline = (fibre, { first, slots }) =>
      pen.strokeRect(left(first) - x0 - 0.5, top(fibre) - y0 - 0.5, slots * cell, ROW);
    for (const [rank, path] of marked.paths.entries()) {
      for (const segment of path) {
        for (const fibre of litBy(segment)) {
          paintBlock(rank ? SPARE : WORKING, fibre, segment);
          outline(fibre, segment);
        }
      }
    }
    if (frame.matches(":hover, :focus")) outline(cursor.fibre, { first: cursor.wavelength, slots: 1 });

    box(PAPER, 0, 0, LABELS - 1, height);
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
    box(PAPER, 0, 0, width, RULER - 1);
    Object.assign(pen, { fillStyle: colour("muted"), textAlign: "left" });
    const every = 2 ** Math.ceil(Math.log2(40 / cell));
    for (let wavelength = Math.ceil(x0 / cell / every) * every; wavelength < end; wavelength += every) {
      pen.fillText(wavelength, left(wavelength) - x0, RULER / 2);
    }
  }

  function channelAt({ fibre, wavelength }) {
    const way = [fibre, fibre ^ 1].map((end) => nodeName(tailOf(end))).join(" → ");
    const title = `${isFlexible ? "Slot" : "Wavelength"} ${wavelength} on ${links[fibre >> 1].name}, ${way}`;
    return { title, users: onFibre[fibre].filter((user) => overlap(user, { first: wavelength, slots: 1 })) };
  }

  function moveTo(fibre, wavelength) {
    cursor = { fibre: clamp(fibre, 0, fibres - 1), wavelength: clamp(wavelength, 0, wavelengths - 1) };
    const { title, users } = channelAt(cursor);
    const names = users.map(
      ({ connection, rank }) => `${demandOf(connections[connection].demand).name} (${rank ? "backup" : "working"})`,
    );
    const idle = links[cursor.fibre >> 1].unavailable.includes(cursor.wavelength) ? "unavailable" : "free";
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

  // Blocks of slots can still be told apart where a slot is too narrow to see, so they may be fitted into view.
  function resize() {
    const fitting = Math.max(1, frame.offsetWidth - LABELS - 20) / wavelengths;
    const canFit = isFlexible && fitting < 3;
    byId("whole").closest("li").hidden = !canFit;
    cell = canFit && byId("whole").checked ? fitting : clamp(Math.floor(fitting), 3, 28);
    byId("grid-space").style.minWidth = `${left(wavelengths)}px`;
    paint();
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
  if (isFlexible) frame.ariaLabel = byId("grid-card").querySelector("h2").textContent = "Links by slots";
  byId("grid-space").style.height = `${top(fibres)}px`;
  new ResizeObserver(resize).observe(byId("grid-card"));
  byId("whole").onchange = resize;

  return function show(selection, { cut }) {
    marked = { cut, paths: connections[selection?.connection]?.paths ?? [] };
    paint();
  };
}
