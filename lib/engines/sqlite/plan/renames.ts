import type { Schema } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import type { Names } from "../../common/plan/alignment";
import { folded } from "../../common/plan/expressions";

const { name: quote } = QUOTE.sqlite;

/** The statements of one rename, or of some that trade names. With `table`, they rename columns of that table. */
export interface Renaming {
  table?: string;
  to: string[];
  statements: string[];
}

/** Tables first. SQLite itself follows each rename in foreign keys, indexes, views and triggers. */
export function renameStatements(live: Schema, names: Names): Renaming[] {
  const newNames = new Map(names.tables);
  return [
    ...inTurn(live.tables, names.tables, (from, to) => `ALTER TABLE ${from} RENAME TO ${to}`),
    ...names.columns.flatMap(([old, pairs]) => {
      const [table, columns = []] = [newNames.get(old) ?? old, live.tables.find(({ name }) => name === old)?.columns];
      const all = inTurn(columns, pairs, (from, to) => `ALTER TABLE ${quote(table)} RENAME COLUMN ${from} TO ${to}`);
      return all.map((one) => ({ ...one, table }));
    }),
  ];
}

/** Each as soon as its new name is free. Those that wait for each other go through names of their own. */
function inTurn(
  all: { name: string }[],
  pairs: Names["tables"],
  rename: (from: string, to: string) => string,
): Renaming[] {
  const [taken, waiting] = [new Set(all.map(({ name }) => folded(name))), new Map(pairs)];
  const renamings: Renaming[] = [];
  for (let count = -1; count < renamings.length; ) {
    count = renamings.length;
    for (const [from, to] of waiting) {
      if (taken.has(folded(to))) continue;
      renamings.push({ to: [to], statements: [rename(quote(from), quote(to))] });
      taken.add(folded(to)).delete(folded(from));
      waiting.delete(from);
    }
  }
  if (waiting.size === 0) return renamings;
  const passing = (place: number): string => quote(`modelwright_passing_${place + 1}`);
  const statements = [
    ...[...waiting.keys()].map((from, place) => rename(quote(from), passing(place))),
    ...[...waiting.values()].map((to, place) => rename(passing(place), quote(to))),
  ];
  return [...renamings, { to: [...waiting.values()], statements }];
}
