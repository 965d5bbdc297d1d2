// Building the page. Strings only ever become text nodes or attribute values, never markup.

const VERDICTS = {
  parallel: { sign: "∥", meaning: "The iterations may run at once." },
  conditional: { sign: "if", meaning: "The iterations may run at once if a condition holds." },
  serial: { sign: "→", meaning: "The iterations must run in order." },
  unknown: { sign: "?", meaning: "A dependence could be neither shown nor excluded." },
};

// Arrowheads differ in shape, so that no kind is told by its colour alone.
const HEADS = {
  flow: "M0 0L-9 -4L-9 4Z",
  anti: "M-1 0L-9 -4L-9 4Z",
  output: "M0 0L-5.5 -4L-11 0L-5.5 4Z",
};

const byId = (id) => document.getElementById(id);
const number = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function refill(node, ...children) {
  node.replaceChildren();
  return filled(node, {}, children);
}

function sign(verdict) {
  return html("span", { class: `sign ${verdict}`, "aria-hidden": "true" }, VERDICTS[verdict].sign);
}

function badge(verdict) {
  return html("span", { class: `badge ${verdict}` }, sign(verdict), verdict);
}

function lookOf(dependence) {
  return `${dependence.kind}${dependence.doubt ? " possible" : ""}`;
}

// A curve along `path` that ends at `tip`, coming from the direction of `before`.
function arrow(look, path, before, tip) {
  const angle = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  return svg(
    "g",
    { class: `arrow ${look}` },
    svg("path", { class: "shaft", d: path }),
    svg("path", {
      class: "head",
      d: HEADS[look.split(" ")[0]],
      transform: `translate(${tip.x} ${tip.y}) rotate(${angle})`,
    }),
  );
}

function sampleArrow(look) {
  return svg(
    "svg",
    { class: "sample", width: 32, height: 12, "aria-hidden": "true" },
    arrow(look, "M1 6H28", { x: 1, y: 6 }, { x: 31, y: 6 }),
  );
}

function legend(looks) {
  const name = (look) => look.split(" ").reverse().join(" ");
  const entry = (look) => html("li", {}, sampleArrow(look), name(look));
  return html("ul", { class: "legend" }, [...new Set(looks)].sort().map(entry));
}

// Renders the first rows, and the others when asked, so that a long list costs little.
function paged(parent, items, render, size, wrap = (button) => button) {
  const show = (start) => {
    const rows = items.slice(start, start + size).map(render);
    filled(parent, {}, rows);
    const left = items.length - start - size;
    if (left > 0) {
      const onclick = () => {
        more.remove();
        const [first] = show(start + size).flat();
        (first.querySelector("a, button") ?? first).focus();
      };
      const label = `Show more (${number(left)} left)`;
      const more = wrap(html("button", { type: "button", class: "more", onclick }, label));
      parent.append(more);
    }
    return rows;
  };
  show(0);
  return parent;
}
