import { ModelwrightError } from "../design/error";
import { counted } from "../design/inflection";
import type { SourceFile } from "./imported";

const MEGABYTE = 1024 * 1024;

/** Of all the files of one import together. */
export const MAX_BYTES = 100 * MEGABYTE;
const MAX_FILES = 50_000;
export const MAX_FOLDER_DEPTH = 32;
const MAX_TABLES = 12_000;
const MAX_COLUMNS = 1_250_000;

/** An indented line that starts with two words, as a column does in each of the languages. */
const COLUMN_LINE = /^[ \t]+"?[\w.]+"?:?[ \t]+"?\w/gm;

/** Hidden files and folders, dependencies, and what builds leave behind. */
const PASSED_OVER = /(^|\/)(\.[^./][^/]*|(node_modules|vendor|dist|build|target|coverage|tmp|__MACOSX)(?=\/))/i;

/** JSON that is never a design, and of which a project has many megabytes. */
const BULK = /(snapshot|-lock)\.json$/i;

/** For a path inside a folder that is imported. That of a folder ends in a slash. */
export function isPassedOver(path: string): boolean {
  return PASSED_OVER.test(path);
}

/** The folder, with its slash, in which a path is passed over, if its name is one that a schema's own folder could have. */
export function unsearchedFolderOf(path: string): string | undefined {
  const found = PASSED_OVER.exec(path);
  if (!found?.[3] || /^(node_modules|__MACOSX)$/i.test(found[3])) return undefined;
  return path.slice(0, found.index + found[0].length + 1);
}

/** Whether an import of a folder may read this file. */
export function isImportable(path: string): boolean {
  return (
    /\.(rb|[cm]?[jt]s|prisma|dbml|(p|pg)?sql|ddl|json)$|(^|\/)config\/database\.yml$/i.test(path) &&
    !isPassedOver(path) &&
    !BULK.test(path)
  );
}

export function checkSize(source: string, bytes: number, files: number): void {
  if (bytes > MAX_BYTES) {
    throw new ModelwrightError(
      `${source} is larger than ${MAX_BYTES / MEGABYTE} MB, the limit of an import. Leave the rows out of a dump (pg_dump --schema-only), or pick the folder that holds the schema.`,
    );
  }
  if (files > MAX_FILES) {
    throw new ModelwrightError(
      `${source} has more than ${counted(MAX_FILES, "source file")}, the limit of an import. Pick the folder that holds the schema.`,
    );
  }
}

/** Counts by the look of the text, so that a source far past the limit is refused before it is parsed. */
export function checkTablesIn(source: string, files: SourceFile[], opening: RegExp): void {
  let [tables, columns] = [0, 0];
  for (const { text } of files) {
    const opened = countIn(text, opening);
    tables += opened;
    if (opened > 0) columns += countIn(text, COLUMN_LINE);
  }
  checkTableCount(source, tables);
  if (columns > MAX_COLUMNS)
    throw tooMany(source, `about ${counted(columns, "column")}`, counted(MAX_COLUMNS, "column"));
}

export function checkTableCount(source: string, tables: number): void {
  if (tables > MAX_TABLES) throw tooMany(source, counted(tables, "table"), counted(MAX_TABLES, "table"));
}

function tooMany(source: string, found: string, limit: string): ModelwrightError {
  return new ModelwrightError(
    `${source} has ${found}, and the limit is ${limit}. Import a part of it, such as one schema.`,
  );
}

function countIn(text: string, pattern: RegExp): number {
  const search = new RegExp(pattern);
  let count = 0;
  while (search.test(text)) count += 1;
  return count;
}
