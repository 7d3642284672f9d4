const PHONE = 440, STACKED = 640, PAPER = 900; // widths of a figure in pixels
const places = [...document.querySelectorAll(".plot")];
let printing = false, folded = [], resized;

function draw(place, width = place.clientWidth) {
  if (place.drawnAt === width) return;
  place.drawnAt = width;
  const figure = JSON.parse(place.nextElementSibling.textContent);
  const narrow = width < ("xaxis2" in figure.layout ? STACKED : PHONE);
  const layout = narrow ? {...figure.narrow, dragmode: false} : figure.layout;
  const choice = place.closest(".views")?.querySelector("select").selectedIndex;
  for (const trace of figure.data) {
    if (trace.meta !== undefined) trace.visible = trace.meta === choice;
  }
  const config = {displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]]};
  if (narrow) config.displayModeBar = false;
  Plotly.newPlot(place, figure.data, {...layout, width}, config);
  for (const [number, svg] of place.querySelectorAll(".main-svg").entries()) {
    const named = {role: "img", "aria-label": place.parentNode.lastElementChild.textContent};
    for (const pair of Object.entries(number ? {"aria-hidden": true} : named)) svg.setAttribute(...pair);
  }
}

function fitTheScreen() {
  // A table that scrolls must be within the keyboard's reach.
  for (const table of document.querySelectorAll(".scroll")) {
    if (table.scrollWidth > table.clientWidth) table.tabIndex = 0;
    else table.removeAttribute("tabindex");
  }
  // One at a time, so that the first is seen while the others are drawn.
  for (const place of places) setTimeout(() => printing || draw(place));
}

for (const views of document.querySelectorAll(".views")) {
  views.querySelector("select").addEventListener("change", () => {
    for (const place of views.querySelectorAll(".plot")) {
      place.drawnAt = null;
      draw(place);
    }
  });
}

addEventListener("beforeprint", () => {
  if (printing) return;
  printing = true;
  folded = [...document.querySelectorAll("details:not([open])")];
  for (const one of folded) one.open = true;
  // Paper does not scroll. Its type is three quarters of the screen's, as its figures are.
  for (const table of document.querySelectorAll("table")) {
    table.style.width = "min-content";
    table.style.setProperty("--fit", Math.min(1, PAPER / table.offsetWidth));
    table.style.width = "";
  }
  for (const place of places) {
    draw(place, place.matches(".beside figure:not(:only-child) .plot") ? PAPER / 2 - 15 : PAPER);
  }
});
addEventListener("afterprint", () => {
  printing = false;
  for (const one of folded) one.open = false;
  fitTheScreen();
});
addEventListener("resize", () => {
  clearTimeout(resized);
  resized = setTimeout(fitTheScreen, 150);
});
addEventListener("toggle", fitTheScreen, true);
fitTheScreen();
