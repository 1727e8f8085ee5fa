
"use strict";
for (const figure of document.querySelectorAll(".map")) {
  const [svg, tip, scale] = ["svg", ".tip", ".scale"].map((selector) => figure.querySelector(selector));
  const numbers = (text) => text.split(" ").map(Number);
  const views = { view: numbers(svg.getAttribute("viewBox")), whole: numbers(figure.dataset.whole) };
  const pointers = new Map();
  let view = views.view;

  const unitsPerPixel = () => Math.max(view[2] / svg.clientWidth, view[3] / svg.clientHeight);

  function show(next) {
    view = next;
    svg.setAttribute("viewBox", view.join(" "));
    svg.style.setProperty("--pixel", unitsPerPixel());
    partLabels();
    const metres = 140 * unitsPerPixel() * figure.dataset.metres;
    if (metres > 0) {
      const power = 10 ** Math.floor(Math.log10(metres));
      const round = [5, 2, 1].find((size) => size * power <= metres) * power;
      scale.textContent = round >= 1000 ? `${round / 1000} km` : `${round} m`;
      scale.style.width = `${(140 * round) / metres}px`;
      scale.hidden = false;
    }
  }

  // A label that would cover an earlier one moves down a line, and one at the right edge turns inwards.
  function partLabels() {
    const taken = [];
    for (const label of svg.querySelectorAll(".pin text")) {
      const { e, f } = label.closest("g[transform]").transform.baseVal[0].matrix;
      const box = { x: e / unitsPerPixel(), y: f / unitsPerPixel(), width: 8 * label.textContent.length };
      const room = svg.clientWidth / 2 - (e - view[0] - view[2] / 2) / unitsPerPixel();
      const turns = room > 0 && room < box.width + 9;
      if (turns) box.x -= box.width + 18;
      label.setAttribute("x", turns ? -9 : 9);
      label.setAttribute("text-anchor", turns ? "end" : "start");
      const covers = (other) =>
        box.x < other.x + other.width && other.x < box.x + box.width && Math.abs(box.y - other.y) < 14;
      let lines = 0;
      for (; lines < 4 && taken.some(covers); lines++) box.y += 14;
      label.setAttribute("dy", 14 * lines);
      taken.push(box);
    }
  }

  function pan(right, down) {
    show([view[0] + right * unitsPerPixel(), view[1] + down * unitsPerPixel(), view[2], view[3]]);
  }

  // About a point of the screen, or else the middle.
  function zoom(factor, around) {
    const size = Math.max(view[2], view[3]) / factor;
    if ((factor > 1 && size < 40) || (factor < 1 && size > 4 * Math.max(views.whole[2], views.whole[3]))) return;
    const { x, y } = around
      ? new DOMPoint(around.clientX, around.clientY).matrixTransform(svg.getScreenCTM().inverse())
      : { x: view[0] + view[2] / 2, y: view[1] + view[3] / 2 };
    show([x - (x - view[0]) / factor, y - (y - view[1]) / factor, view[2] / factor, view[3] / factor]);
  }

  // Lines are thin, so it looks around the pointer too.
  function describe({ clientX, clientY }) {
    const near = [[0, 0], [3, 0], [-3, 0], [0, 3], [0, -3]];
    const found = near.map(([x, y]) => document.elementFromPoint(clientX + x, clientY + y)?.closest("[data-text]"));
    const text = found.find(Boolean)?.dataset.text;
    tip.hidden = !text;
    if (!text) return;
    tip.textContent = text;
    const frame = svg.getBoundingClientRect();
    tip.style.left = "0";
    tip.style.left = `${Math.max(0, Math.min(clientX - frame.left + 12, frame.width - tip.offsetWidth - 4))}px`;
    tip.style.top = `${Math.min(clientY - frame.top + 16, frame.height - tip.offsetHeight)}px`;
  }

  svg.addEventListener("pointerdown", (event) => {
    pointers.set(event.pointerId, event);
    svg.setPointerCapture(event.pointerId);
    describe(event);
  });
  svg.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return describe(event);
    const other = [...pointers.values()].find((each) => each !== last);
    const apart = (one) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) || 1;
    if (other) zoom(apart(event) / apart(last), other);
    else pan(last.clientX - event.clientX, last.clientY - event.clientY);
    pointers.set(event.pointerId, event);
    tip.hidden = true;
  });
  for (const name of ["pointerup", "pointercancel"]) {
    svg.addEventListener(name, (event) => pointers.delete(event.pointerId));
  }
  svg.addEventListener("mouseleave", () => (tip.hidden = true));
  svg.addEventListener("dblclick", (event) => zoom(2, event));
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, event);
  });
  svg.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
    const factor = { "+": 1.6, "=": 1.6, "-": 0.625 }[event.key];
    if (event.ctrlKey || event.metaKey || !(step || factor)) return;
    event.preventDefault();
    if (step) pan(...step);
    else zoom(factor);
  });
  for (const button of figure.querySelectorAll("button")) {
    const { zoom: factor, show: name } = button.dataset;
    button.addEventListener("click", () => (factor ? zoom(Number(factor)) : show(views[name])));
  }
  new ResizeObserver(() => show(view)).observe(svg);
}
