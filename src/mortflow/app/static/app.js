// Every page works without this. It saves clicks, and follows a run.
for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input");
  input.addEventListener("change", () => input.form.submit());
  // A file dropped anywhere on the page is taken, and never opened by the browser.
  addEventListener("dragover", event => event.preventDefault());
  addEventListener("drop", event => {
    event.preventDefault();
    input.files = event.dataTransfer.files;
    if (input.files.length) input.form.submit();
  });
}

for (const bar of document.querySelectorAll("[data-watch]")) {
  const timer = setInterval(async () => {
    const state = await fetch(bar.dataset.watch).then(response => response.json()).catch(() => null);
    document.getElementById("stopped").hidden = Boolean(state);
    document.querySelectorAll("main h2, main form").forEach(part => part.hidden = !state);
    bar.parentElement.hidden = !state;
    if (!state) return;
    bar.value = state.done;
    document.getElementById("job").textContent = state.job;
    if (!state.active) {
      clearInterval(timer);
      location.reload();
    }
  }, 500);
}

for (const form of document.querySelectorAll("[data-submits]")) {
  form.addEventListener("change", () => form.submit());
}

for (const form of document.querySelectorAll("[data-updates]")) {
  let latest = 0;
  form.addEventListener("change", async () => {
    const number = ++latest, id = form.dataset.updates;
    document.getElementById(id).setAttribute("aria-busy", "true");
    const response = await fetch(form.action, {method: "POST", body: new FormData(form)});
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    // An earlier choice's answer may arrive after a later one's.
    if (number !== latest) return;
    const shown = page.getElementById(id) ?? page.querySelector(".faults");
    document.getElementById(id).replaceWith(Object.assign(shown, {id}));
  });
}
