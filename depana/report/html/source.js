// A file's source, with each loop's verdict in the margin.

const LINES_IN_BLOCK = 100; // the browser lays out only the blocks that are in view

function highlighted(details, line) {
  const characters = Array.from(details.lines[line - 1] ?? "");
  const pieces = [];
  let start = 0;
  for (const run of (details.styles[line - 1] ?? "").split(" ").filter(Boolean)) {
    const text = characters.slice(start, (start += Number(run.slice(1)))).join("");
    pieces.push(run[0] === "p" ? text : html("span", { class: run[0] }, text));
  }
  return [...pieces, characters.slice(start).join("")];
}

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

class SourceView {
  constructor(file, details) {
    this.file = file;
    this.details = details;
    const starting = grouped(file.loops, (loop) => loop.line);
    this.rows = details.lines.map((_, index) => this.row(index + 1, starting.get(index + 1) ?? []));
    const code = html("div", { class: "code" });
    for (let start = 0; start < this.rows.length; start += LINES_IN_BLOCK) {
      const block = html("div", { class: "block" }, this.rows.slice(start, start + LINES_IN_BLOCK));
      block.style.setProperty("--lines", block.children.length);
      code.append(block);
    }
    const widest = details.lines.reduce((width, line) => Math.max(width, line.length), 0);
    code.style.setProperty("--columns", widest);
    this.scroller = html(
      "div",
      { class: "scroller", tabindex: 0, "aria-label": "Source text" },
      code,
    );
    refill(byId("source"), html("h2", {}, file.path), this.diagnostics(), this.scroller);
  }

  row(line, loops) {
    const mark = (loop) =>
      html(
        "a",
        { href: linkTo(this.file, loop), title: `${loop.id}: ${loop.verdict}` },
        loops.length > 1 ? sign(loop.verdict) : badge(loop.verdict),
      );
    return html(
      "div",
      { class: "line", onclick: (event) => this.onLineClick(event, line) },
      html("span", { class: "margin" }, loops.map(mark)),
      html("span", { class: "number" }, `${line}`),
      html("code", {}, highlighted(this.details, line)),
    );
  }

  // Selects the innermost loop around the line, unless the click is on a link or selects text.
  onLineClick(event, line) {
    if (event.target.closest("a") || !getSelection().isCollapsed) return;
    const isAround = (loop) => loop.line <= line && line <= this.details.loops[loop.number].end;
    const loop = this.file.loops.findLast(isAround);
    if (loop) location.hash = linkTo(this.file, loop);
  }

  diagnostics() {
    const entry = ({ severity, line, message }) =>
      html(
        "li",
        {},
        html("span", { class: `problem ${severity}` }, severity),
        line > 0 && [this.lineButton(line), ": "],
        message,
      );
    const all = this.file.diagnostics;
    return all.length > 0 && html("ul", { class: "diagnostics" }, all.map(entry));
  }

  lineButton(line) {
    const onclick = () => this.pointAt([line]);
    return html("button", { type: "button", class: "link", onclick }, `line ${line}`);
  }

  mark(name, rows) {
    for (const row of this.scroller.querySelectorAll(`.${name}`)) row.classList.remove(name);
    for (const row of rows) row?.classList.add(name);
  }

  select(loop) {
    const end = loop ? this.details.loops[loop.number].end : 0;
    this.mark("selected", loop ? this.rows.slice(loop.line - 1, end) : []);
    this.mark("pointed", []);
    if (loop) this.reveal(loop.line, end);
  }

  pointAt(lines) {
    this.mark(
      "pointed",
      lines.map((line) => this.rows[line - 1]),
    );
    if (lines.length) this.reveal(Math.min(...lines), Math.max(...lines));
  }

  // Scrolls only if some of the lines are out of view. All lines are of one height.
  reveal(first, last) {
    const { scrollTop, clientHeight } = this.scroller;
    const height = this.scroller.firstChild.offsetHeight / this.rows.length;
    const [top, bottom] = [(first - 1) * height, last * height];
    if (top < scrollTop || bottom > scrollTop + clientHeight) {
      this.scroller.scrollTop = top - Math.max(2 * height, (clientHeight - (bottom - top)) / 3);
    }
  }
}
