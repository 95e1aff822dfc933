import { placeName } from "../../../schema/place-name";
import { displayName, findByName, nameKey, type Origin, type QualifiedName } from "../../../schema/schema";
import { bestPairs, memberOffer, offer, overlap, tableLikeness } from "../../../upgrade/match/offers";
import type { LikelyRename } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { labelsOf } from "../plan/parts/labels";
import { isSameFamily } from "../plan/parts/types";
import type { Change } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";

type Of<Kind extends Change["kind"]> = Step & { change: Extract<Change, { kind: Kind }> };

/** Drops and additions that look like one thing under a new name. */
export function likelyRenames(planned: Planned): LikelyRename[] {
  const { steps } = planned;
  const isMoved = ({ partners }: Step): boolean => partners.some(({ change }) => change.kind === "moveRows");
  const all = <Kind extends Change["kind"]>(kind: Kind): Of<Kind>[] =>
    steps.filter((step): step is Of<Kind> => step.change.kind === kind && step.role === undefined && !isMoved(step));
  const carried = new Set(
    all("updateRows").flatMap(({ change }) => (change.purpose === "carry" ? [change.column.name] : [])),
  );

  const tables = bestPairs(all("dropTable"), all("createTable"), (from, to) =>
    tableLikeness(from.change.table, to.change.table),
  ).map(([drop, add]) => objectOffer(planned, drop.change.table, add.change.table, [drop, add]));

  const enums = bestPairs(all("dropEnum"), all("createEnum"), ({ change: from }, { change: to }) =>
    overlap(labelsOf(from.enum), labelsOf(to.enum)),
  ).map(([drop, add]) => objectOffer(planned, drop.change.enum, add.change.enum, [drop, add]));

  const additions = all("addColumn").filter(({ change }) => !carried.has(change.column.name));
  const columns = bestPairs(all("dropColumn"), additions, ({ change: from }, { change: to }) => {
    if (nameKey(from.table) !== nameKey(to.table) || !isSameFamily(from.column.type, to.column.type)) return 0;
    return (from.column.type === to.column.type ? 1 : 0.5) + overlap([...from.column.name], [...to.column.name]);
  }).map(([drop, add]) => {
    const { table, column } = add.change;
    const original = planned.pairs.get(nameKey(table))?.original ?? table;
    return memberOffer(original, planned.formerNames.of(drop.change.column.name), column, [drop, add]);
  });

  const labels = steps.flatMap((step) => {
    const { change } = step;
    const live =
      change.kind === "createEnum" && change.replaces
        ? findByName(planned.alignment.schema.enums, change.enum)
        : undefined;
    if (!live || change.kind !== "createEnum") return [];
    return change.enum.labels.flatMap((label, place) => {
      const old = live.labels[place]?.name;
      const isSwapped =
        old !== undefined && change.replaces?.removed.includes(old) && !labelsOf(live).includes(label.name);
      return isSwapped ? [memberOffer(planned.alignment.source(live), planned.formerNames.of(old), label, [step])] : [];
    });
  });
  return [...tables, ...enums, ...columns, ...labels];
}

function objectOffer(
  { formerNames }: Planned,
  from: QualifiedName,
  to: QualifiedName & { origin?: Origin },
  steps: readonly Step[],
): LikelyRename {
  const old = { schema: from.schema, name: formerNames.of(from.name) };
  return offer(displayName(old), displayName(to), `${placeName(old)}=${placeName(to)}`, to.origin, steps);
}
