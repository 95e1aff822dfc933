import type { Group } from "../../design/design";
import type { Id } from "../../design/id";
import { isFamily } from "../areas";
import { hubsByOwner } from "../hubs";
import { type Area, type Box, endAt, type Link, type LinkEnd, type Picture, partOf, type Row, sized } from "../picture";

/** A closed group lists no more of its models than this. */
const MOST_LISTED = 8;
const MOST_TITLES = 12;

/**
 * Adds an area for each group, and gives each box the colour of its innermost area. Areas nest and never share a box:
 * a family is whole in one group, and a hub is wherever its owner is.
 */
export function addGroups(picture: Picture, groups: readonly Group[]): void {
  const { boxes, areas: families } = picture;
  const groupOf = new Map<Id, Id>();
  for (const { id, modelIds, otherIds = [] } of groups.toReversed())
    for (const memberId of [...modelIds, ...otherIds]) groupOf.set(memberId, id);
  for (const { boxIds } of families) {
    const groupId = boxIds.map((id) => groupOf.get(id)).find((id) => id !== undefined);
    if (groupId !== undefined) for (const id of boxIds) groupOf.set(id, groupId);
  }
  const areas = new Map<Id, Area>(groups.map(({ id, name, colour }) => [id, { id, label: name, colour, boxIds: [] }]));
  for (const { id, kind, place } of groups.length > 0 ? boxes.values() : [])
    if (kind !== "hub") areas.get(groupOf.get(place.modelId ?? id) ?? "")?.boxIds.push(id);
  picture.areas = [...areas.values(), ...families].filter(({ boxIds }) => boxIds.length > 0);
  const hubs = hubsByOwner(picture);
  for (const { boxIds, colour } of picture.areas) {
    for (const box of boxIds.flatMap((id) => boxes.get(id) ?? [])) boxes.set(box.id, { ...box, colour });
    boxIds.push(...boxIds.flatMap((id) => hubs.get(id) ?? []).map(({ box }) => box.id));
  }
}

/** The picture with each of these groups as one box, and all the lines between it and another box as one. */
export function withClosedGroups(open: Picture, closedIds: ReadonlySet<Id>): Picture {
  const groups = open.areas.filter((area) => !isFamily(area) && closedIds.has(area.id));
  if (groups.length === 0) return open;
  const closed = new Map(groups.map(({ id, boxIds }) => [id, partOf(open, boxIds)]));
  const groupOf = new Map(groups.flatMap(({ id, boxIds }) => boxIds.map((boxId) => [boxId, id] as const)));
  const standIn = ({ boxId }: LinkEnd): Id => groupOf.get(boxId) ?? boxId;
  const boxes = new Map([...open.boxes].filter(([id]) => !groupOf.has(id)));
  const linkCounts = new Map<Id, number>();
  for (const { from, to, kind } of open.links.filter(({ from, to }) => from.boxId !== to.boxId)) {
    // What others point at says more about a group than what points at others.
    if (kind !== "uses") linkCounts.set(to.boxId, (linkCounts.get(to.boxId) ?? 0) + 1);
    linkCounts.set(from.boxId, (linkCounts.get(from.boxId) ?? 0) + 0.1);
  }
  for (const group of groups) boxes.set(group.id, groupBox(open, group, linkCounts));

  const links: Link[] = [];
  const bundles = new Map<string, Link[]>();
  for (const link of open.links) {
    const key = `bundle ${[standIn(link.from), standIn(link.to)].sort().join(" ")}${link.quiet ? " quiet" : ""}`;
    if (!groupOf.has(link.from.boxId) && !groupOf.has(link.to.boxId)) links.push(link);
    else if (standIn(link.from) !== standIn(link.to)) bundles.set(key, [...(bundles.get(key) ?? []), link]);
  }
  for (const [id, bundled] of bundles) links.push(bundleOf(id, bundled, boxes, standIn));
  const areas = open.areas.filter(({ id }) => !closed.has(id) && !groupOf.has(id));
  return { ...open, boxes, links, areas, closed };
}

function groupBox(open: Picture, { id, label, colour, boxIds }: Area, linkCounts: ReadonlyMap<Id, number>): Box {
  const members = boxIds.flatMap((boxId) => open.boxes.get(boxId) ?? []);
  const models = members
    .filter(({ kind }) => kind === "model")
    .sort(
      (one, other) =>
        (linkCounts.get(other.id) ?? 0) - (linkCounts.get(one.id) ?? 0) || one.title.length - other.title.length,
    );
  const rest = models.length > MOST_LISTED ? models.splice(MOST_LISTED - 1) : [];
  const rows = models.map(
    (box): Row => ({ ids: [box.id], label: box.title, detail: "", kind: "model", modelId: box.place.modelId }),
  );
  if (rest.length > 0)
    rows.push({ ids: rest.map((box) => box.id), label: `${rest.length} more`, detail: "", kind: "folded" });
  const common = open.links.filter(
    ({ quiet, kind, from, to }) =>
      quiet && kind === "association" && boxIds.includes(from.boxId) && !boxIds.includes(to.boxId),
  );
  const badges = [...new Set(common.flatMap(({ to }) => open.boxes.get(to.boxId)?.title ?? []))];
  const subtitle = String(models.length + rest.length);
  return sized({ id, kind: "group", title: label, subtitle, rows, place: {}, colour, badges }, "all");
}

/** It runs the way that most of its links do, and meets a closed group at the row of the model that has the most of them. */
function bundleOf(id: string, links: Link[], boxes: ReadonlyMap<Id, Box>, standIn: (end: LinkEnd) => Id): Link {
  const commonest = (ends: LinkEnd[], keyOf: (end: LinkEnd) => Id): LinkEnd => {
    const countOf = (end: LinkEnd): number => ends.filter((other) => keyOf(other) === keyOf(end)).length;
    return ends.reduce((best, end) => (countOf(end) > countOf(best) ? end : best));
  };
  const starts = links.map(({ from }) => from);
  const fromId = standIn(commonest(starts, standIn));
  const ends = links.flatMap(({ from, to }) => [from, to]);
  const endOf = (isFrom: boolean): LinkEnd => {
    const own = ends.filter((end) => (standIn(end) === fromId) === isFrom);
    const end = commonest(own, ({ boxId }) => boxId);
    const mark = links.some(({ to }) => own.includes(to)) ? "arrow" : "dot";
    const box = boxes.get(standIn(end));
    return box?.kind === "group" ? endAt(box, end.boxId, mark) : { ...end, mark: end.mark === "none" ? "none" : mark };
  };
  const titles = links.map(({ title }) => title);
  return {
    id,
    kind: "bundle",
    from: endOf(true),
    to: endOf(false),
    title: [...titles.slice(0, MOST_TITLES), ...(titles.length > MOST_TITLES ? ["…"] : [])].join("\n"),
    label: links.length > 1 ? `${links.length} links` : undefined,
    place: {},
    quiet: links[0]?.quiet,
    bundledIds: links.map((link) => link.id),
  };
}
