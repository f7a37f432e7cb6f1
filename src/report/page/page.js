// Filters the tasks, and draws a task's grids when it is first opened. Text from the run is never parsed as markup.
(() => {
  const GRID_WIDTH = 210;
  const SMALLEST_CELL = 8;
  const LARGEST_CELL = 16;

  function svgElement(name, attributes) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return element;
  }

  // The text has a digit for each cell, "." for a clear one, and "a" to "j" for a wrong one.
  function drawGrid(text, palette) {
    const rows = text.split("\n");
    const [height, width] = [rows.length, rows[0].length];
    const cell = Math.min(LARGEST_CELL, Math.max(SMALLEST_CELL, Math.floor(GRID_WIDTH / Math.max(height, width))));
    const squares = new Map();
    let crosses = "";
    rows.forEach((row, y) => {
      [...row].forEach((symbol, x) => {
        const value = parseInt(symbol, 20);
        const fill = symbol === "." ? "none" : palette[value % 10];
        squares.set(fill, `${squares.get(fill) ?? ""}M${x} ${y}h1v1h-1z`);
        if (value >= 10) crosses += `M${x + 0.2} ${y + 0.2}l.6 .6m0-.6l-.6 .6`;
      });
    });
    const picture = svgElement("svg", {
      viewBox: `0 0 ${width} ${height}`,
      width: width * cell,
      height: height * cell,
      role: "img",
      "aria-label": `${height} rows of ${width} cells`,
    });
    for (const [fill, d] of squares) {
      if (fill === "none") picture.prepend(svgElement("path", { class: "clear", d }));
      else picture.append(svgElement("path", { class: "cells", fill, d }));
    }
    if (crosses) for (const name of ["halo", "cross"]) picture.append(svgElement("path", { class: name, d: crosses }));
    return picture;
  }

  function start(root) {
    const palette = root.dataset.palette.split(" ");
    const tasks = [...root.querySelectorAll(".task")];
    const filters = [...root.querySelectorAll("[data-filter]")];
    const search = root.querySelector("input");
    const idOf = (task) => task.querySelector(".id").textContent;
    let chosen = "";

    function show(filter) {
      chosen = filter;
      const wanted = search.value.trim().toLowerCase();
      for (const button of filters) button.setAttribute("aria-pressed", button.dataset.filter === filter);
      for (const task of tasks) {
        const isTagged = !filter || task.dataset.tags.split(" ").includes(filter);
        task.hidden = !(isTagged && idOf(task).toLowerCase().includes(wanted));
      }
      root.querySelector(".empty").hidden = tasks.some((task) => !task.hidden);
    }

    function draw(task) {
      for (const grid of task.querySelectorAll(".grid")) grid.replaceWith(drawGrid(grid.textContent, palette));
    }

    function goTo(id) {
      const task = tasks.find((task) => idOf(task) === id);
      search.value = "";
      show("");
      draw(task);
      task.open = true;
      task.scrollIntoView();
    }

    search.addEventListener("input", () => show(chosen));
    for (const button of filters) button.addEventListener("click", () => show(button.dataset.filter));
    for (const button of root.querySelectorAll(".goto")) button.addEventListener("click", () => goTo(button.textContent));
    for (const task of tasks) {
      // A click comes before the task opens, so the digits never show. Finding text in the page opens it without one.
      for (const event of ["click", "toggle"]) task.addEventListener(event, () => draw(task), { once: true });
    }
    root.querySelector(".controls").hidden = false;
    root.dataset.ready = "";
  }

  document.querySelectorAll(".arcpress:not([data-ready])").forEach(start);
})();
