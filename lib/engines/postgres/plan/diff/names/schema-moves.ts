import { shortHash } from "../../../../../design/naming";
import { rulesOf } from "../../../../../schema/rule";
import { displayName, findByName, nameKey, type Schema } from "../../../../../schema/schema";
import { definitionNames, namesWithin, renamedNames, tableNames } from "../../footprints/held-names";
import type { Rename } from "../../steps/change";
import { keyOf, nameIn } from "../../steps/keys";
import type { Drafts } from "../draft";

/**
 * A table or enum arrives in its new schema under its old name, with its indexes and sequences under theirs.
 * Where one of those is in use there, it travels under a neutral name.
 */
export function parkForMoves({ steps, obstacles }: Drafts, original: Schema): void {
  const renames = steps.flatMap((step) => (step.change.kind === "rename" ? [{ step, change: step.change }] : []));
  const redraft = (entry: (typeof renames)[number], changes: Partial<Rename>): void => {
    entry.change = { ...entry.change, ...changes };
    entry.step.change = entry.change;
  };
  const moves = renames.filter(({ change }) => change.from.schema !== change.to.schema);
  if (moves.length === 0) return;
  const held = [
    ...original.tables.flatMap((table) => [...tableNames(table), ...namesWithin(table, rulesOf(table))]),
    ...original.enums.map(({ schema, name }) => keyOf.type(schema, name)),
    ...original.definitions.flatMap(definitionNames),
  ];
  const arrivals = (change: Rename): string[] => {
    const table = change.object === "table" ? findByName(original.tables, change.from) : undefined;
    return table ? namesWithin({ ...table, schema: change.to.schema }, rulesOf(table)) : [];
  };
  for (const move of moves) {
    const { step, change } = move;
    const { from, to } = change;
    const others = renames.filter((other) => other !== move);
    const there = new Set([
      ...held,
      ...others.flatMap(({ change: other }) => [...renamedNames(other, other.to), ...arrivals(other)]),
    ]);
    const neutral = (name: string): string => `modelwright_moving_${shortHash(`${step.id} ${name}`)}`;
    const parked: NonNullable<Rename["parked"]> = [];
    if (renamedNames(change, { ...from, schema: to.schema }).some((key) => there.has(key)) && from.name !== to.name)
      redraft(move, { via: neutral("") });
    for (const key of arrivals(change).filter((one) => there.has(one))) {
      const name = nameIn(key);
      const isOwn = ({ change: other }: { change: Rename }): boolean =>
        other.owner !== undefined &&
        nameKey(other.owner) === nameKey(to) &&
        renamedNames(other, other.from).includes(key);
      const later = others.find(isOwn);
      if (later) {
        parked.push({
          object: later.change.object === "sequence" ? "sequence" : "index",
          from: name,
          to: neutral(name),
        });
        redraft(later, { original: later.change.from, from: { schema: to.schema, name: neutral(name) } });
      } else if (held.includes(key)) {
        const message = `${displayName(from)} cannot move to the schema ${to.schema} while the name ${name} is in use there. Rename one of the two in an upgrade of its own first.`;
        obstacles.push({ stepId: step.id, message });
      }
    }
    redraft(move, { parked });
  }
}
