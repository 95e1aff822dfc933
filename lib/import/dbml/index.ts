import { nameKey } from "../../schema/schema";
import { designOf } from "../database/design";
import type { Imported, ImportOptions, SourceFile } from "../imported";
import { readAsManyToMany } from "../inference/many-to-many";
import { checkTableCount } from "../limits";
import { parseDbml } from "./parse";
import { addReference } from "./references";
import { qualified, tableOf } from "./tables";

/** Imports DBML as the tables that its SQL export for PostgreSQL makes. */
export async function importDbml(
  files: SourceFile[],
  name: string,
  { onProgress }: ImportOptions = {},
): Promise<Imported> {
  checkTableCount(name, files.flatMap(({ text }) => text.match(/^[ \t]*table\s.*\{/gim) ?? []).length);
  const { database, gaps, gapAt } = parseDbml(files);
  const tables = new Map(
    database.tables.map((source) => tableOf(database, source)).map((table) => [nameKey(table), table]),
  );
  const unmade = database.refs.flatMap((ref) => {
    const reason = addReference(tables, ref);
    return reason === undefined ? [] : gapAt(ref, reason);
  });
  const enums = database.enums.map((type) => ({
    ...qualified(type.schemaName, type.name),
    labels: type.values.map((value) => ({ name: value.name })),
  }));
  let design = { ...designOf({ tables: [...tables.values()], enums, definitions: [] }, name, onProgress), gaps };
  for (const join of design.models.slice(database.tables.length)) {
    const [one, other] = join.associations;
    if (one && other) design = readAsManyToMany(design, join, [one.id, other.id]);
  }
  const { project } = database;
  const dialect = project && "database_type" in project ? String(project.database_type) : "PostgreSQL";
  const notes =
    project && "token" in project && !/postgres/i.test(dialect)
      ? [
          gapAt(
            { token: project.token },
            `It is written for ${dialect}. Types are kept as they are, so change those that PostgreSQL lacks.`,
          ),
        ]
      : [];
  return { design, skipped: [...gaps, ...unmade, ...notes] };
}
