import type { Selection } from "@/components/editor/store";
import type { Id } from "@/lib/design/id";
import type { Detail, Picture } from "@/lib/layout/picture";

/** `near` is a neighbour of what is selected. */
export type Light = "selected" | "near";

/** What a selection makes stand out. */
export interface Highlights {
  boxes: Map<Id, Light>;
  linkIds: Set<string>;
}

const RINGS: Record<Detail, string> = { all: "outline-2", keys: "outline-4", names: "outline-8" };

/** The classes of a lit box's ring, which is thicker from afar. */
export function ringOf(light: Light | undefined, detail: Detail): string | undefined {
  return light && `${RINGS[detail]} ${light === "selected" ? "outline-accent" : "outline-accent/40"}`;
}

/** A selected association lights its own lines, and any other selection all the lines of its boxes. Boxes at their far ends are near. */
export function highlightsOf({ boxes, links }: Picture, { ids, memberId }: Selection): Highlights {
  const selected = new Set(ids);
  const own = links.filter(({ place }) => memberId !== undefined && place.memberId === memberId);
  const touching = links.filter(
    ({ from, to, ghost }) => !ghost && (selected.has(from.boxId) || selected.has(to.boxId)),
  );
  // A line to a hub goes on to the hub's other side.
  const hubs = new Set(
    touching
      .flatMap(({ kind, from, to }) => (kind === "polymorphic" ? [from.boxId, to.boxId] : []))
      .filter((id) => boxes.get(id)?.kind === "hub"),
  );
  const beyond = links.filter(
    ({ from, to, place }) => hubs.has(to.boxId) || (hubs.has(from.boxId) && selected.has(place.modelId ?? "")),
  );
  const lit = own.length > 0 ? own : [...touching, ...beyond];
  const lights: Highlights["boxes"] = new Map(
    lit.flatMap(({ from, to }) => [from, to].map(({ boxId }) => [boxId, "near"] as const)),
  );
  for (const id of memberId !== undefined && boxes.has(memberId) ? [...ids, memberId] : ids) lights.set(id, "selected");
  return { boxes: lights, linkIds: new Set(lit.map(({ id }) => id)) };
}
