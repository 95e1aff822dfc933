import { bestOf, bestShaped, GAP, joined, type Placed, rectOf } from "./blocks";
import { boundsOf } from "./geometry";

/** Layers make a tower of a model that many point at, and a ribbon of a long chain. This folds either into the shape of a screen. */
export function reshaped(parts: Placed[]): Placed[] {
  const { width, height } = boundsOf(parts.map(rectOf));
  const room = parts.reduce((sum, { block }) => sum + (block.width + GAP.across) * (block.height + GAP.down), 0);
  const isAiry = parts.length > 30 && room < (width * height) / 3;
  if (parts.length < 3 || (width / height > 0.7 && width / height < 1.9 && !isAiry)) return parts;
  const layers = layersOf(parts);
  const largest = (side: "width" | "height"): number =>
    parts.reduce((most, { block }) => Math.max(most, block[side]), 0);
  const split = bestShaped(largest("height"), height, (limit) => splitLayers(layers, limit, height), 12);
  if (width < height) return split;
  // Bands of even height waste less than those of the layers as they are.
  const evened =
    parts.length > 30 ? [2, 3, 4].map((bands) => splitLayers(layers, Math.sqrt(room) / bands, height)) : [];
  const wrapped = [parts, ...evened].map((ribbon) => {
    const [ribbonLayers, length] = [layersOf(ribbon), boundsOf(ribbon.map(rectOf)).width];
    return bestOf(
      [2, 3, 4, 5, 6, 8, 11, 16].map((bands) => wrapLayers(ribbonLayers, length / bands + largest("width"))),
    );
  });
  return bestOf([split, ...wrapped]);
}

/** The blocks of each layer from top to bottom, and the layers from left to right. */
function layersOf(parts: Placed[]): Placed[][] {
  const layers: Placed[][] = [];
  let right = -Infinity;
  for (const part of parts.toSorted((one, other) => one.x - other.x)) {
    if (part.x >= right) layers.push([]);
    layers.at(-1)?.push(part);
    right = Math.max(right, part.x + part.block.width);
  }
  return layers.map((layer) => layer.toSorted((one, other) => one.y - other.y));
}

/** Deals each layer into as many columns as keep it under `limit`. Blocks keep their order, and so stay near their neighbours. */
function splitLayers(layers: Placed[][], limit: number, formerHeight: number): Placed[] {
  let left = 0;
  return layers.flatMap((layer) => {
    const total = layer.reduce((sum, { block }) => sum + block.height + GAP.down, 0);
    const columns = Array.from({ length: Math.min(layer.length, Math.ceil(total / limit)) }, () => ({
      parts: [] as Placed[],
      height: 0,
    }));
    for (const { block } of layer) {
      const shortest = columns.reduce((best, column) => (column.height < best.height ? column : best));
      shortest.parts.push({ x: 0, y: shortest.height, block });
      shortest.height += block.height + GAP.down;
    }
    const middle = layer.reduce((sum, { y, block }) => sum + y + block.height / 2, 0) / layer.length / formerHeight;
    return columns.flatMap(({ parts, height }) => {
      const [x, top] = [left, Math.max(0, Math.min(limit - height, middle * limit - height / 2))];
      left += parts.reduce((widest, { block }) => Math.max(widest, block.width), 0) + GAP.across;
      return parts.map(({ y, block }) => ({ x, y: top + y, block }));
    });
  });
}

/** Cuts the layers into bands no wider than `limit`, one under the other. Every second band runs backwards, so that a cut link stays short. */
function wrapLayers(layers: Placed[][], limit: number): Placed[] {
  const bands: Placed[][] = [];
  let start = -Infinity;
  for (const layer of layers) {
    const { x, width } = boundsOf(layer.map(rectOf));
    if (x + width - start > limit) {
      bands.push([]);
      start = x;
    }
    bands.at(-1)?.push(...layer);
  }
  let top = 0;
  return bands.map((band, place) => {
    const isBackwards = place % 2 === 1;
    const block = joined(isBackwards ? band.map((part) => ({ ...part, x: -part.x - part.block.width })) : band);
    const placed = { x: isBackwards ? Math.max(0, limit - block.width) : 0, y: top, block };
    top += block.height + GAP.across;
    return placed;
  });
}
