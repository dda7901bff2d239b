// The searchable table of regions, for one sex at a time.
{
  const [table, search, sex, more, count] =
    ["regions", "search", "sex", "more", "count"].map(id => document.getElementById(id));
  const PAGE = 25, decimal = written(1.5, 1)[1];
  let shown = PAGE, rankedBy = null, direction = 1;

  const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const figure = text => Number(text.replaceAll(new RegExp(`[^0-9${decimal}]`, "g"), "").replace(",", "."));
  const parentOf = region => regions[region.parent]?.name ?? "";
  const searched = regions.map(region => plain([region.name, parentOf(region), region.code].join("\n")));
  const addAside = (cell, text) => { if (text) { cell.append(" "); add(cell, "small", `(${text})`); } };
  const columns = () => data.columns.map((column, at) => [...column, at]).filter(column => column[2] === sex.value);

  function matching() {
    const wanted = plain(search.value.trim()), found = regions.filter(region => searched[region.place].includes(wanted));
    const isExact = region => [plain(region.name), plain(region.code)].includes(wanted);
    if (rankedBy === null) return wanted ? found.sort((a, b) => isExact(b) - isExact(a)) : found;
    const keys = regions.map(region => region.cells[rankedBy] && figure(region.cells[rankedBy][0]));
    const isMissing = region => keys[region.place] === null;
    // A country is never ranked among its districts.
    return found.sort((a, b) => a.level - b.level || isMissing(a) - isMissing(b) || direction * (keys[a.place] - keys[b.place]));
  }

  function drawHead() {
    table.tHead.replaceChildren();
    const head = add(table.tHead, "tr");
    add(head, "th", words.region, "t");
    for (const [name, unit, , at] of columns()) {
      // A real button would be blank in the header that is repeated on each printed page.
      const cell = add(head, "th"), button = Object.assign(add(cell, "span", name), {role: "button", tabIndex: 0});
      button.addEventListener("keydown", ({key}) => key === "Enter" && button.click());
      addAside(button, unit);
      button.addEventListener("click", () => {
        direction = rankedBy === at ? -direction : -1;
        rankedBy = at;
        [...head.children].forEach(other => other.removeAttribute("aria-sort"));
        cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
        drawRows();
      });
    }
    add(head, "th", words.warnings, "t");
  }

  function drawRows(most = shown) {
    const found = matching();
    table.tBodies[0].replaceChildren();
    found.slice(0, most).forEach((region, at) => {
      const line = add(table.tBodies[0], "tr", "", at && region.level !== found[at - 1].level ? "level" : "");
      const first = add(line, "td", "", "t");
      addLink(first, region);
      addAside(first, [region.code, parentOf(region)].filter(Boolean).join(", "));
      for (const cell of columns().map(column => region.cells[column[3]])) {
        const place = add(line, "td", cell ? `${cell[5]} ${cell[0]}`.trim() : "");
        if (cell) addAside(place, between(cell));
      }
      add(add(line, "td", "", "t"), "small", region.warnings.join("; "));
    });
    count.textContent = filled(words.count, {shown: Math.min(most, found.length), found: found.length});
    more.hidden = most >= found.length;
  }

  for (const code of SEXES.filter(code => data.columns.some(column => column[2] === code))) {
    add(sex, "option", data.sexes[code]).value = code;
  }
  sex.addEventListener("change", () => { rankedBy = null; drawHead(); drawRows(); });
  search.addEventListener("input", () => { shown = PAGE; drawRows(); });
  more.addEventListener("click", () => { shown *= 4; drawRows(); });
  addEventListener("beforeprint", () => drawRows(Infinity));
  addEventListener("afterprint", () => drawRows());
  drawHead();
  drawRows();
}
