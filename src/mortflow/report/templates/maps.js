// Pointing at an area reads it out on every map, and a click looks it up.
(() => {
  const maps = [...document.querySelectorAll(".map")];
  const twins = shape => maps.map(map => map.querySelector(`use[href="${shape.getAttribute("href")}"]`));
  for (const map of maps) {
    map.addEventListener("pointerover", ({target}) => {
      if (target.tagName !== "use") return;
      twins(target).forEach((twin, at) => maps[at].querySelector(".reading").textContent = twin.textContent);
    });
    map.addEventListener("click", ({target}) => {
      const search = document.getElementById("search");
      if (target.tagName !== "use" || !search) return;
      search.value = target.textContent.slice(0, target.textContent.lastIndexOf(": "));
      search.dispatchEvent(new Event("input"));
      search.scrollIntoView({block: "center"});
    });
  }
})();
