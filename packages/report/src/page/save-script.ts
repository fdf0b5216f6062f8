/** The page's only script: it saves a figure as SVG, or as a PNG of twice its size. */
export const SAVE_SCRIPT = `
async function toPng(svgBlob, { width, height }) {
  const image = new Image();
  image.src = URL.createObjectURL(svgBlob);
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = 2 * width.baseVal.value;
  canvas.height = 2 * height.baseVal.value;
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

document.addEventListener("click", async ({ target }) => {
  const format = target.dataset?.save;
  if (!format) return;
  const figure = target.closest("figure");
  const svg = figure.querySelector("svg");
  const svgBlob = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(format === "png" ? await toPng(svgBlob, svg) : svgBlob);
  link.download = figure.dataset.name.toLowerCase().replace(/[^\\p{L}\\p{N}]+/gu, "-").slice(0, 80) + "." + format;
  link.click();
});
`;
