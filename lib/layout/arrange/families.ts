import type { Id } from "../../design/id";
import { areaAround } from "../areas";
import { boundsOf } from "../geometry";
import { hubRects, hubsByOwner } from "../hubs";
import { type Box, MOST_SUBCLASSES, type Picture } from "../picture";
import { type Block, inRows, joined } from "./blocks";

const GAP = { across: 48, down: 60 };

/** A block for each tree of inheritance, with the parent on top, and one for each other box. Hubs stand to the right of their owners. */
export function familyBlocks(picture: Picture): Block[] {
  const { boxes, links, areas } = picture;
  const hubs = hubsByOwner(picture);
  const children = new Map<Id, Box[]>();
  for (const { kind, from, to } of links) {
    const child = kind === "inheritance" && boxes.get(from.boxId);
    if (child) children.set(to.boxId, [...(children.get(to.boxId) ?? []), child]);
  }
  const bases = new Set(areas.filter(({ colour }) => colour === "family").map(({ id }) => id));
  const inFamily = new Set(areas.flatMap(({ colour, boxIds }) => (colour === "family" ? boxIds : [])));
  // An abstract model that most of a design inherits from makes no family of them.
  for (const [id, heirs] of children) if (!inFamily.has(id) && heirs.length > MOST_SUBCLASSES) children.delete(id);

  const tree = (box: Box): Block => {
    const rect = { x: 0, y: 0, width: box.width, height: box.height };
    const rects = new Map([[box.id, rect], ...hubRects(rect, hubs.get(box.id) ?? [], () => false)]);
    const { width, height } = boundsOf(rects.values());
    const own: Block = { width, height, boxes: rects };
    const below = (children.get(box.id) ?? []).map(tree);
    if (below.length === 0) return own;
    const rows = inEvenRows(below);
    const parts = [
      { x: (rows.width - box.width) / 2, y: 0, block: own },
      { x: 0, y: own.height + GAP.down, block: rows },
    ];
    return joined(parts, bases.has(box.id) ? (rect) => areaAround(rect, { colour: "family" }) : undefined);
  };
  const nested = new Set([...children.values()].flat());
  return [...boxes.values()].filter((box) => !nested.has(box) && box.kind !== "hub").map(tree);
}

/** Where there are several rows of like siblings, they also form columns, between which the line to the parent runs straight. */
function inEvenRows(blocks: Block[]): Block {
  const room = blocks.reduce((sum, { width, height }) => sum + (width + GAP.across) * (height + GAP.down), 0);
  const width = Math.max(1000, Math.sqrt(room * 2));
  const widths = blocks.map((block) => block.width);
  const [narrowest, widest] = [Math.min(...widths), Math.max(...widths)];
  const plain = inRows(blocks, width, GAP);
  if (plain.every(({ y }) => y === 0) || widest > 2 * narrowest) return joined(plain);
  const cells = blocks.map((block) =>
    joined([{ x: 0, y: 0, block }], (rect) => ({ ...rect, x: (block.width - widest) / 2, width: widest })),
  );
  return joined(inRows(cells, Math.max(width, 2 * widest + GAP.across), GAP));
}
