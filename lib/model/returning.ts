import { type SQL, sql } from "drizzle-orm";
import type { Dialect } from "./dialect";
import { columnOf } from "./registry";
import { parametersOf, selectionsOf } from "./rows";

type Writes = Pick<Dialect, "hasReturning" | "insert" | "insertUnlessPresent" | "update" | "count">;

/** The writes of a database that has RETURNING and ON CONFLICT. Each is one statement. */
export function returningWrites(codec: Pick<Dialect, "selectionOf" | "parameterOf">): Writes {
  return {
    hasReturning: true,
    insert(queries, family, rows, conflict) {
      const insert = queries.insert(family.table).values(rows.map((row) => parametersOf(codec, family, row)));
      if (conflict) {
        const { by, where, names, guard } = conflict;
        const excluded = (name: string): SQL => sql`excluded.${sql.identifier(columnOf(family, name).name)}`;
        insert.onConflictDoUpdate({
          target: by.map((name) => columnOf(family, name)),
          // Setting a column to what it is makes the statement return the row.
          set: Object.fromEntries((names.length > 0 ? names : by).map((name) => [name, excluded(name)])),
          setWhere: guard(excluded),
          ...(where && { targetWhere: where }),
        });
      }
      return insert.returning(selectionsOf(codec, family));
    },
    insertUnlessPresent: (queries, table, row) => queries.insert(table).values(row).onConflictDoNothing(),
    update: (queries, family, values, where) =>
      queries
        .update(family.table)
        .set(parametersOf(codec, family, values))
        .where(where)
        .returning(selectionsOf(codec, family)),
    count: (statement) => statement.returning({ done: sql`1` }).then((rows) => rows.length),
  };
}
