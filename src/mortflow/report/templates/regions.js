// The searchable, sortable table of regions. Names only ever go in as text.
(() => {
  const data = JSON.parse(document.getElementById("data").textContent);
  const [table, search, more, count, key] =
    ["regions", "search", "more", "count", "key"].map(id => document.getElementById(id));
  const PAGE = 25;
  let shown = PAGE, column = null, direction = 1;

  const add = (parent, tag, text = "", className = "") =>
    parent.appendChild(Object.assign(document.createElement(tag), {textContent: text, className}));
  const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const letter = number => String.fromCharCode(97 + number);
  const {words} = data, decimal = 1.5.toLocaleString(document.documentElement.lang)[1];
  const figure = text => Number(text.replaceAll(new RegExp(`[^0-9${decimal}]`, "g"), "").replace(",", "."));
  const filled = (text, figures) => text.replace(/{(\w+)}/g, (_, name) => figures[name]);
  const rows = data.rows.map(([name, parent, code, warnings, ...cells], place) => ({
    name, parent, code, cells, plain: plain([name, parent, code].join("\n")), warnings: data.warnings[warnings],
    keys: [place, data.warnings[warnings].length,
           ...cells.map(cell => cell && figure(cell[0]))],
  }));

  function draw() {
    const wanted = plain(search.value.trim());
    const found = rows.filter(row => row.plain.includes(wanted));
    const exact = row => [plain(row.name), plain(row.code)].includes(wanted);
    if (wanted) found.sort((a, b) => exact(b) - exact(a));
    if (column !== null) {
      const missing = row => row.keys[column] === null;
      found.sort((a, b) => missing(a) - missing(b) || direction * (a.keys[column] - b.keys[column]));
    }
    table.tBodies[0].replaceChildren();
    for (const row of found.slice(0, shown)) {
      const line = add(table.tBodies[0], "tr");
      add(add(line, "td", row.name, "t"), "small", [row.code, row.parent].filter(Boolean).join(" · "));
      const warnings = add(line, "td", "", "t");
      if (row.warnings.length) {
        const details = add(warnings, "details");
        add(details, "summary", row.warnings.length);
        row.warnings.forEach(title => add(details, "small", title));
      }
      for (const cell of row.cells) {
        const place = add(line, "td", cell ? ["▼ ", "", "▲ "][cell[5] + 1] + cell[0] : "");
        if (cell && cell[1]) add(place, "small", filled(words.between, {lower: cell[1], upper: cell[2]}));
        if (cell) add(place, "small", `${cell[3] || ""} ${letter(cell[4])}`);
      }
    }
    count.textContent = filled(words.count, {shown: Math.min(shown, found.length), found: found.length});
    more.hidden = shown >= found.length;
  }

  const head = add(table.tHead, "tr");
  [[words.region], [words.warnings], ...data.columns].forEach(([name, unit, sex], place) => {
    const cell = add(head, "th", "", place < 2 ? "t" : "");
    const button = add(cell, "button", name);
    if (sex) add(button, "small", sex);
    button.addEventListener("click", () => {
      direction = column === place ? -direction : place ? -1 : 1;
      column = place;
      [...head.children].forEach(other => other.removeAttribute("aria-sort"));
      cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      draw();
    });
    if (unit) button.title = unit;
  });
  add(key, "dt", words.units);
  new Map(data.columns).forEach((unit, name) => add(key, "dd", `${name}: ${unit}`));
  add(key, "dt", words.methods);
  data.methods.forEach(([name, why], number) => add(key, "dd", `${letter(number)}: ${name}. ${why}`));
  search.addEventListener("input", () => { shown = PAGE; draw(); });
  more.addEventListener("click", () => { shown *= 4; draw(); });
  draw();
})();
