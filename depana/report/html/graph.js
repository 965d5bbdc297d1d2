// A loop's statement graph: a box a statement, in the order of the text, and an arc a dependence.
// Arcs on the left are carried by the loop; those on the right stay within one of its iterations.

const GRAPH = { width: 440, row: 50, box: 36, character: 7.3, mostStatements: 24 };

function statementGraph(view, loop, carried, within) {
  const all = view.details.loops[loop.number].statements;
  const ends = [...carried, ...within].flatMap((each) => [each.from, each.to]);
  const wanted = [...new Set([...ends, ...all])];
  const lines = wanted.slice(0, GRAPH.mostStatements).sort((one, other) => one - other);
  if (!lines.length) return null;
  const rows = new Map(lines.map((line, row) => [line, GRAPH.row * (row + 0.5) + 14]));
  const sides = [carried, within].map((dependences) =>
    dependences.filter((each) => rows.has(each.from) && rows.has(each.to)),
  );
  const [left, right] = sides.map(
    (side) => 2 + side.reduce((most, each) => Math.max(most, 0.78 * reachOf(each, rows)), 0),
  );
  const edges = [left, GRAPH.width - right];
  const picture = svg(
    "svg",
    {
      class: "graph",
      viewBox: `0 0 ${GRAPH.width} ${GRAPH.row * lines.length + 16}`,
      role: "img",
      "aria-label": `Statement graph of ${loop.id}; its dependences are listed above`,
    },
    sides[0].length > 0 && svg("text", { class: "note", x: 0, y: 10 }, "across iterations"),
    sides[1].length > 0 &&
      svg("text", { class: "note end", x: GRAPH.width, y: 10 }, "within one iteration"),
    lines.map((line) => statementBox(view, line, rows.get(line), edges)),
    sides.map((side, index) => arcs(side, rows, edges[index], index ? 1 : -1)),
  );
  const hidden = wanted.length - lines.length;
  return html(
    "figure",
    {},
    picture,
    legend(sides.flat().map(lookOf)),
    hidden > 0 && html("figcaption", {}, `Left out: ${counted(hidden, "more statement")}.`),
  );
}

function statementBox(view, line, y, [left, right]) {
  const text = Array.from(`${line}  ${(view.details.lines[line - 1] ?? "").trim()}`);
  const room = Math.floor((right - left - 16) / GRAPH.character);
  const label = text.length > room ? [...text.slice(0, room - 1), "…"] : text;
  return svg(
    "g",
    { class: "statement", onclick: () => view.pointAt([line]) },
    svg("title", {}, text.join("")),
    svg("rect", { x: left, y: y - GRAPH.box / 2, width: right - left, height: GRAPH.box, rx: 5 }),
    svg("text", { x: left + 8, y: y + 4 }, label.join("")),
  );
}

const laneOf = ({ kind }) => Object.keys(HEADS).indexOf(kind);

// How far out the control points of its arc lie: the longer the arc, the further.
function reachOf(dependence, rows) {
  const span = Math.abs(rows.get(dependence.to) - rows.get(dependence.from)) / GRAPH.row;
  return (span ? 120 - 60 / Math.sqrt(span) : 28) + 9 * laneOf(dependence);
}

// Dependences that look alike and join the same statements share an arc.
function arcs(dependences, rows, x, side) {
  const groups = grouped(dependences, (each) => `${each.from} ${each.to} ${lookOf(each)}`);
  return [...groups.values()].map((group) => {
    const [{ from, to, kind }] = group;
    // Each kind has a height of its own at the side of a box, so that no head hides another.
    const [start, end] = [
      rows.get(from) + 6 + 4 * laneOf(group[0]),
      rows.get(to) - 8 * laneOf(group[0]) + 1,
    ];
    const far = x + side * reachOf(group[0], rows);
    const path = `M${x} ${start}C${far} ${start + 3} ${far} ${end} ${x + side * 8} ${end}`;
    const arc = arrow(lookOf(group[0]), path, { x: far, y: end }, { x, y: end });
    const names = [...new Set(group.map((each) => each.variable))].join(", ");
    arc.append(svg("title", {}, `${kind} dependence on ${names}, line ${from} to line ${to}`));
    arc.dataset.of = group.map((each) => each.id).join(" ");
    return arc;
  });
}
