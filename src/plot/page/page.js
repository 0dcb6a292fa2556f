// Draws the three figures, again whenever their view changes, and gives each its buttons.

const ZOOM_STEP = 1.5;
const CONFIG = { responsive: true, displayModeBar: false, scrollZoom: false, doubleClick: "reset" };
/** @type {Interval} */
const EVERYWHERE = [-Infinity, Infinity];

/** @template T @param {T} value @returns {T} */
const copyOf = (value) => JSON.parse(JSON.stringify(value));

/** A figure, with the range that it shows and the classes that are hidden. */
class View {
  /** @param {string} id */
  constructor(id) {
    this.figure = /** @type {Figure} */ (element(id));
    // plotly writes the state of the view into what it is given, so the plan itself is kept as it was.
    this.plan = copyOf(PLANS[id]);
    this.keys = copyOf(LOOKS.keys).map((key) => ({ ...key, legendrank: 1, visible: true }));
    this.stars = this.plan.pairs.map(star);
    this.note = made("p", { id: `${id}-note` });
    this.figure.after(this.note);
    this.addControls();
  }

  /** @returns {Plotted} */
  get axes() {
    return this.plan.layout.scene || this.plan.layout;
  }

  async start() {
    const { figure } = this;
    if (this.axes.camera) this.axes.camera = this.firstCamera();
    if (figure.clientWidth < LEAST_ROOM) this.plan.layout.font.size = 11;
    await this.draw();
    figure.on("plotly_restyle", () => this.draw());
    if (!this.axes.camera) return figure.on("plotly_relayout", () => this.draw());
    reachThroughPlanes(figure);
    figure.on("plotly_afterplot", () => reachThroughPlanes(figure));
    // A tap on the legend, or a new size, would otherwise bring back the view from before the turn.
    for (const type of ["pointerdown", "touchend"]) {
      document.addEventListener(type, () => (this.axes.camera = cameraOf(figure)), { capture: true });
    }
  }

  firstCamera() {
    const { id, clientWidth, clientHeight } = this.figure;
    return movedBack(copyOf(PLANS[id].layout.scene.camera), distanceFor(clientWidth, clientHeight));
  }

  /** @returns {[number[], Drawing]} The points in view, and their traces. */
  drawing() {
    const { id, clientWidth: width, clientHeight: height } = this.figure;
    const xRange = this.axes.xaxis.range;
    const yRange = this.axes.yaxis.range;
    const shown = this.keys.filter((key) => key.visible === true).map((/** @type {Plotted} */ key) => key.meta);
    const within = pointsWithin(xRange, id === "error" ? EVERYWHERE : yRange);
    const points = within.filter((point) => shown.includes(outcomeOf(point).kind));
    if (id === "map") return [points, drawMap(points, xRange, yRange, { width, height })];

    const heights = (this.axes.zaxis || PLANS.error.layout.yaxis).range;
    /** @param {number} point */
    const heightOf = (point) => clamp(outcomeOf(point).height, heights);
    if (id === "space") return [points, drawMarkers(points, { ...ON_THE_MAP, z: heightOf }, xRange, yRange)];
    const inView = points.filter((point) => isWithin(heightOf(point), yRange));
    return [inView, drawMarkers(inView, { x: logOf, y: heightOf }, xRange, yRange)];
  }

  draw() {
    const [points, { traces, isGrouped }] = this.drawing();
    const how = isGrouped ? `Some share a mark; zoom in${this.axes.camera ? " on the map" : ""}.` : "All are drawn.";
    this.note.textContent = `Points in view: ${points.length}. ${how}`;
    const { under, over, layout } = this.plan;
    return Plotly.react(this.figure, [...this.keys, ...under, ...traces, ...over, ...this.stars], layout, CONFIG);
  }

  /**
   * The 3-D figure shows the range that the map does.
   * @param {View} map
   */
  follow(map) {
    map.figure.on("plotly_relayout", () => {
      const axes = ["xaxis", "yaxis"];
      if (axes.every((axis) => String(this.axes[axis].range) === String(map.axes[axis].range))) return;
      for (const axis of axes) this.axes[axis].range = [...map.axes[axis].range];
      this.draw();
    });
  }

  /** @param {number} factor One below 1 zooms in. */
  zoom(factor) {
    const { camera, xaxis, yaxis } = this.axes;
    if (camera) return Plotly.relayout(this.figure, { "scene.camera": movedBack(cameraOf(this.figure), factor) });
    /** @param {Interval} range */
    const about = ([low, high]) => [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
    return Plotly.relayout(this.figure, { "xaxis.range": about(xaxis.range), "yaxis.range": about(yaxis.range) });
  }

  reset() {
    if (this.axes.camera) return Plotly.relayout(this.figure, { "scene.camera": this.firstCamera() });
    const { xaxis, yaxis } = copyOf(PLANS[this.figure.id].layout);
    return Plotly.relayout(this.figure, { "xaxis.range": xaxis.range, "yaxis.range": yaxis.range });
  }

  // The wheel and a finger scroll the page, until the figure's own button hands the finger to plotly. A tap still
  // reaches plotly, as the mouse events that the browser makes of it.
  addControls() {
    const { figure } = this;
    let isDragged = false;
    for (const type of ["wheel", "touchstart", "touchmove", "touchend"]) {
      /** @param {Event} event */
      const keep = (event) => (isDragged && type !== "wheel") || event.stopPropagation();
      figure.addEventListener(type, keep, { capture: true, passive: true });
    }
    const controls = made("div", { className: "controls", id: `${figure.id}-controls` });
    /** @param {string} textContent @param {() => void} onclick */
    const add = (textContent, onclick) => controls.appendChild(made("button", { textContent, onclick }));
    add("Zoom in", () => this.zoom(1 / ZOOM_STEP));
    add("Zoom out", () => this.zoom(ZOOM_STEP));
    add("Reset", () => this.reset());
    add("Save", () => save(figure));
    const drag = add("Drag", () => {
      isDragged = !isDragged;
      drag.setAttribute("aria-pressed", String(isDragged));
      if (!this.axes.camera) Plotly.relayout(figure, { dragmode: isDragged ? "pan" : "zoom" });
    });
    drag.className = "finger";
    figure.before(controls);
  }
}

async function drawAll() {
  const map = new View("map");
  await map.start();
  await new View("error").start();
  if (hasWebGl()) {
    const space = new View("space");
    await space.start();
    space.follow(map);
  } else {
    const textContent = "This figure needs WebGL, which this browser does not offer. --format png draws it without.";
    element("space").replaceWith(made("p", { className: "missing", textContent }));
  }
}

drawAll();
