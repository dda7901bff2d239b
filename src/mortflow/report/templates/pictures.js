// Saves a figure as a PNG, with its title above it, and its key and note below.
const WIDTH = 1400, MARGIN = 24, LETTER = 30, LINE = 40;

function pictureOf(figure) {
  const shown = figure.querySelector("img, svg");
  if (shown.tagName === "IMG") return shown;
  const copy = shown.cloneNode(true), {width, height} = shown.viewBox.baseVal;
  if (copy.querySelector("use")) copy.prepend(...document.getElementById("shapes").cloneNode(true).children);
  copy.setAttribute("width", 500);
  copy.setAttribute("height", 500 * height / width);
  const text = new XMLSerializer().serializeToString(copy);
  return Object.assign(new Image(), {src: `data:image/svg+xml,${encodeURIComponent(text)}`});
}

function wrapped(pen, text) {
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && pen.measureText(longer).width <= WIDTH - 2 * MARGIN) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

function drawSwatch(pen, swatch, top) {
  const isHatched = swatch.classList.contains("hatched");
  pen.fillStyle = isHatched ? "#fff" : swatch.style.background;
  pen.fillRect(MARGIN, top, LETTER, LETTER);
  pen.strokeRect(MARGIN, top, LETTER, LETTER);
  if (isHatched) pen.stroke(new Path2D(`M${MARGIN} ${top}m0 15l15-15m-15 30l30-30m-15 30l15-15`));
  pen.fillStyle = "#000";
}

async function save(figure) {
  const picture = pictureOf(figure), canvas = document.createElement("canvas"), pen = canvas.getContext("2d");
  await picture.decode();
  const [bold, plain] = ["bold ", ""].map(weight => `${weight}${LETTER}px sans-serif`);
  pen.font = bold;
  const title = wrapped(pen, figure.querySelector(".name").textContent);
  pen.font = plain;
  const note = wrapped(pen, figure.querySelector(".note")?.textContent ?? "");
  const keys = [...figure.querySelectorAll(".legend li")];
  const width = WIDTH - 2 * MARGIN, height = width * picture.naturalHeight / picture.naturalWidth;
  canvas.width = WIDTH;
  canvas.height = height + LINE * (title.length + keys.length + note.length) + 3 * MARGIN;
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  Object.assign(pen, {fillStyle: "#000", textBaseline: "top", font: bold});
  let top = MARGIN;
  const write = (text, left = MARGIN) => { pen.fillText(text, left, top); top += LINE; };
  title.forEach(line => write(line));
  pen.drawImage(picture, MARGIN, top, width, height);
  top += height + MARGIN;
  pen.font = plain;
  for (const key of keys) {
    drawSwatch(pen, key.querySelector("i"), top);
    write(key.textContent, MARGIN + LINE);
  }
  note.forEach(line => write(line));
  const link = {href: canvas.toDataURL(), download: `${figure.dataset.file}.png`};
  Object.assign(document.createElement("a"), link).click();
}

document.addEventListener("click", ({target}) => target.matches("button.save") && save(target.closest("figure")));
