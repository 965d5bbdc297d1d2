// A small iteration space: a dot an iteration, an arrow from a dependence's source to its sink.
// The outer loop runs down and the inner one to the right, so the iterations run as text is read.

const SPACE = { width: 440, cell: 54, left: 52, top: 44, dot: 5 };
const BENDS = { flow: [0, 1], anti: [22, -1], output: [22, 1] }; // how far, and to which side

// `dependences` maps the ids of those to draw to their records.
function spacePicture(picture, dependences, options) {
  const layout = layoutOf(picture);
  const groups = grouped(
    picture.arrows.flatMap(({ of, pairs }) =>
      of.filter((id) => dependences.has(id)).map((id) => ({ ...dependences.get(id), pairs })),
    ),
    (each) => lookOf(each),
  );
  let implied = 0;
  const arrows = [...groups].map(([look, group]) => {
    const owners = new Map();
    for (const { id, pairs } of group) {
      const shown = options.everyArrow ? pairs : withoutImplied(pairs);
      implied += pairs.length - shown.length;
      for (const pair of shown) owners.set(`${pair}`, [...(owners.get(`${pair}`) ?? []), id]);
    }
    return [...owners].map(([pair, ids]) => spaceArrow(picture, layout, look, pair, ids));
  });
  const names = picture.axes.map((axis) => axis.name).join(" and ");
  const drawing = svg(
    "svg",
    {
      class: "space",
      viewBox: `0 0 ${SPACE.width} ${layout.height}`,
      role: "img",
      "aria-label": `Iterations of ${names}, with ${counted(arrows.flat().length, "arrow")}`,
    },
    axisLabels(picture, layout),
    arrows,
    picture.points.map((_, index) => spaceDot(picture, layout, index)),
  );
  return { drawing, looks: [...groups.keys()], implied };
}

function layoutOf({ axes, points }) {
  const [columns, rows] = [axes.at(-1).values.length, axes.length > 1 ? axes[0].values.length : 0];
  const step = Math.min(
    rows ? SPACE.cell + 10 : SPACE.cell,
    (SPACE.width - SPACE.left - 10) / columns,
  );
  const left = SPACE.left + (SPACE.width - SPACE.left - 10 - step * columns) / 2;
  const x = (column) => left + step * (column + 0.5);
  const y = (row) => (rows ? SPACE.top + SPACE.cell * (row + 0.4) : 92);
  const places = points.map((point) => ({ x: x(point.at(-1)), y: y(point[0]) }));
  return { x, y, left, places, height: rows ? y(rows - 1) + 26 : 150, isLine: !rows };
}

// The positions after which the values of an axis leap.
function leaps({ values }) {
  const gaps = values
    .slice(1)
    .map((value, k) => Math.abs(Number(BigInt(value) - BigInt(values[k]))));
  return gaps.flatMap((gap, k) => (gap > Math.min(...gaps) ? [k] : []));
}

function axisLabels({ axes }, { x, y, left, height, isLine }) {
  const label = (kind, atX, atY, text) => svg("text", { class: kind, x: atX, y: atY }, text);
  const across = axes.at(-1);
  const level = isLine ? height - 8 : SPACE.top - 10;
  const last = across.values.length - 1;
  const labels = [
    isLine
      ? label("axis end", left - 2, level, across.name)
      : label("axis", x(0) - 5, 14, `${across.name} →`),
    across.values.map((value, k) => label("tick", x(k), level, value)),
    leaps(across).map((k) => label("tick", x(k + 0.5), level, "⋯")),
  ];
  const rule = (row) =>
    svg("path", { class: "rule", d: `M${x(0) - 14} ${y(row)}H${x(last) + 14}` });
  if (isLine) return [labels, rule(0)];
  return [
    labels,
    label("axis end", left - 2, level, `${axes[0].name} ↓`),
    axes[0].values.map((value, k) => [label("tick end", left - 2, y(k) + 4, value), rule(k)]),
    leaps(axes[0]).map((k) => label("tick end", left - 2, y(k + 0.5) + 4, "⋮")),
  ];
}

// Leaves out an arrow where a chain of the others leads from its source to its sink.
function withoutImplied(pairs) {
  const next = grouped(pairs, ([source]) => source);
  const reach = new Map();
  const beyond = (point) => {
    if (!reach.has(point)) {
      reach.set(point, new Set());
      const sinks = (next.get(point) ?? []).map(([, sink]) => sink);
      reach.set(point, new Set(sinks.flatMap((sink) => [sink, ...beyond(sink)])));
    }
    return reach.get(point);
  };
  return pairs.filter(
    ([source, sink]) => !next.get(source).some(([, via]) => beyond(via).has(sink)),
  );
}

function spaceArrow({ points }, { places }, look, pair, ids) {
  const [source, sink] = pair.split(",").map(Number);
  const [from, to] = [places[source], places[sink]];
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  // Each kind bends its own way, and an arrow bends further to pass a dot that is in its line.
  const gcd = (one, other) => (other ? gcd(other, one % other) : one);
  const passed = points[source].reduce((d, at, k) => gcd(d, Math.abs(points[sink][k] - at)), 0) - 1;
  const [base, way] = BENDS[look.split(" ")[0]];
  const bend = way * Math.min(base + (passed ? 14 + 12 * passed : 0), way > 0 ? 150 : 70);
  const middle = {
    x: (from.x + to.x) / 2 + (bend * dy) / length,
    y: (from.y + to.y) / 2 - (bend * dx) / length,
  };
  const toward = (end, gap) => {
    const share = gap / Math.hypot(middle.x - end.x, middle.y - end.y);
    return { x: end.x + (middle.x - end.x) * share, y: end.y + (middle.y - end.y) * share };
  };
  const [start, stop, tip] = [toward(from, SPACE.dot), toward(to, 12), toward(to, SPACE.dot + 1.5)];
  const path = `M${start.x} ${start.y}Q${middle.x} ${middle.y} ${stop.x} ${stop.y}`;
  const drawn = arrow(look, path, middle, tip);
  Object.assign(drawn.dataset, { of: ids.join(" "), source, sink });
  return drawn;
}

function spaceDot({ axes, points }, { places }, index) {
  const name = points[index].map((at, k) => `${axes[k].name} = ${axes[k].values[at]}`).join(", ");
  const single = (isOn) => (event) => {
    for (const each of event.target.ownerSVGElement.querySelectorAll(".arrow")) {
      const touches = [each.dataset.source, each.dataset.sink].includes(`${index}`);
      each.classList.toggle("aside", isOn && !touches);
    }
  };
  const { x: cx, y: cy } = places[index];
  const attributes = { class: "dot", cx, cy, r: SPACE.dot };
  return svg(
    "circle",
    { ...attributes, onmouseenter: single(true), onmouseleave: single(false) },
    svg("title", {}, name),
  );
}
