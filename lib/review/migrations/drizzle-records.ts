import { z } from "zod";
import { ModelwrightError } from "../../design/error";
import type { SourceFile } from "../../import/imported";
import type { Migration } from "./conventions";
import type { Snapshot } from "./drizzle-kit";

const JOURNAL = "meta/_journal.json";
const journalSchema = z.looseObject({
  entries: z.array(z.looseObject({ idx: z.number(), when: z.number(), tag: z.string() })),
});
const snapshotSchema = z.looseObject({ id: z.string(), prevIds: z.array(z.string()).optional() });

/** Up to 0.31, drizzle-kit runs only the scripts that its journal lists. */
export function listedScripts(folder: SourceFile[]): SourceFile[] {
  const tags = new Set(journalOf(folder).entries.map(({ tag }) => `${tag}.sql`));
  return folder.filter(({ path }) => tags.has(path));
}

/** What drizzle-kit keeps beside a migration: its snapshot, chained to the last, and before 1.0 the journal. */
export function drizzleRecords(
  folder: SourceFile[],
  { version, name }: Migration,
  { isRelease1, content }: Snapshot,
  now: Date,
): SourceFile[] {
  const earlier = folder
    .filter(({ path }) => path.endsWith("snapshot.json"))
    .map((file) => parsed(file, snapshotSchema));
  if (isRelease1) {
    if (content.type === "diff") return [json(`${version}_${name}/snapshot.json`, content)];
    // 1.0's betas keep whole snapshots. Two branches that each added one leave two ends, which this one joins.
    const followed = new Set(earlier.flatMap(({ prevIds = [] }) => prevIds));
    const ends = earlier.flatMap(({ id }) => (followed.has(id) ? [] : id));
    return [json(`${version}_${name}/snapshot.json`, { ...content, ...(ends.length > 0 && { prevIds: ends }) })];
  }
  const journal = journalOf(folder);
  const entry = {
    idx: (journal.entries.at(-1)?.idx ?? -1) + 1,
    version: content.version,
    // `migrate` passes over whatever is not later than the last that it ran.
    when: Math.max(now.getTime(), ...journal.entries.map(({ when }) => when + 1)),
    tag: `${version}_${name}`,
    breakpoints: true,
  };
  return [
    json(`meta/${version}_snapshot.json`, { ...content, prevId: earlier.at(-1)?.id ?? content.prevId }),
    json(JOURNAL, {
      version: content.version,
      dialect: content.dialect,
      ...journal,
      entries: [...journal.entries, entry],
    }),
  ];
}

function journalOf(folder: SourceFile[]): z.infer<typeof journalSchema> {
  const file = folder.find(({ path }) => path === JOURNAL);
  return file ? parsed(file, journalSchema) : { entries: [] };
}

/** The value keeps the order of its keys, so that writing it back changes no other line. */
function parsed<Value>({ path, text }: SourceFile, schema: z.ZodType<Value>): Value {
  try {
    const value = JSON.parse(text);
    schema.parse(value);
    return value;
  } catch {
    throw new ModelwrightError(
      `${path} is not as drizzle-kit writes it. If git left a conflict there, resolve that first.`,
    );
  }
}

function json(path: string, value: object): SourceFile {
  return { path, text: JSON.stringify(value, null, 2) };
}
