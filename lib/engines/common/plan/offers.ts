import { placeName } from "../../../schema/place-name";
import { bestPairs, memberOffer, offer, overlap, tableLikeness } from "../../../upgrade/match/offers";
import type { LikelyRename } from "../../../upgrade/plan";
import { withoutAsides } from "./alignment";
import { type Step, stepsOf } from "./change";
import type { Goal } from "./goal";

/** Drops and additions that look like one thing under a new name. */
export function likelyRenames({ original, aligned }: Goal, steps: readonly Step[]): LikelyRename[] {
  const tables = bestPairs(stepsOf(steps, "dropTable"), stepsOf(steps, "createTable"), (from, to) =>
    tableLikeness(from.change.table, to.change.table),
  ).map(([drop, add]) => {
    const [from, to] = [{ ...drop.change.table, name: withoutAsides(drop.change.table.name) }, add.change.table];
    return offer(from.name, to.name, `${placeName(from)}=${placeName(to)}`, to.origin, [drop, add]);
  });

  const carried = stepsOf(steps, "updateRows").flatMap(({ change }) =>
    change.purpose === "carry" ? change.column : [],
  );
  const additions = stepsOf(steps, "addColumn").filter(({ change }) => !carried.includes(change.column));
  const columns = bestPairs(stepsOf(steps, "dropColumn"), additions, ({ change: from }, { change: to }) => {
    if (from.table !== to.table || familyOf(from.column.type) !== familyOf(to.column.type)) return 0;
    return (from.column.type === to.column.type ? 1 : 0.5) + overlap([...from.column.name], [...to.column.name]);
  }).map(([drop, add]) => {
    const { table, column } = add.change;
    const owner = original.tables[aligned.tables.findIndex(({ name }) => name === table.name)] ?? table;
    return memberOffer(owner, withoutAsides(drop.change.column.name), column, [drop, add]);
  });
  return [...tables, ...columns];
}

function familyOf(type: string): number {
  return [/^enum|char|text|clob/, /int|dec|num|real|floa|doub/, /date|time/].findIndex((family) => family.test(type));
}
