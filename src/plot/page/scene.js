// The camera of the 3-D figure. This file alone uses plotly's internals.

/** @typedef {HTMLElement & {layout: Plotted, data: Plotted[], _fullLayout: Plotted, on: Function}} Figure */
/** @typedef {{x: number, y: number, z: number}} Vector */
/** @typedef {{eye: Vector, center: Vector}} Camera */

// From here a square scene shows its box with the axis titles, however it is turned.
const DISTANCE = 2.55;
// Of a narrow figure, the legend leaves about this share of the height.
const ABOVE_THE_LEGEND = 0.8;
// The titles do not shrink with the box, so they need these pixels of the width.
const FOR_THE_TITLES = 70;

function hasWebGl() {
  return document.createElement("canvas").getContext("webgl") !== null;
}

/**
 * The field of view is fixed in height, so a narrow scene is seen from further away.
 * @param {number} width @param {number} height
 */
function distanceFor(width, height) {
  return DISTANCE * Math.max(1, (ABOVE_THE_LEGEND * height) / Math.max(width - FOR_THE_TITLES, width / 2));
}

/**
 * The same view from a multiple of the distance.
 * @param {Camera} camera @param {number} factor @returns {Camera}
 */
function movedBack(camera, factor) {
  /** @param {"x" | "y" | "z"} axis */
  const along = (axis) => camera.center[axis] + factor * (camera.eye[axis] - camera.center[axis]);
  return { ...camera, eye: { x: along("x"), y: along("y"), z: along("z") } };
}

/**
 * What is on the screen. plotly's layout does not learn of a turn by a finger.
 * @param {Figure} figure @returns {Camera}
 */
function cameraOf(figure) {
  return figure._fullLayout.scene._scene.getCamera();
}

/**
 * plotly lets a surface catch the pointer even if it has no hover, and has no setting against that.
 * @param {Figure} figure
 */
function reachThroughPlanes(figure) {
  const { traces, glplot } = figure._fullLayout.scene._scene;
  for (const trace of Object.values(traces)) {
    if (trace.surface) trace.surface.drawPick = () => {};
  }
  // This has it work out again what lies under each pixel.
  glplot.update({});
}
