// Finds room on the map for labels, on a coarse grid of cells.

function createLabeller(view) {
  const CELL = 4;
  const [taken, inked] = [new Set(), new Set()];
  const cellAt = (x, y) => Math.floor(x / CELL) * 4096 + Math.floor(y / CELL);

  // A box is its centre and its size.
  function cellsOf({ x, y, width, height }) {
    const cells = [];
    for (let column = Math.floor((x - width / 2) / CELL); column * CELL < x + width / 2; column++) {
      for (let line = Math.floor((y - height / 2) / CELL); line * CELL < y + height / 2; line++) {
        cells.push(cellAt(column * CELL, line * CELL));
      }
    }
    return cells;
  }

  const isInView = ({ x, y, width, height }) =>
    x > width / 2 && y > height / 2 && x + width / 2 < view.width && y + height / 2 < view.height;
  const isFree = (box) => isInView(box) && !cellsOf(box).some((cell) => taken.has(cell));
  const inkUnder = (box) => cellsOf(box).filter((cell) => inked.has(cell)).length;

  function take(box) {
    if (box && isInView(box)) for (const cell of cellsOf(box)) taken.add(cell);
    return box;
  }

  return {
    take,
    // Notes where a link runs, so that names keep off it if they can.
    ink({ at, length }) {
      const steps = Math.min(Math.ceil(length / CELL), 300);
      for (const { x, y } of range(steps).map((step) => at(step / steps))) inked.add(cellAt(x, y));
    },
    // Takes the first of these boxes that is free, if one is.
    first: (boxes) => take(boxes.find(isFree)),
    // Takes the free box at `gap` from a point that hides the least of the links, if there is one.
    around({ x, y }, gap, width) {
      const sides = [
        [0, -1],
        [0, 1],
        [1, 0],
        [-1, 0],
        [1, -1],
        [-1, -1],
        [1, 1],
        [-1, 1],
      ];
      const boxes = sides.map(([dx, dy]) => {
        const reach = gap / Math.hypot(dx, dy);
        return { x: x + dx * (reach + width / 2), y: y + dy * (reach + 5), width, height: 10 };
      });
      const padded = (box) => inkUnder({ ...box, width: width + 4, height: 18 });
      return take(boxes.filter(isFree).sort((a, b) => padded(a) - padded(b))[0]);
    },
  };
}
