import type { Gap } from "../design/design";
import { counted, listed } from "../design/inflection";
import { displayName, nameKey, type Schema, type Table } from "../schema/schema";
import type { OnProgress, SourceFile } from "./imported";

export interface Migrated {
  /** Left out where the migrations cannot stand for the database. */
  schema?: Schema;
  notes: Gap[];
}

/** The schema of a Prisma or Drizzle project, as its code declares it. */
export interface Declared {
  schema: Schema;
  /** For notes. */
  file: string | undefined;
}

const CODE_ALONE = "The tables are as the code has them, so a plan proposes to undo whatever was migrated by hand.";

/**
 * What a project's migrations make. Only they tell of what was written by hand, so they decide the tables, unless they
 * are behind the code, as in a project that has gone over to pushing its schema.
 */
export async function readMigrations(
  migrations: SourceFile[],
  declared: Declared,
  onProgress?: OnProgress,
): Promise<Migrated> {
  const note = (reason: string): Gap => ({
    file: declared.file,
    text: migrations.length > 0 ? counted(migrations.length, "migration") : "migrations",
    reason,
  });
  if (migrations.length === 0)
    return {
      notes: [note(`No migrations were given. ${CODE_ALONE} If there are any, import the folder that holds them too.`)],
    };
  const { schema, gaps, skipped } = await (await import("./sql")).replaySql(migrations, {
    onProgress,
    dialect: declared.schema.dialect,
  });
  const [gap] = gaps;
  const fault = gap ? `${gap.file}, line ${gap.line}, fails (${gap.reason})` : firstLack(schema, declared.schema);
  if (fault) return { notes: [note(`The migrations were passed over, because ${fault}. ${CODE_ALONE}`)] };
  const drift = differences(schema, declared.schema);
  const told = drift.length > 0 ? ` The two differ in ${listed(drift, 12)}.` : "";
  const reason = `The tables are as the migrations make them, and the code gives the names.${told} For changes that have no migration yet, import the schema alone.`;
  return { schema, notes: [note(reason), ...skipped] };
}

function firstLack(migrated: Schema, declared: Schema): string | undefined {
  const made = new Set(partsOf(migrated));
  const lacking = partsOf(declared).find((part) => !made.has(part));
  return lacking && `they do not make ${lacking}`;
}

/** The tables, columns, enums and labels, by name. */
function partsOf({ tables, enums, dialect }: Schema): string[] {
  const owners = [
    ...tables.map((table) => [table, table.columns] as const),
    ...(dialect ? [] : enums).map((type) => [type, type.labels] as const),
  ];
  return owners.flatMap(([owner, parts]) => [
    displayName(owner),
    ...parts.map(({ name }) => `${displayName(owner)}.${name}`),
  ]);
}

/** Expressions are not compared, since only a server can tell whether two are the same. */
function differences(migrated: Schema, declared: Schema): string[] {
  const tables = new Map(declared.tables.map((table) => [nameKey(table), table]));
  return migrated.tables.flatMap((table) => {
    const other = tables.get(nameKey(table));
    if (!other) return displayName(table);
    const [made, written] = [outline(table), outline(other)];
    return [...new Set([...made.keys(), ...written.keys()])].filter((name) => made.get(name) !== written.get(name));
  });
}

function outline(table: Table): Map<string, string> {
  return new Map([
    ...table.columns.map(({ name, type, notNull, default: given }): [string, string] => [
      `${displayName(table)}.${name}`,
      [type, notNull, given === undefined].join(),
    ]),
    ...[...table.constraints, ...table.indexes].map((rule): [string, string] => [
      rule.name,
      "target" in rule ? [rule.onDelete, rule.onUpdate].join() : "",
    ]),
  ]);
}
