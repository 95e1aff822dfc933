import type { ELK } from "elkjs/lib/elk-api";
import type { Position } from "../design/design";
import type { Id } from "../design/id";
import { type Block, GAP, joined, type Placed, packed, rectOf } from "./blocks";
import { familyBlocks } from "./families";
import { gathered } from "./gather";
import { boundsOf } from "./geometry";
import { areaAround, type Link, type Picture } from "./picture";

export type LayoutEngine = Pick<ELK, "layout">;

/** Above this many blocks, layers take seconds to make and do not fit a screen. */
const LARGE = 120;

/** A position for every box. Families and groups stay together. Where layers fit a screen, what a model points at stands to its left. */
export async function arrange(picture: Picture, engine: LayoutEngine): Promise<Record<Id, Position>> {
  let blocks = familyBlocks(picture);
  for (const { boxIds, colour } of picture.areas) {
    const members = colour === "family" ? [] : blocks.filter((block) => boxIds.some((id) => block.boxes.has(id)));
    if (members.length === 0) continue;
    const group = joined(await layOut(members, picture.links, engine), (rect) => areaAround(rect, colour));
    blocks = [...blocks.filter((block) => !members.includes(block)), group];
  }
  return Object.fromEntries(joined(await layOut(blocks, picture.links, engine)).boxes);
}

async function layOut(blocks: Block[], links: Link[], engine: LayoutEngine): Promise<Placed[]> {
  const blockOf = new Map(blocks.flatMap((block) => [...block.boxes.keys()].map((id) => [id, block] as const)));
  const holders = new Map(blocks.map((block) => [block, new Set<Block>()]));
  const neighbours = new Map(blocks.map((block) => [block, new Set<Block>()]));
  for (const link of links) {
    const [from, to] = [blockOf.get(link.from.boxId), blockOf.get(link.to.boxId)];
    if (!from || !to || from === to) continue;
    holders.get(to)?.add(from);
    neighbours.get(to)?.add(from);
    neighbours.get(from)?.add(to);
  }
  const seen = new Set<Block>();
  const islands: Block[] = [];
  for (const first of blocks) {
    if (seen.has(first)) continue;
    const island = reachableFrom(first, neighbours);
    for (const block of island) seen.add(block);
    if (island.length === 1) islands.push(first);
    // Counted from a far end, blocks that are close in the graph are close in the order.
    else if (island.length > LARGE)
      islands.push(joined(gathered(reachableFrom(island.at(-1) ?? first, neighbours), neighbours)));
    else {
      const layers = await layered(island, holders, engine);
      const inOrder = layers.toSorted((one, other) => one.x - other.x || one.y - other.y).map(({ block }) => block);
      islands.push(joined(fitsScreen(layers) ? layers : gathered(inOrder, neighbours)));
    }
  }
  return packed(islands);
}

/** Nearest first. */
function reachableFrom(first: Block, neighbours: Map<Block, Set<Block>>): Block[] {
  // A set also visits what is added to it on the way.
  const found = new Set([first]);
  for (const block of found) for (const other of neighbours.get(block) ?? []) found.add(other);
  return [...found];
}

function fitsScreen(parts: Placed[]): boolean {
  const { width, height } = boundsOf(parts.map(rectOf));
  const room = parts.reduce((sum, { block }) => sum + (block.width + GAP.across) * (block.height + GAP.down), 0);
  const isAiry = parts.length > 30 && room < (width * height) / 3;
  return parts.length < 3 || (width / height > 0.6 && width / height < 1.95 && !isAiry);
}

async function layered(blocks: Block[], holders: Map<Block, Set<Block>>, engine: LayoutEngine): Promise<Placed[]> {
  const ids = new Map(blocks.map((block, place) => [block, String(place)]));
  const edges = blocks.flatMap((block) =>
    [...(holders.get(block) ?? [])].map((holder) => [ids.get(block) ?? "", ids.get(holder) ?? ""] as const),
  );

  const { children = [] } = await engine.layout({
    id: "root",
    layoutOptions: {
      "elk.algorithm": "layered",
      "elk.direction": "RIGHT",
      // Lines are routed afterwards, so ELK need keep no room for them.
      "elk.edgeRouting": "POLYLINE",
      "elk.spacing.edgeEdge": "0",
      "elk.spacing.edgeNode": String(GAP.down / 2),
      "elk.spacing.nodeNode": String(GAP.down),
      "elk.layered.spacing.edgeEdgeBetweenLayers": "0",
      "elk.layered.spacing.nodeNodeBetweenLayers": String(GAP.across),
      "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX",
    },
    children: blocks.map(({ width, height }, place) => ({ id: String(place), width, height })),
    edges: edges.map(([source, target], place) => ({ id: `edge${place}`, sources: [source], targets: [target] })),
  });
  return children.flatMap(({ id, x = 0, y = 0 }) => {
    const block = blocks[Number(id)];
    return block ? [{ x, y, block }] : [];
  });
}
