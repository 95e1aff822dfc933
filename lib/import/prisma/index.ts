import { posix } from "node:path";
import type { Gap } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import { ModelwrightError } from "../../design/error";
import { type Bearing, bearingOn } from "../../design/gap";
import { derivedId } from "../../design/id";
import { counted } from "../../design/inflection";
import type { Schema, SchemaDefinition, Table } from "../../schema/schema";
import { quoteName } from "../../sql/quote";
import { labelsWithIds } from "../database/dialect-fields";
import { adoptionsOf } from "../implicit";
import type { Imported, ImportOptions, SourceFile } from "../imported";
import { checkTablesIn } from "../limits";
import { readMigrations } from "../migrated";
import { counting } from "../progress";
import { unreadFiles } from "../unread";
import { type Blocks, entryNamed, itemsOf, mappedName, qualifiedName, textOf } from "./blocks";
import { hasClientDefault } from "./columns";
import { designAsPrisma } from "./models";
import { type Block, parsePrisma } from "./parse";
import { readRelations } from "./relations";
import { tableOf } from "./tables";

const KEYWORDS = ["datasource", "generator", "model", "enum", "view", "type"];

/** Imports a Prisma schema, in one file or several, as the tables that Prisma Migrate makes of it. */
export async function importPrisma(
  files: SourceFile[],
  name: string,
  { onProgress }: ImportOptions = {},
): Promise<Imported> {
  const { chosen, passedOver } = oneSchema(files.filter(({ path }) => path.endsWith(".prisma")));
  checkTablesIn(name, chosen, /^[ \t]*model\s+\S+\s*\{/gm);
  const parsed = Array.from(counting(chosen, "Parsing files", onProgress), parsePrisma);
  const all = parsed.flatMap(({ blocks }) => blocks);
  const gaps = [...parsed.flatMap((file) => file.gaps), ...strayBlocks(all)];
  const ofKind = (keyword: string): Block[] => all.filter((block) => block.keyword === keyword);
  const [source] = ofKind("datasource");
  const dialect = dialectOfProvider(source);
  const byName = (keyword: string): Map<string, Block> => new Map(ofKind(keyword).map((block) => [block.name, block]));
  const enums = byName("enum");
  const labels = new Map([...enums.values()].map((block) => [block, labelsWithIds(block.entries.map(mappedName))]));
  const blocks: Blocks = { dialect, models: byName("model"), enums, labels };
  const views = byName("view");
  for (const model of blocks.models.values())
    model.entries = model.entries.filter(({ value }) => !views.has(textOf(value) ?? ""));

  const tables = new Map(
    Array.from(counting([...blocks.models.values()], "Reading models", onProgress), (model) => [
      model,
      tableOf(blocks, model, gaps),
    ]),
  );
  const { links, joins } = readRelations(blocks, tables, gaps);
  for (const gap of gaps) Object.assign(gap, bearingAt(gap, all));
  const mode = entryNamed(source, "relationMode") ?? entryNamed(source, "referentialIntegrity");
  const made = [...tables.values(), ...joins.map(({ table }) => table)];
  const declared: Schema = {
    tables: textOf(mode?.value) === "prisma" ? made.map(withoutForeignKeys) : made,
    ...(dialect !== "postgres" && { dialect }),
    enums: dialect === "sqlite" ? [] : [...labels].map(([block, own]) => ({ ...qualifiedName(block), labels: own })),
    definitions: extensionsOf(source),
  };
  const file = source?.place.file ?? chosen[0]?.path;
  const migrations = migrationsBeside(file ?? "", files);
  const strays = files.filter((other) => other.path.endsWith(".sql") && !migrations.includes(other));
  const unused = unreadFiles(strays, `the migrations of ${file} are those in the folder beside it`);
  const migrated = await readMigrations(migrations, { schema: declared, file }, onProgress);
  onProgress?.({ stage: "Making models" });
  const design = { ...designAsPrisma(migrated.schema ?? declared, name, { tables, links, joins }), gaps };
  const notes = [...passedOver, ...unused, ...clientDefaults(blocks), ...migrated.notes];
  // What was not read hides nothing of tables that the migrations decide.
  if (migrated.schema) return { design: { ...design, gaps: [] }, skipped: [...gaps, ...notes] };

  // Prisma Migrate appends a new label wherever it is written, and takes each of the others in either form.
  design.adopt = adoptionsOf(design, "labelOrder", "listNulls", "spelling", "counter", "uniqueForm");
  // Before version 6, Prisma gave a join table a unique index in place of a key. Whichever the database has stays.
  for (const { id } of design.models.slice(tables.size)) design.adopt[derivedId(id, "primary")] = { uniqueForm: true };
  // A Prisma schema has no word for a table's character set.
  if (dialect === "mysql") for (const { id } of design.models) design.adopt[id] = { charset: true };
  const unread = [...views.values()].map(({ place }) => ({
    ...place,
    reason:
      "A Prisma schema lacks a view's query, so the view and its relations are left out. Upgrades leave it alone.",
  }));
  return { design, skipped: [...gaps, ...unread, ...notes] };
}

/** A misspelt keyword, or a name that is used twice, would otherwise take a table out without a word. */
function strayBlocks(all: Block[]): Gap[] {
  const last = new Map(all.map((block) => [`${block.keyword} ${block.name}`, block]));
  return all.flatMap((block) => {
    const { keyword, name, place } = block;
    if (!KEYWORDS.includes(keyword)) return { ...place, reason: `Prisma has no block that is called ${keyword}.` };
    const isHidden = /^(model|enum)$/.test(keyword) && last.get(`${keyword} ${name}`) !== block;
    return isHidden ? { ...place, reason: `${name} is declared again, and the later one counts.` } : [];
  });
}

/** A line belongs to the block that opened last before it. */
function bearingAt({ file, line = 0, text }: Gap, all: Block[]): Bearing {
  const name = /^model\s+(\w+)/.exec(text)?.[1];
  const block = all.findLast(({ place }) => place.file === file && place.line <= line);
  if (name && block?.place.line !== line) return bearingOn("table", { schema: "public", name });
  const isModel = block && (block.keyword === "model" || !KEYWORDS.includes(block.keyword));
  return isModel ? bearingOn(text.startsWith("@@index") ? "index" : "table", qualifiedName(block)) : {};
}

/** In the schema's folder, or for a schema in several files the one above. */
function migrationsBeside(path: string, files: SourceFile[]): SourceFile[] {
  const under = (folder: string): SourceFile[] =>
    files.filter((file) => /^migrations\/[^/]+\/migration\.sql$/i.test(posix.relative(folder, file.path)));
  const folder = posix.dirname(path);
  return [folder, posix.dirname(folder)].map(under).find((found) => found.length > 0) ?? [];
}

/** A repository may hold several schemas, each with its datasource. The largest is taken, with the files around it. */
function oneSchema(files: SourceFile[]): { chosen: SourceFile[]; passedOver: Gap[] } {
  const roots = files.filter(({ text }) => /^[ \t]*datasource\s+\w+\s*\{/m.test(text));
  if (roots.length <= 1) return { chosen: files, passedOver: [] };
  const isUnder = (root: SourceFile, { path }: SourceFile): boolean =>
    !posix.relative(posix.dirname(root.path), path).startsWith("..");
  const size = (group: SourceFile[]): number => group.reduce((sum, { text }) => sum + text.length, 0);
  const [chosen = []] = roots
    .map((root) => [root, ...files.filter((file) => !roots.includes(file) && isUnder(root, file))])
    .sort((a, b) => size(b) - size(a));
  const reason = `This is another Prisma schema than ${chosen[0]?.path}, which was imported. To import it, pick it or its folder.`;
  const others = files.filter(
    (file) => !chosen.includes(file) && (roots.includes(file) || !roots.some((root) => isUnder(root, file))),
  );
  return { chosen, passedOver: others.map(({ path }) => ({ file: path, line: 1, text: path, reason })) };
}

function dialectOfProvider(source: Block | undefined): Dialect {
  const setting = entryNamed(source, "provider");
  const provider = textOf(setting?.value);
  if (!setting || /^postgres(ql)?$/.test(provider ?? "")) return "postgres";
  if (provider === "mysql" || provider === "sqlite") return provider;
  throw new ModelwrightError(
    `${setting.place.file}, line ${setting.place.line}: this Prisma schema is for ${provider}, and Modelwright reads PostgreSQL, MySQL and SQLite. Change the provider, and any native types, to import it.`,
  );
}

function withoutForeignKeys(table: Table): Table {
  return { ...table, constraints: table.constraints.filter(({ kind }) => kind !== "foreignKey") };
}

function extensionsOf(source: Block | undefined): SchemaDefinition[] {
  return itemsOf(entryNamed(source, "extensions")?.value).map((item) => {
    const option = (key: string): string | undefined =>
      item.kind === "call" ? textOf(item.named.get(key)) : undefined;
    const [name, schema = "public"] = [option("map") ?? textOf(item) ?? "", option("schema")];
    const place = schema === "public" ? "" : ` WITH SCHEMA ${quoteName(schema)}`;
    return { kind: "extension", name, sql: `CREATE EXTENSION ${quoteName(name)}${place}` };
  });
}

/** One entry for all of them, since most models of a schema have one. */
function clientDefaults({ models }: Blocks): Gap[] {
  const fields = [...models.values()].flatMap(({ entries }) => entries.filter(hasClientDefault));
  const reason = `Prisma's client fills ${counted(fields.length, "field")} such as this (cuid, uuid, @updatedAt). The columns are imported, and as in the database they have no default.`;
  return fields[0] ? [{ ...fields[0].place, reason }] : [];
}
