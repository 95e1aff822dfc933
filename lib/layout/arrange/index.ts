import type { Position } from "../../design/design";
import type { Id } from "../../design/id";
import { areaAround, isFamily } from "../areas";
import { boundsOf, centreOf } from "../geometry";
import { hubRects, hubsByOwner, pointsLeft } from "../hubs";
import { type LinkEnd, type Picture, positionsOf, rectsOf } from "../picture";
import { type Block, joined, type Placed, packed } from "./blocks";
import { inCells } from "./cells";
import { inColumns, type Tie, type TieEnd } from "./columns";
import { familyBlocks } from "./families";

/** Above this many blocks, a search among columns takes seconds. */
const LARGE = 70;
/** A picture of more boxes than this gets less care for each. */
const FULL_EFFORT = 120;
const QUIET_WEIGHT = 0.2;

/** A position for every box, those in closed groups too. Families and groups stay together, and the whole has the shape of a screen. */
export function arrange(picture: Picture): Record<Id, Position> {
  const pictures = [...picture.closed.values(), picture];
  const effort = Math.min(1, FULL_EFFORT / pictures.reduce((sum, { boxes }) => sum + boxes.size, 0));
  return Object.assign(
    {},
    ...pictures.map((each) =>
      arrangeOne(each, each === picture && picture.closed.size > 0 ? 1 : effort, each === picture),
    ),
  );
}

function arrangeOne(picture: Picture, effort: number, isWhole: boolean): Record<Id, Position> {
  let blocks = familyBlocks(picture);
  for (const area of picture.areas.filter((each) => !isFamily(each))) {
    const members = blocks.filter((block) => area.boxIds.some((id) => block.boxes.has(id)));
    const group = joined(layOut(members, picture, effort, false), (rect) => areaAround(rect, area));
    blocks = [...blocks.filter((block) => !members.includes(block)), group];
  }
  return withHubsTurned(picture, positionsOf(joined(layOut(blocks, picture, effort, isWhole)).boxes));
}

function layOut(blocks: Block[], picture: Picture, effort: number, isWhole: boolean): Placed[] {
  const ties = tiesAmong(blocks, picture);
  if (blocks.length <= LARGE) return inColumns(blocks, ties, effort, isWhole);
  const neighbours = new Map(blocks.map((block) => [block, new Set<Block>()]));
  for (const { from, to } of ties) {
    neighbours.get(to.block)?.add(from.block);
    neighbours.get(from.block)?.add(to.block);
  }
  const seen = new Set<Block>();
  const islands: Block[] = [];
  for (const first of blocks) {
    if (seen.has(first)) continue;
    const island = reachableFrom(first, neighbours);
    for (const block of island) seen.add(block);
    // Counted from a far end, blocks that are close in the graph are close in the order.
    if (island.length > LARGE)
      islands.push(joined(inCells(reachableFrom(island.at(-1) ?? first, neighbours), neighbours)));
    else islands.push(joined(inColumns(island, ties, effort, false)));
  }
  return packed(islands);
}

function tiesAmong(blocks: Block[], { boxes, links }: Picture): Tie[] {
  const blockOf = new Map(blocks.flatMap((block) => [...block.boxes.keys()].map((id) => [id, block] as const)));
  const endOf = ({ boxId, offset }: LinkEnd): TieEnd | undefined => {
    const [block, box] = [blockOf.get(boxId), boxes.get(boxId)];
    const at = block?.boxes.get(boxId);
    if (!block || !box || !at) return undefined;
    // A hub may yet turn to the other side of its owner.
    const [left, right] = box.kind === "hub" ? [0, block.width] : [at.x, at.x + box.width];
    return { block, left, right, y: at.y + offset };
  };
  return links.flatMap((link) => {
    const [from, to] = [endOf(link.from), endOf(link.to)];
    const weight = link.quiet ? QUIET_WEIGHT : Math.sqrt(link.bundledIds?.length ?? 1);
    return from && to && from.block !== to.block ? { from, to, weight } : [];
  });
}

/** An owner and its hubs trade sides where the targets are to the left. */
function withHubsTurned(picture: Picture, positions: Record<Id, Position>): Record<Id, Position> {
  const rects = rectsOf(picture, positions);
  for (const [ownerId, hubs] of hubsByOwner(picture)) {
    const [owner, hubIds] = [rects.get(ownerId), hubs.map(({ box }) => box.id)];
    const whole = boundsOf([ownerId, ...hubIds].flatMap((id) => rects.get(id) ?? []));
    const isInTree = picture.links.some(
      ({ kind, from, to }) => kind === "inheritance" && [from.boxId, to.boxId].includes(ownerId),
    );
    if (!owner || isInTree || !pointsLeft(picture, hubIds, centreOf(whole).x, rects)) continue;
    const turned = { ...owner, x: whole.x + whole.width - owner.width };
    for (const [id, rect] of [[ownerId, turned] as const, ...hubRects(turned, hubs, () => true)]) rects.set(id, rect);
  }
  return positionsOf(rects);
}

/** Nearest first. */
function reachableFrom(first: Block, neighbours: Map<Block, Set<Block>>): Block[] {
  // A set also visits what is added to it on the way.
  const found = new Set([first]);
  for (const block of found) for (const other of neighbours.get(block) ?? []) found.add(other);
  return [...found];
}
