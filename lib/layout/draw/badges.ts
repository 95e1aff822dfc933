import type { Id } from "../../design/id";
import { type Link, type Picture, rowAtEnd, sized } from "../picture";

/** Nearly everything points at a model when this many others do, and they are this share of all. */
const COMMON = { holders: 7, share: 0.25, fromModels: 13 };

/** Turns the lines to each model that nearly everything points at into badges on the rows that hold them. */
export function addBadges(picture: Picture): void {
  const { boxes, links } = picture;
  const modelCount = [...boxes.values()].filter(({ kind }) => kind === "model").length;
  if (modelCount < COMMON.fromModels) return;
  const holders = new Map<Id, Set<Id>>();
  for (const { from, to } of links.filter(isReference))
    holders.set(to.boxId, (holders.get(to.boxId) ?? new Set<Id>()).add(from.boxId));
  for (const [id, { size }] of holders)
    if (size < Math.max(COMMON.holders, COMMON.share * modelCount)) holders.delete(id);

  const addBadge = (id: Id, badge: string): void => {
    const box = boxes.get(id);
    if (box) boxes.set(id, { ...box, badges: [...new Set([...(box.badges ?? []), badge])] });
  };
  picture.links = links.map((link) => {
    const [holder, target] = [boxes.get(link.from.boxId), boxes.get(link.to.boxId)];
    if (!holder || !target || !holders.has(target.id) || !isReference(link)) return link;
    const held = rowAtEnd(holder, link.from);
    if (held?.kind === "link" || held?.kind === "key") {
      const badge = { ...held, label: held.label.replace(/ → .*/, ""), detail: target.title, isBadge: true } as const;
      const rows = holder.rows.map((row) => (row === held ? badge : row));
      boxes.set(holder.id, sized({ ...holder, rows }, picture.detail));
    } else addBadge(holder.id, target.title);
    return { ...link, quiet: true };
  });
  for (const [id, { size }] of holders) addBadge(id, `${size} point here`);
}

function isReference({ kind, from, to }: Link): boolean {
  return kind === "association" && to.mark !== "many" && from.boxId !== to.boxId;
}
