import { ModelwrightError } from "@/lib/design/error";
import { encodePng } from "./png-file";

/** A picture of up to this many pixels is drawn at twice its size, and a larger one at no less than its own. */
const SHARP_PIXELS = 40e6;
/** Programs that show pictures give up at about this size. */
const MOST_PIXELS = 500e6;
/** Within what a canvas can hold in every browser, on a phone too. */
const TILE = { side: 8192, pixels: 16e6 };

export function svgAddress(svg: string): string {
  return `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
}

/** Drawn a tile at a time, so that a diagram too large for one canvas stays readable. */
export async function pngOf(svg: string): Promise<Blob> {
  const image = Object.assign(new Image(), { src: svgAddress(svg) });
  await image.decode().catch(refuse);
  const area = image.naturalWidth * image.naturalHeight;
  if (area > MOST_PIXELS) {
    throw new ModelwrightError(
      `The diagram is ${image.naturalWidth} by ${image.naturalHeight} pixels, more than a PNG can be opened at. Download the SVG instead.`,
    );
  }
  const scale = Math.max(1, Math.min(2, Math.sqrt(SHARP_PIXELS / area)));
  const [width, height] = [Math.ceil(image.naturalWidth * scale), Math.ceil(image.naturalHeight * scale)];
  return encodePng(width, height, bandsOf(image, width, height)).catch(refuse);
}

/** The picture's pixels from the top down, some whole rows at a time. */
function* bandsOf(image: HTMLImageElement, width: number, height: number): Generator<Uint8Array> {
  const tileWidth = Math.min(width, TILE.side);
  const bandHeight = Math.min(height, TILE.side, Math.ceil(TILE.pixels / width));
  const context = new OffscreenCanvas(tileWidth, bandHeight).getContext("2d", { willReadFrequently: true }) ?? refuse();
  for (let top = 0; top < height; top += bandHeight) {
    const rows = Math.min(bandHeight, height - top);
    const band = new Uint8Array(width * rows * 4);
    for (let left = 0; left < width; left += tileWidth) {
      const columns = Math.min(tileWidth, width - left);
      context.clearRect(0, 0, tileWidth, bandHeight);
      context.drawImage(image, -left, -top, width, height);
      const { data } = context.getImageData(0, 0, columns, rows);
      for (let row = 0; row < rows; row += 1)
        band.set(data.subarray(row * columns * 4, (row + 1) * columns * 4), (row * width + left) * 4);
    }
    yield band;
  }
}

function refuse(): never {
  throw new ModelwrightError("This browser could not draw the diagram as a PNG. Download the SVG instead.");
}
