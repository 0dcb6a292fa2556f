// The sweep's rows. A point is its number here, counted along γ and then along κ.

/** @typedef {[number, number]} Interval */
/**
 * @typedef {[kind: number, height: number, isBroken: number, text: string]} Outcome
 * Its class by number, log₁₀ of its error, whether the paper's guarantee fails, and its error and gain in words.
 */
/**
 * @typedef {object} Rows
 * @property {number[]} kappas
 * @property {string[]} gammas
 * @property {number[]} logs Of each γ.
 * @property {(number | null)[]} chances Of each γ. Results of earlier releases have none.
 * @property {Outcome[]} outcomes
 * @property {number[]} points The number of each one's outcome, or -1 if the table lacks it.
 */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 */
const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
/** @param {string} id @returns {any} */
const embedded = (id) => JSON.parse(String(element(id).textContent));

/** @type {Rows} */
const ROWS = embedded("rows");

/** @param {number} point */
const columnOf = (point) => point % ROWS.logs.length;
/** @param {number} point */
const rowOf = (point) => Math.floor(point / ROWS.logs.length);
/** @param {number} point */
const logOf = (point) => ROWS.logs[columnOf(point)];
/** @param {number} point */
const kappaOf = (point) => ROWS.kappas[rowOf(point)];

/** @param {number} point */
function outcomeOf(point) {
  const [kind, height, isBroken, text] = ROWS.outcomes[ROWS.points[point]];
  return { kind, height, isBroken, text };
}

/** @param {number} value @param {Interval} range */
const isWithin = (value, [low, high]) => low <= value && value <= high;

/**
 * The points within a range of log₁₀ γ and one of κ.
 * @param {Interval} logs @param {Interval} kappas
 */
function pointsWithin(logs, kappas) {
  const points = [];
  for (let point = 0; point < ROWS.points.length; point++) {
    if (ROWS.points[point] >= 0 && isWithin(logOf(point), logs) && isWithin(kappaOf(point), kappas)) points.push(point);
  }
  return points;
}

/**
 * The point at a pair, if the grid has one.
 * @param {{kappa: number, gamma: string, log: number}} pair
 */
function pointAt({ kappa, gamma, log }) {
  return pointsWithin([log, log], [kappa, kappa]).find((point) => ROWS.gammas[columnOf(point)] === gamma);
}

/**
 * By class, and then by error.
 * @param {number} point @param {number} other
 */
function isWorse(point, other) {
  const own = outcomeOf(point);
  const its = outcomeOf(other);
  return own.kind === its.kind ? own.height > its.height : own.kind > its.kind;
}

/**
 * A point's row, as plotly shows it.
 * @param {number} point @param {string} className
 */
function describe(point, className) {
  const { isBroken, text } = outcomeOf(point);
  const lines = [`κ = ${kappaOf(point)}, γ = ${ROWS.gammas[columnOf(point)]}`, className];
  if (isBroken) lines.push("the paper's guarantee fails here");
  lines.push(...text.split("\n"));
  const chance = ROWS.chances[columnOf(point)];
  if (chance !== null) lines.push(`chance ${(100 * chance).toFixed(1)}% near this γ`);
  return lines.join("<br>");
}
