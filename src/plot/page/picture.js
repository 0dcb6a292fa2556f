// Saves the view that is on the screen as a PNG, with the size, title and resolution of the sweep's figures.

/** @type {Record<string, string>} */
const PICTURE_NAMES = { map: "2d", space: "3d", error: "error" };
// PNG's pHYs chunk for 300 dpi: its length, its type, 11,811 pixels a metre each way, the unit and the checksum.
const RESOLUTION = "00000009" + "70485973" + "00002e23" + "00002e23" + "01" + "78a53f76";
// It follows the signature and the header.
const RESOLUTION_AT = 33;
// plotly's legend needs more room than ours, so a layout is at least this wide.
const LEAST_ROOM = 640;
// In the units of the layout.
const TITLE = { size: 19, height: 34 };

/**
 * The figure as an image of this size, in the units of its layout.
 * @param {Figure} figure @param {{width: number, height: number, scale: number}} size
 */
async function imageOf(figure, size) {
  const layout = JSON.parse(JSON.stringify(figure.layout));
  layout.font.size = 14;
  layout.margin.t = Math.min(layout.margin.t, 10);
  if (layout.scene) {
    const factor = distanceFor(size.width, size.height) / distanceFor(figure.clientWidth, figure.clientHeight);
    layout.scene.camera = movedBack(cameraOf(figure), factor);
  }
  const image = new Image();
  image.src = await Plotly.toImage({ data: figure.data, layout }, { format: "png", ...size });
  await image.decode();
  return image;
}

/**
 * The title is painted here, as plotly would read tags in it.
 * @param {Figure} figure
 */
async function canvasOf(figure) {
  const { width, height } = PICTURE;
  const title = document.body.dataset.title;
  const scale = width / Math.max(PICTURE.room, LEAST_ROOM);
  const top = title ? Math.round(TITLE.height * scale) : 0;
  const image = await imageOf(figure, { width: width / scale, height: (height - top) / scale, scale });

  const canvas = made("canvas", { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.drawImage(image, 0, top, width, height - top);
  if (title) {
    const { family, color } = figure.layout.font;
    Object.assign(context, { font: `${TITLE.size * scale}px ${family}`, fillStyle: color, textAlign: "center" });
    context.fillText(title, width / 2, 0.75 * top, 0.98 * width);
  }
  return canvas;
}

/** @param {Figure} figure */
async function save(figure) {
  const canvas = await canvasOf(figure);
  const png = await new Promise((resolve) => canvas.toBlob(resolve));
  const resolution = Uint8Array.from(RESOLUTION.match(/../g) || [], (byte) => parseInt(byte, 16));
  const file = new Blob([png.slice(0, RESOLUTION_AT), resolution, png.slice(RESOLUTION_AT)], { type: "image/png" });
  const download = `${document.body.dataset.name}-${PICTURE_NAMES[figure.id]}.png`;
  made("a", { href: URL.createObjectURL(file), download }).click();
}
