import { posix } from "node:path";
import type { Gap } from "../../design/design";
import { type Dialect, dialectOf } from "../../design/dialect";
import { ModelwrightError } from "../../design/error";
import { parseDesign } from "../../design/file";
import { DESIGN_FILE } from "../../export/drizzle/design-file";
import { DRIZZLE_DIALECTS } from "../../export/drizzle/dialects";
import { SCHEMA_HEADER } from "../../export/drizzle/header";
import { designOf } from "../database/design";
import { adoptionsOf, adoptRuleNames } from "../implicit";
import type { Imported, ImportOptions, SourceFile } from "../imported";
import { checkTablesIn } from "../limits";
import { readMigrations } from "../migrated";
import { unreadFiles } from "../unread";
import { applyRelations } from "./associations";
import { withCodeEdits } from "./edits";
import { keepPropertyNames } from "./member-names";
import { migrationsAmong } from "./migrations";
import { readCode } from "./schema";
import { releaseOf } from "./schema/release";
import { withTypings } from "./typings";

/** Reads a project's Drizzle code without running it. Where it is our own export, the design beside it comes back too. */
export async function importDrizzle(files: SourceFile[], name: string, options: ImportOptions = {}): Promise<Imported> {
  const { onProgress, manifest } = options;
  checkTablesIn(name, files, /=\s*\w*[.T]t?able\(\s*["'`]/g);
  const saved = savedDesignFile(files);
  // Our other files only repeat schema.ts, and would not even compile for a moment after an edit there.
  const folder = saved && posix.dirname(saved.path);
  const isDerived = ({ path }: SourceFile): boolean =>
    folder !== undefined &&
    /^(runtime\/.*|models|relations|rows|factories|zod|drizzle-kit)\.ts$/.test(posix.relative(folder, path));
  const savedDesign = saved && parseDesign(saved.text, saved.path);
  const dialect = savedDesign ? dialectOf(savedDesign) : dialectOfCode(files, options);
  const { schema, relations, gaps, notes, madeUpNames, typings } = readCode(
    files.filter((file) => !isDerived(file)),
    // Our own export is written to mean what it means in 0.45.
    saved ? 0 : releaseOf(files, manifest),
    dialect,
    onProgress,
  );
  if (savedDesign) {
    const [gap] = gaps;
    // What was not read would count as removed, and an upgrade would propose to drop it.
    if (gap) throw new ModelwrightError(`${gap.file}, line ${gap.line}: ${gap.reason} Correct it, and try again.`);
    onProgress?.({ stage: "Comparing the code with its design" });
    return {
      design: withTypings(withCodeEdits(savedDesign, schema), typings).design,
      skipped: notes,
    };
  }
  if (schema.tables.length + schema.enums.length === 0) throw new ModelwrightError(nothingFound(files, gaps));
  const parted = files.flatMap(partedFromDesign);
  gaps.unshift(...parted);
  const migrations = migrationsAmong(files, dialect);
  const migrated = await readMigrations(
    migrations,
    { schema, file: migrations[0] && posix.dirname(migrations[0].path) },
    onProgress,
  );
  const design = { ...designOf(migrated.schema ?? schema, name, onProgress), gaps: migrated.schema ? [] : gaps };
  // drizzle-kit leaves a key its name when it renames the table, and has not always kept the order of labels.
  if (!migrated.schema) {
    design.adopt = adoptionsOf(design, "keyName", "labelOrder");
    adoptRuleNames(design, (rule) => madeUpNames.has(rule));
  }
  const unread = applyRelations(design, relations);
  keepPropertyNames(design, schema.tables);
  // Our own export has no migrations to ask for.
  const migrationNotes = parted.length > 0 && migrations.length === 0 ? [] : migrated.notes;
  const strays = files.filter((file) => file.path.endsWith(".sql") && !migrations.includes(file));
  const unused = unreadFiles(strays, "only drizzle-kit's own migrations are read with the code");
  const typed = withTypings(design, typings);
  return {
    design: typed.design,
    skipped: [...gaps, ...notes, ...typed.skipped, ...unread, ...unused, ...migrationNotes],
  };
}

/** Of a project with tables for several databases: the one that is asked for, else the target's, else that with the most. */
function dialectOfCode(files: SourceFile[], { dialect, target }: ImportOptions): Dialect {
  const counts = Object.entries(DRIZZLE_DIALECTS).map(([name, { prefix }]) => {
    const uses = new RegExp(`\\b${prefix}(Table|TableCreator|Schema)\\(|drizzle-orm[^"']*/${prefix}-core`, "g");
    return { name: name as Dialect, count: files.reduce((sum, { text }) => sum + (text.match(uses)?.length ?? 0), 0) };
  });
  const used = counts
    .filter(({ count }) => count > 0)
    .sort((one, other) => other.count - one.count)
    .map(({ name }) => name);
  return [dialect, target].find((each) => each && used.includes(each)) ?? used[0] ?? "postgres";
}

function savedDesignFile(files: SourceFile[]): SourceFile | undefined {
  const paths = new Set(files.map(({ path }) => posix.normalize(path)));
  const isBesideCode = (path: string): boolean =>
    ["schema.ts", "rows.ts"].some((name) => paths.has(posix.join(posix.dirname(path), name)));
  const [found, second] = files.filter(({ path }) => posix.basename(path) === DESIGN_FILE && isBesideCode(path));
  if (found && second)
    throw new ModelwrightError(
      `There are several exports here (${found.path}, ${second.path}). Import the folder of one.`,
    );
  return found;
}

/** Without its design file, an exported schema.ts lacks the families, and all that Drizzle has no words for. */
function partedFromDesign({ path, text }: SourceFile): Gap[] {
  const [first = ""] = SCHEMA_HEADER.split("\n");
  const reason = `This is part of an export, whose ${DESIGN_FILE} holds what Drizzle has no words for. Import the whole folder.`;
  return text.startsWith(first) ? [{ file: path, line: 1, text: first.slice(0, 80), reason }] : [];
}

function nothingFound(files: SourceFile[], [gap]: Gap[]): string {
  if (files.some(({ text }) => text.includes("drizzle-orm/singlestore-core")))
    return "This Drizzle schema is for SingleStore. Modelwright reads tables for PostgreSQL, SQLite and MySQL.";
  if (gap) return `No table could be read. ${gap.file}, line ${gap.line}: ${gap.reason}`;
  return "These files declare no Drizzle table. Import the file or folder that calls pgTable, sqliteTable or mysqlTable.";
}
