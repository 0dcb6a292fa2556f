// Draws each figure from the JSON beside it, and makes it usable with a finger.
/* global Plotly */
"use strict";

// 1800 × 1350 pixels, which is 6 × 4.5 inches at 300 dpi.
const PICTURE = { format: "png", width: 900, height: 675, scale: 2 };
const PICTURE_NAMES = { map: "2d", space: "3d", error: "error" };
const ZOOM_STEP = 1.5;
// A 3-D scene that is narrower than this is seen from further away, or its labels would be cut off.
const ROOMY_WIDTH = 560;

function draw(figure) {
  const { data, layout, config } = JSON.parse(figure.nextElementSibling.text);
  const filename = `${document.body.dataset.name}-${PICTURE_NAMES[figure.id]}`;
  config.toImageButtonOptions = { ...PICTURE, filename };
  if (layout.scene && figure.clientWidth < ROOMY_WIDTH) {
    layout.scene.camera.eye = scaled(layout.scene.camera.eye, 1.25);
    layout.font.size = 11;
  }
  return Plotly.newPlot(figure, data, layout, config);
}

function scaled({ x, y, z }, factor) {
  return { x: x * factor, y: y * factor, z: z * factor };
}

// plotly lets a surface catch the pointer even if it has no hover, and has no setting against that.
function reachThroughPlanes(figure) {
  const { traces, glplot } = figure._fullLayout.scene._scene;
  for (const trace of Object.values(traces)) {
    if (trace.surface) trace.surface.drawPick = () => {};
  }
  // This has it work out again what lies under each pixel.
  glplot.update({});
}

// A factor below 1 zooms in.
function zoom(figure, factor) {
  const { scene, xaxis, yaxis } = figure.layout;
  if (scene) return Plotly.relayout(figure, { "scene.camera.eye": scaled(scene.camera.eye, factor) });
  const about = ([low, high]) => [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
  return Plotly.relayout(figure, { "xaxis.range": about(xaxis.range), "yaxis.range": about(yaxis.range) });
}

// A finger scrolls and pinches the page, until the figure's own button hands it to plotly. A tap then still reaches
// plotly, as the mouse events that the browser makes of it.
function addTouchControls(figure) {
  let isDragged = false;
  for (const type of ["touchstart", "touchmove", "touchend"]) {
    figure.addEventListener(type, (event) => isDragged || event.stopPropagation(), { capture: true, passive: true });
  }
  const controls = document.createElement("div");
  controls.className = "touch";
  controls.id = `${figure.id}-touch`;
  const add = (text, action) => {
    const button = controls.appendChild(document.createElement("button"));
    button.textContent = text;
    button.addEventListener("click", () => action(button));
  };
  add("Zoom in", () => zoom(figure, 1 / ZOOM_STEP));
  add("Zoom out", () => zoom(figure, ZOOM_STEP));
  add("Drag the figure", (button) => {
    isDragged = !isDragged;
    button.setAttribute("aria-pressed", isDragged);
    if (!figure.layout.scene) Plotly.relayout(figure, { dragmode: isDragged ? "pan" : "zoom" });
  });
  figure.before(controls);
}

for (const figure of document.querySelectorAll(".figure")) {
  addTouchControls(figure);
  draw(figure).then(() => {
    if (!figure.layout.scene) return;
    reachThroughPlanes(figure);
    figure.on("plotly_afterplot", () => reachThroughPlanes(figure));
  });
}
