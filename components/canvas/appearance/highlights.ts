import type { Selection } from "@/components/editor/store";
import type { Id } from "@/lib/design/id";
import type { Link, Picture } from "@/lib/layout/picture";
import type { Leg } from "@/lib/layout/way";

/** `near` is a neighbour of what is selected. */
export type Light = "selected" | "near";

/** Whether a line leaves the selection, or points at it. */
export type Direction = "out" | "in";

/** What a selection makes stand out. */
export interface Highlights {
  boxes: Map<Id, Light>;
  links: Map<string, Direction>;
}

/** The classes of a lit box's ring, which is thicker from afar. */
export function ringOf(light: Light | undefined, isFar: boolean): string | undefined {
  return (
    light && `${isFar ? "outline-8" : "outline-2"} ${light === "selected" ? "outline-accent" : "outline-accent/40"}`
  );
}

/**
 * A selected association lights its own lines, or those of the `way` that it reads. Any other selection lights all the
 * lines of its boxes. Boxes at their far ends are near.
 */
export function highlightsOf({ boxes, links }: Picture, { ids, memberId }: Selection, way: Leg[]): Highlights {
  const selected = new Set(ids);
  const isHub = (id: Id): boolean => boxes.get(id)?.kind === "hub";
  const isOnWay = ({ id, bundledIds = [id] }: Link): boolean =>
    way.some(({ associationId: leg, modelId }) => bundledIds.some((each) => [leg, `${leg}.${modelId}`].includes(each)));
  const own = links.filter((link) => (memberId !== undefined && link.place.memberId === memberId) || isOnWay(link));
  const touching = links.filter(
    ({ from, to, ghost }) => !ghost && (selected.has(from.boxId) || selected.has(to.boxId)),
  );
  // A line to a hub goes on to the hub's other side.
  const hubs = new Set(touching.flatMap(({ from, to }) => [from.boxId, to.boxId]).filter(isHub));
  const beyond = links.filter(
    ({ from, to, place }) => hubs.has(to.boxId) || (hubs.has(from.boxId) && selected.has(place.modelId ?? "")),
  );
  const lit = own.length > 0 ? own : [...touching, ...beyond];
  const lights: Highlights["boxes"] = new Map(
    lit.flatMap(({ from, to }) => [from, to].map(({ boxId }) => [boxId, "near"] as const)),
  );
  for (const id of memberId !== undefined && boxes.has(memberId) ? [...ids, memberId] : ids) lights.set(id, "selected");
  const directionOf = ({ from, place }: Link): Direction =>
    own.length > 0 || selected.has(from.boxId) || selected.has(place.modelId ?? "") ? "out" : "in";
  return { boxes: lights, links: new Map(lit.map((link) => [link.id, directionOf(link)])) };
}
