import { derivedId } from "../../../design/id";
import { pascalCase, singular } from "../../../design/inflection";
import { type Column, displayName, nameKey, type Table } from "../../../schema/schema";
import { quoteName, quoteText } from "../../../sql/quote";
import type { Bindings } from "../../../upgrade/match/bindings";
import { type Finding, notChecked, type Probing, rowsThat } from "./finding";

/** A polymorphic pair has no foreign key, so nothing stops the drop of a table that its rows point at. */
export async function probeDangling(probing: Probing, finding: Finding, dropped: Table): Promise<void> {
  const { planned, projection, asker, bindings } = probing;
  const target = planned.pairs.get(nameKey(dropped))?.original ?? dropped;
  const counts = typedIn(planned.pairs).flatMap((table) =>
    table.columns.flatMap((column) => {
      const values = column.storedValues ? valuesFor(target, table, column, bindings) : [];
      if (values.length === 0) return [];
      const pointing = `${quoteName(column.name)}::text IN (${values.map(quoteText).join(", ")})`;
      const rows = projection.rows(table, [column.name]);
      return asker.count(`SELECT count(*) FROM ${rows} WHERE ${pointing}`).then((reply) => ({ table, column, reply }));
    }),
  );
  for (const { table, column, reply } of await Promise.all(counts)) {
    if (reply.failure) notChecked(finding, `whether rows of ${displayName(table)} point at it`, reply.failure);
    else if (reply.value > 0)
      finding.hazards.push({
        kind: "sideEffect",
        message: `In ${displayName(table)}, ${rowsThat(reply.value, "points", "point")} at it through ${column.name}, and would then point at nothing. Delete them, or point them elsewhere.`,
      });
  }
}

const typed = new WeakMap<object, Table[]>();

/** The tables with a type column, found once for all the drops of a plan. */
function typedIn(pairs: Probing["planned"]["pairs"]): Table[] {
  const tables =
    typed.get(pairs) ??
    [...pairs.values()].map(({ table }) => table).filter(({ columns }) => columns.some((one) => one.storedValues));
  typed.set(pairs, tables);
  return tables;
}

/** What a type column holds for the models of a table that goes. The journal knows it, and without one Rails' convention does. */
function valuesFor(target: Table, table: Table, column: Column, { tables }: Bindings): string[] {
  const bound = tables.find((one) => nameKey(one) === nameKey(target));
  const [, stored] =
    tables.find(({ id }) => id === table.origin?.id)?.stored.find(([id]) => id === column.origin?.id) ?? [];
  const family = bound
    ? [derivedId(bound.id, "stored"), ...bound.stored.flatMap(([, all]) => all.map(([id]) => id))]
    : [];
  const values =
    bound && stored
      ? stored.flatMap(([id, value]) => (family.includes(id) ? value : []))
      : [pascalCase(singular(target.name))];
  return values.filter((value) => !column.storedValues?.some((kept) => kept.value === value));
}
