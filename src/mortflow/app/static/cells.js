// Selecting cells in a table's grid fills the box that was last clicked.
const grid = document.getElementById("cells"), pointing = document.getElementById("pointing");
if (grid) {
  const letters = [...grid.tHead.rows[0].cells].map(cell => cell.textContent);
  const placeOf = target => {
    const cell = target.closest("tr[data-row] td");
    return cell && {row: Number(cell.parentElement.dataset.row), column: cell.cellIndex};
  };
  let box = null, start = null, isDragging = false;

  function mark() {
    grid.querySelectorAll("[data-box]").forEach(cell => delete cell.dataset.box);
    for (const input of pointing.open ? pointing.querySelectorAll("input[data-box]") : []) {
      for (const [, left, top, right = left, bottom = top] of input.value.replaceAll("$", "").matchAll(/\b([A-Z]{1,3})(\d+)(?::([A-Z]{1,3})(\d+))?\b/g)) {
        const first = letters.indexOf(left), last = letters.includes(right) ? letters.indexOf(right) : letters.length;
        for (const row of first > 0 ? grid.querySelectorAll("tr[data-row]") : []) {
          if (Number(row.dataset.row) < Number(top) || Number(row.dataset.row) > Number(bottom)) continue;
          [...row.cells].slice(first, last + 1).forEach(cell => cell.dataset.box = input.dataset.box);
        }
      }
    }
  }

  function select(end) {
    const corner = pick => letters[pick(start.column, end.column)] + pick(start.row, end.row);
    const [first, last] = [Math.min, Math.max].map(corner);
    box.value = first === last ? first : `${first}:${last}`;
    mark();
  }

  function choose(input) {
    box?.classList.remove("chosen");
    (box = input).classList.add("chosen");
    start = null;
  }

  pointing.addEventListener("focusin", ({target}) => target.dataset.box && choose(target));
  pointing.addEventListener("input", mark);
  pointing.addEventListener("toggle", mark);
  grid.addEventListener("pointerdown", event => {
    const place = placeOf(event.target);
    if (!place || !pointing.open) return;
    event.preventDefault();
    if (!(event.shiftKey && start)) start = place;
    isDragging = true;
    select(place);
  });
  grid.addEventListener("pointerover", ({target}) => isDragging && placeOf(target) && select(placeOf(target)));
  addEventListener("pointerup", () => isDragging = false);
  // A new line keeps the last one's labels, since its ages are usually the same.
  document.getElementById("another").addEventListener("click", () => {
    const last = [...pointing.querySelectorAll(".block")].at(-1), line = last.cloneNode(true);
    last.after(line);
    line.querySelectorAll(".chosen").forEach(input => input.classList.remove("chosen"));
    Object.assign(line.querySelector("input"), {value: ""}).focus();
  });
  choose(pointing.querySelector("input"));
  mark();
  // Only the grid is scrolled, so the page's own messages stay in view.
  const faulty = grid.querySelector("mark")?.parentElement, frame = grid.parentElement;
  if (faulty) frame.scrollTo(faulty.offsetLeft - frame.clientWidth / 2, faulty.offsetTop - frame.clientHeight / 2);
}
