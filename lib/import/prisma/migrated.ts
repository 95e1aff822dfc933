import { posix } from "node:path";
import type { Gap } from "../../design/design";
import { counted } from "../../design/inflection";
import { displayName, nameKey, type Schema } from "../../schema/schema";
import type { OnProgress, SourceFile } from "../imported";

export interface Migrated {
  /** Left out where the migrations cannot stand for the database. */
  schema?: Schema;
  notes: Gap[];
}

/**
 * What the migrations beside a Prisma schema make. Only they tell of checks, triggers, partitions and the order of enum
 * labels, so they decide the tables, unless they are behind the schema, as in a project that has gone over to `db push`.
 */
export async function readMigrations(
  files: SourceFile[],
  root: SourceFile,
  declared: Schema,
  onProgress?: OnProgress,
): Promise<Migrated> {
  const beside = (folder: string): SourceFile[] =>
    files.filter(({ path }) => /^migrations\/[^/]+\/migration\.sql$/i.test(posix.relative(folder, path)));
  const folder = posix.dirname(root.path);
  const migrations = [folder, posix.dirname(folder)].map(beside).find((found) => found.length > 0);
  if (!migrations) return { notes: [] };
  const { schema, gaps, skipped } = await (await import("../sql")).replaySql(migrations, { onProgress });
  const note = (reason: string): Gap => ({ file: root.path, text: counted(migrations.length, "migration"), reason });
  const [gap] = gaps;
  const fault = gap ? `${gap.file}, line ${gap.line}, fails (${gap.reason})` : firstLack(schema, declared);
  if (fault)
    return {
      notes: [note(`The migrations were passed over, because ${fault}. The tables are as the Prisma schema has them.`)],
    };
  const reason =
    "The tables are as the migrations make them, and the Prisma schema gives the names. For changes that have no migration yet, import the schema's file alone.";
  return { schema, notes: [note(reason), ...skipped] };
}

function firstLack(migrated: Schema, declared: Schema): string | undefined {
  const tables = new Map(migrated.tables.map((table) => [nameKey(table), table]));
  for (const table of declared.tables) {
    const columns = tables.get(nameKey(table))?.columns;
    const lacking = table.columns.find(({ name }) => !columns?.some((column) => column.name === name));
    if (lacking) return `they do not make ${displayName(table)}${columns ? `.${lacking.name}` : ""}`;
  }
  return undefined;
}
