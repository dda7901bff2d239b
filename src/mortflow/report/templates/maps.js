// Pointing at an area reads it out on every map, and a click opens it.
{
  const maps = [...document.querySelectorAll(".map")];
  const twins = shape => maps.map(map => map.querySelector(`use[href="${shape.getAttribute("href")}"]`));
  for (const map of maps) {
    map.addEventListener("pointerover", ({target}) => {
      if (target.tagName !== "use") return;
      twins(target).forEach((twin, at) => maps[at].querySelector(".reading").textContent = twin.textContent);
    });
    map.addEventListener("click", ({target}) => {
      if (target.tagName === "use") openRegion(regions.find(region => `#s${region.shape}` === target.getAttribute("href")));
    });
  }
}
