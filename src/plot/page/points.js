// The traces of the points that are in view: a marker for each or, if they would crowd, one for each cell.

/** @typedef {Record<string, any>} Plotted A trace or a layout of plotly's. */
/**
 * @typedef {object} Looks
 * @property {{name: string, works: boolean, marker: Plotted, glyph: {text: string, scale: number} | null}[]} classes
 * @property {Plotted[]} keys The legend's entry for each class that has a point. Its `meta` is that class's number.
 * @property {{least: number, label: string, colour: string}[]} mixed The shades of a cell in which only some work.
 * @property {Plotted | null} broken The legend's entry for a broken guarantee.
 * @property {number} mostMarkers
 * @property {number} mostMarkersAlong
 * @property {number} reach How far a point's colour may reach, as a share of the whole axis.
 */
/** @typedef {{label: string, marker: Plotted, log: number, kappa: number, gamma: string}} Pair */
/** @typedef {{under: Plotted[], over: Plotted[], pairs: Pair[], layout: Plotted}} Plan All but a figure's points. */
/** @typedef {{width: number, height: number, room: number}} Picture In pixels; `room` is the width of its layout. */
/** @typedef {{point: number, count: number, working: number}} Group The worst of so many points. */
/** @typedef {{x: (point: number) => number, y: (point: number) => number, z?: (point: number) => number}} Place */
/** @typedef {{traces: Plotted[], isGrouped: boolean}} Drawing */

/** @type {{looks: Looks, figures: Record<string, Plan>, picture: Picture}} */
const { looks: LOOKS, figures: PLANS, picture: PICTURE } = embedded("settings");

// The most cells along an axis: of the map, and of a figure in which each has a marker.
const MAP_CELLS = 300;
const MARKER_CELLS = 70;
const HOVER = { hovertemplate: "%{hovertext}<extra></extra>", showlegend: false };
const ON_THE_MAP = { x: logOf, y: kappaOf };

/** @param {number} point */
const classOf = (point) => LOOKS.classes[outcomeOf(point).kind];
/** @param {number} value @param {Interval} range */
const clamp = (value, [low, high]) => Math.min(Math.max(value, low), high);

/**
 * Points with the same key make one group.
 * @param {number[]} points @param {(point: number) => number} keyOf
 */
function grouped(points, keyOf) {
  /** @type {Map<number, Group>} */
  const groups = new Map();
  for (const point of points) {
    const key = keyOf(point);
    const group = groups.get(key) || { point, count: 0, working: 0 };
    groups.set(key, group);
    group.count++;
    if (classOf(point).works) group.working++;
    if (isWorse(point, group.point)) group.point = point;
  }
  return groups;
}

/** @param {Group} group */
function hoverOf({ point, count, working }) {
  const row = describe(point, classOf(point).name);
  return count === 1 ? row : `${working} of these ${count} work; the worst:<br>${row}`;
}

/**
 * A group for each point or, of too many, for each class in each cell.
 * @param {number[]} points @param {Place} place @param {Interval} xRange @param {Interval} yRange
 */
function thinned(points, place, xRange, yRange) {
  /** @param {number} value @param {Interval} range */
  const cell = (value, [low, high]) => Math.floor((MARKER_CELLS * (value - low)) / (high - low));
  /** @param {number} point */
  function keyOf(point) {
    const cellNumber = cell(place.x(point), xRange) * (MARKER_CELLS + 1) + cell(place.y(point), yRange);
    return cellNumber * LOOKS.classes.length + outcomeOf(point).kind;
  }
  return [...grouped(points, points.length > LOOKS.mostMarkers ? keyOf : (point) => point).values()];
}

/** @param {Group[]} groups @param {Place} place @returns {Plotted} */
function scatter(groups, place) {
  const points = groups.map(({ point }) => point);
  const flat = { mode: "markers", x: points.map(place.x), y: points.map(place.y) };
  return place.z ? { ...flat, type: "scatter3d", z: points.map(place.z) } : flat;
}

/**
 * A trace for each class. The best comes last, and so lies on top.
 * @param {Group[]} groups @param {Place} place @param {number} size
 */
function markers(groups, place, size) {
  const traces = [];
  for (const look of LOOKS.classes) {
    const own = groups.filter(({ point }) => classOf(point) === look);
    if (own.length === 0) continue;
    const { name, marker, glyph } = look;
    const hover = { ...HOVER, hovertext: own.map(hoverOf), hoverlabel: { bordercolor: marker.color } };
    const trace = { ...scatter(own, place), ...hover, name, marker: { ...marker, size } };
    if (place.z && glyph) {
      const textfont = { color: marker.color, size: glyph.scale * size };
      Object.assign(trace, { mode: "text", text: glyph.text, textposition: "middle center", textfont });
    }
    traces.unshift(trace);
  }
  return traces;
}

/**
 * Around the points at which the paper's guarantee fails.
 * @param {number[]} points @param {Place} place @param {Interval} xRange @param {Interval} yRange @param {number} size
 */
function rings(points, place, xRange, yRange, size) {
  const broken = thinned(points.filter((point) => outcomeOf(point).isBroken), place, xRange, yRange);
  if (!LOOKS.broken || broken.length === 0) return [];
  const marker = { ...LOOKS.broken.marker, ...(place.z ? { size: 1.8 * size, line: {} } : { size: size + 6 }) };
  return [{ ...scatter(broken, place), name: LOOKS.broken.name, marker, hoverinfo: "skip", legendrank: 2 }];
}

/**
 * The cells along one axis of the map. A value reaches halfway to its neighbours, but no further than `reach`.
 * A heat map has no gaps, so each gap is a cell with no value.
 * @param {number[]} values @param {Interval} range @param {number} reach
 */
function cellsAlong(values, range, reach) {
  /** @param {number} before */
  function halfGap(before) {
    const at = clamp(before, [0, values.length - 2]);
    return values.length > 1 ? Math.min((values[at + 1] - values[at]) / 2, reach) : reach;
  }
  const isCrowded = values.filter((value) => isWithin(value, range)).length > MAP_CELLS;
  const least = (range[1] - range[0]) / (isCrowded ? MAP_CELLS : 1e9);
  /** @type {number[]} */
  const edges = [];
  const cellOf = values.map((value, at) => {
    if (!isWithin(value, range)) return -1;
    const low = value - halfGap(at - 1);
    const high = value + halfGap(at);
    const last = edges.length - 1;
    const touches = last > 0 && low - edges[last] < least;
    if (touches && (edges[last] - edges[last - 1] < least || value === values[at - 1])) edges[last] = high;
    else if (touches) edges.push(high);
    else edges.push(low, high);
    return edges.length - 2;
  });
  return { edges, cellOf };
}

/**
 * The map as cells, each shaded by the share of its points that work, and the legend's entries for those shades.
 * @param {number[]} points @param {Interval} xRange @param {Interval} yRange @returns {Drawing}
 */
function cells(points, xRange, yRange) {
  const { xaxis, yaxis } = PLANS.map.layout;
  const columns = cellsAlong(ROWS.logs, xRange, LOOKS.reach * (xaxis.range[1] - xaxis.range[0]));
  const rows = cellsAlong(ROWS.kappas, yRange, LOOKS.reach * (yaxis.range[1] - yaxis.range[0]));
  const width = columns.edges.length - 1;
  const groups = grouped(points, (point) => rows.cellOf[rowOf(point)] * width + columns.cellOf[columnOf(point)]);
  const colours = [...LOOKS.classes.map(({ marker }) => marker.color), ...LOOKS.mixed.map(({ colour }) => colour)];
  /** @param {Group} group */
  function shadeOf({ point, count, working }) {
    if (working === 0 || working === count) return outcomeOf(point).kind;
    return LOOKS.classes.length + LOOKS.mixed.filter(({ least }) => working / count >= least).length - 1;
  }
  /** @param {(group: Group) => number | string} valueOf */
  function byRow(valueOf) {
    const values = rows.edges.slice(1).map(() => Array(width).fill(null));
    groups.forEach((group, cell) => (values[Math.floor(cell / width)][cell % width] = valueOf(group)));
    return values;
  }
  /** @type {Plotted[]} */
  const traces = [{
    ...HOVER, type: "heatmap", x: columns.edges, y: rows.edges, z: byRow(shadeOf), hovertext: byRow(hoverOf),
    colorscale: colours.map((colour, at) => [at / (colours.length - 1), colour]), zmin: 0, zmax: colours.length - 1,
    showscale: false, hoverongaps: false,
  }];
  const shades = new Set([...groups.values()].map(shadeOf));
  for (const { label, colour } of LOOKS.mixed.filter((_, at) => shades.has(LOOKS.classes.length + at))) {
    const marker = { symbol: "square", size: 13, color: colour };
    traces.push({ mode: "markers", name: label, x: [null], y: [null], marker, legendrank: 2 });
  }
  return { traces, isGrouped: groups.size < points.length };
}

/**
 * @param {number[]} points @param {Interval} xRange @param {Interval} yRange
 * @param {{width: number, height: number}} room In pixels.
 * @returns {Drawing}
 */
function drawMap(points, xRange, yRange, { width, height }) {
  const columns = new Set(points.map(columnOf)).size;
  const rows = new Set(points.map(rowOf)).size;
  const size = clamp(0.6 * Math.min(width / columns, height / rows), [3, 13]);
  const isDense = points.length > LOOKS.mostMarkers || Math.max(columns, rows) > LOOKS.mostMarkersAlong;
  const drawing = isDense
    ? cells(points, xRange, yRange)
    : { traces: markers(thinned(points, ON_THE_MAP, xRange, yRange), ON_THE_MAP, size), isGrouped: false };
  drawing.traces.push(...rings(points, ON_THE_MAP, xRange, yRange, size));
  return drawing;
}

/**
 * The error's figure, or the 3-D one.
 * @param {number[]} points @param {Place} place @param {Interval} xRange @param {Interval} yRange @returns {Drawing}
 */
function drawMarkers(points, place, xRange, yRange) {
  const groups = thinned(points, place, xRange, yRange);
  const size = place.z ? clamp(170 / Math.sqrt(groups.length), [2.6, 4]) : 8;
  const traces = [...markers(groups, place, size), ...rings(points, place, xRange, yRange, size)];
  return { traces, isGrouped: groups.length < points.length };
}

/**
 * Where markers overlap, plotly's hover goes to the smallest, and then to the last. So a star has an unseen speck at
 * its centre, which wins over the point beneath.
 * @param {Pair} pair @returns {Plotted}
 */
function star(pair) {
  const { label, marker, log, kappa, gamma } = pair;
  const point = pointAt(pair);
  const offGrid = `κ = ${kappa}, γ = ${gamma}<br>between the points`;
  const row = point === undefined ? offGrid : describe(point, classOf(point).name);
  return {
    ...HOVER, mode: "markers", name: label, showlegend: true, x: [log, log], y: [kappa, kappa],
    marker: { ...marker, size: [marker.size, 1], opacity: [1, 0] }, hovertext: Array(2).fill(`${label}<br>${row}`),
  };
}
