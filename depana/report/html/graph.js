// A loop's statement graph: a box a statement, in the order of the text, and an arc a dependence.
// Arcs on the left are carried by the loop; those on the right stay within one of its iterations.

const GRAPH = { width: 440, row: 44, box: 28, character: 7.3, mostStatements: 24, margin: 92 };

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
  const [left, right] = sides.map((side) => (side.length ? GRAPH.margin : 2));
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

// Dependences that look alike and join the same statements share an arc.
function arcs(dependences, rows, x, side) {
  const groups = grouped(dependences, (each) => `${each.from} ${each.to} ${lookOf(each)}`);
  return [...groups.values()].map((group) => {
    const [{ from, to, kind }] = group;
    const lane = Object.keys(HEADS).indexOf(kind);
    const span = Math.abs(rows.get(to) - rows.get(from)) / GRAPH.row;
    const reach = span ? 110 - 62 / Math.sqrt(span) + lane * 5 : 26 + lane * 10;
    // An arc leaves a box below its middle and arrives above it, each kind at its own height.
    const offset = 3 + lane * 4.5;
    const start = { x, y: rows.get(from) + offset };
    const tip = { x, y: rows.get(to) - offset + (span ? 0 : -2) };
    const far = x + side * reach;
    const path = `M${x} ${start.y}C${far} ${start.y + 4} ${far} ${tip.y - 4} ${x + side * 3} ${tip.y}`;
    const arc = arrow(lookOf(group[0]), path, { x: far, y: tip.y - 2 }, tip);
    const names = [...new Set(group.map((each) => each.variable))].join(", ");
    arc.append(svg("title", {}, `${kind} dependence on ${names}, line ${from} to line ${to}`));
    arc.dataset.of = group.map((each) => each.id).join(" ");
    return arc;
  });
}
