// One region's own results. Names only ever go in as text.
const data = JSON.parse(document.getElementById("data").textContent), {words} = data;
const regions = data.rows.map(([name, parent, code, level, shape, warnings, ...cells], place) =>
  ({name, parent, code, level, shape, warnings: data.warnings[warnings], cells, place}));
const NONE = -1, MOST_LINKED = 80, SEXES = Object.keys(data.sexes);

const add = (parent, tag, text = "", className = "") =>
  parent.appendChild(Object.assign(document.createElement(tag), {textContent: text, className}));
const filled = (text, figures) => text.replace(/{(\w+)}/g, (_, name) => figures[name]);
const between = cell => cell[1] ? filled(words.between, {lower: cell[1], upper: cell[2]}) : "";
const written = (value, decimals) => value.toLocaleString(
  document.documentElement.lang, {minimumFractionDigits: decimals, maximumFractionDigits: decimals});

function draw(parent, tag, attributes, text = "") {
  const made = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

function addLink(parent, region) {
  add(parent, "button", region.name, "link").addEventListener("click", () => openRegion(region));
}

function addTable(parent, headers, rows) {
  const table = add(add(parent, "div", "", "scroll"), "table"), head = add(add(table, "thead"), "tr");
  headers.forEach((text, at) => add(head, "th", text, at ? "" : "t"));
  const body = add(table, "tbody");
  for (const row of rows) {
    const line = add(body, "tr");
    row.forEach((text, at) => add(line, "td", text, at ? "" : text.length > 40 ? "t long" : "t"));
  }
}

function addFigure(parent, title, file, viewBox, note) {
  const figure = add(parent, "figure");
  figure.dataset.file = file;
  add(add(figure, "figcaption"), "span", title, "name");
  const svg = draw(figure, "svg", {viewBox, role: "img", "aria-label": title, "font-family": "sans-serif", "font-size": 11});
  add(figure, "p", note, "note");
  figure.append(document.getElementById("save").content.cloneNode(true));
  return svg;
}

function addHeadlines(panel, region) {
  const rows = [], methods = new Set();
  for (const [measure, unit] of new Map(data.columns)) {
    const cells = SEXES.map(sex => region.cells[data.columns.findIndex(c => c[0] === measure && c[2] === sex)]);
    const first = cells.find(Boolean);
    if (!first) continue;
    methods.add(data.methods[first[4]]);
    const figures = cells.flatMap(cell => cell ? [`${cell[5]} ${cell[0]}`.trim(), between(cell)] : ["", ""]);
    rows.push([`${measure} (${unit})`, ...figures, `${first[3] || ""}`]);
  }
  addTable(panel, [words.measure, ...SEXES.flatMap(sex => [data.sexes[sex], words.interval]), words.year], rows);
  methods.forEach(text => add(panel, "p", text, "soft"));
}

function addWarnings(panel, region, {texts, values, most}) {
  add(panel, "h4", words.warnings);
  const own = values[region.place];
  if (!own.length) add(panel, "p", words.noWarnings);
  for (const [where, message, figures] of own.slice(0, most).map(row => row.map(at => texts[at]))) {
    const line = add(panel, "p");
    if (where) add(line, "span", `${where}: `, "soft");
    line.append(`${message} `);
    add(line, "em", filled(words.touches, {figures}));
  }
  if (own.length > most) add(panel, "p", words.more, "soft");
}

function addTrends(panel, region, {years, measures, values}) {
  const LEFT = 38, RIGHT = 305, TOP = 10, BOTTOM = 170;
  measures.forEach(([name, unit, scale, decimals], number) => {
    const points = years
      .map((year, at) => [year, ...values[region.place].slice(3 * (number * years.length + at)).slice(0, 3)])
      .filter(point => point[1] !== NONE)
      .map(([year, ...figures]) => [year, ...figures.map(figure => figure * scale / 10 ** decimals)]);
    if (points.length < 2) return;
    const least = scale > 1 ? 0 : Math.min(...points.map(p => p[2])), most = Math.max(...points.map(p => p[3]));
    const step = [1, 2, 5, 10, 20, 50, 100, 200].find(size => (most - least) / size <= 5);
    const low = step * Math.floor(least / step), high = step * Math.ceil(most / step);
    const [first, last] = [points[0][0], points.at(-1)[0]];
    const x = year => LEFT + (RIGHT - LEFT) * (year - first) / (last - first);
    const y = value => BOTTOM - (BOTTOM - TOP) * (value - low) / (high - low);
    const line = column => points.map(point => `${x(point[0])},${y(point[column])}`);
    const svg = addFigure(panel, `${region.name}. ${name} (${unit})`, `trend-${number + 1}`, "0 0 320 195", words.trend);
    for (let value = low; value <= high; value += step) {
      draw(svg, "line", {x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value), stroke: "#e4e4e4"});
      draw(svg, "text", {x: LEFT - 5, y: y(value) + 4, "text-anchor": "end"}, value);
    }
    for (let year = 5 * Math.ceil(first / 5); year <= last; year += last - first > 35 ? 10 : 5) {
      draw(svg, "text", {x: x(year), y: BOTTOM + 17, "text-anchor": "middle"}, year);
    }
    draw(svg, "polygon", {points: [...line(2), ...line(3).reverse()].join(" "), fill: "#0072b2", opacity: 0.16});
    draw(svg, "polyline", {points: line(1).join(" "), fill: "none", stroke: "#0072b2", "stroke-width": 2});
  });
}

function addPlace(panel, region) {
  const isInside = other => other === region || (other.parent !== NONE && isInside(regions[other.parent]));
  const drawn = regions.filter(other => other.shape).sort((a, b) => a.shape - b.shape);
  const map = document.querySelector(".map svg");
  if (!map || !drawn.some(isInside)) return;
  const svg = addFigure(panel, `${region.name}. ${words.place}`, "place", map.getAttribute("viewBox"), "");
  svg.setAttribute("stroke-width", map.getAttribute("stroke-width"));
  for (const other of drawn) draw(svg, "use", {href: `#s${other.shape}`, fill: isInside(other) ? "#d55e00" : "#eee"});
  // A small district would be lost among thousands.
  if (!region.shape) return;
  const box = document.getElementById(`s${region.shape}`).getBBox(), r = svg.viewBox.baseVal.width / 25;
  const ring = {cx: box.x + box.width / 2, cy: box.y + box.height / 2, r, fill: "none", stroke: "#d55e00", "stroke-width": r / 8};
  if (Math.max(box.width, box.height) < r) draw(svg, "circle", ring);
}

function addLifeTable(panel, region, {ages, columns, rounds, values}) {
  const decimals = Object.values(columns), width = SEXES.length * decimals.length;
  const lines = ages.map((age, at) => [age, values[region.place].slice(at * width, (at + 1) * width)])
    .filter(([, figures]) => figures.some(figure => figure !== NONE));
  if (!lines.length) return;
  const rows = lines.map(([age, figures], at) => {
    const next = lines[at + 1]?.[0], span = next === undefined ? `${age}+` : next === age + 1 ? `${age}` : `${age}-${next - 1}`;
    const places = column => decimals[column % decimals.length];
    return [span, ...figures.map((figure, c) => figure === NONE ? "" : written(figure / 10 ** places(c), places(c)))];
  });
  add(panel, "h4", filled(words.lifeTable, {round: rounds[region.place]}));
  addTable(panel, [words.age, ...SEXES.flatMap(sex => Object.keys(columns).map(name => `${data.sexes[sex]}, ${name}`))], rows);
}

let details;
function unpacked() {
  const bytes = Uint8Array.from(atob(data.packed), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function openRegion(region) {
  const {tables, trends, warnings} = await (details ??= unpacked()), panel = document.getElementById("area");
  panel.replaceChildren();
  add(panel, "h3", region.name);
  const relatives = [
    [words.within, regions.filter(other => other.place === region.parent)],
    [words.holds, regions.filter(other => other.parent === region.place)],
  ];
  for (const [heading, others] of relatives.filter(([, found]) => found.length && found.length <= MOST_LINKED)) {
    const line = add(panel, "p", `${heading}: `, "soft");
    others.forEach((other, at) => { if (at) line.append(", "); addLink(line, other); });
  }
  addHeadlines(panel, region);
  addWarnings(panel, region, warnings);
  addTrends(panel, region, trends);
  addPlace(panel, region);
  addLifeTable(panel, region, tables);
  panel.hidden = false;
  panel.focus({preventScroll: true});
  panel.scrollIntoView();
}
