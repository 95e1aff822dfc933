import type { Gap } from "../../design/design";
import { quoteName, quoteNames } from "../../design/sql/quote";
import type { Session } from "../../postgres/database";
import type { Schema } from "../../schema/schema";
import { designOf } from "../database";
import type { Imported, ImportOptions, OnProgress, SourceFile } from "../imported";
import { checkTablesIn } from "../limits";
import { scriptsInOrder } from "./migrations";
import { refuseUnfit } from "./refusals";
import { replay } from "./replay";
import { openScratch } from "./scratch";
import { gapOf, readScript } from "./statements";

export interface SqlOptions extends ImportOptions {
  /** How long one statement may run. */
  limitMs?: number;
}

const STATEMENT_LIMIT_MS = 60_000;
const EXTENSION = /\bextension\s+(?:if\s+not\s+exists\s+)?"?([\w-]+)/gi;

/**
 * Imports a dump, a script or a folder of migrations, by running it in a scratch PostgreSQL and inspecting that.
 * A statement that fails is listed with its first line, and the rest is imported.
 */
export async function importSql(files: SourceFile[], name: string, options: SqlOptions = {}): Promise<Imported> {
  return importedAs(name, await replaySql(files, options), options.onProgress);
}

export interface ReplayedSql {
  schema: Schema;
  /** Those of `skipped` that may hide part of the schema. */
  gaps: Gap[];
  skipped: Gap[];
}

export async function replaySql(files: SourceFile[], options: SqlOptions = {}): Promise<ReplayedSql> {
  checkTablesIn("The SQL", files, /^[ \t]*create\s+table\b/gim);
  const scratch = openScratch(extensionsIn(files), options.limitMs ?? STATEMENT_LIMIT_MS);
  try {
    return await replayIn(scratch.session, files, options.onProgress);
  } finally {
    await scratch.close();
  }
}

/** One scratch database for many imports, which saves its start of a second or two each time. */
export interface SqlImporter {
  importSql(files: SourceFile[], name: string): Promise<Imported>;
  close(): Promise<void>;
}

/** `samples` are the scripts to come, or any text that names their extensions: those are loaded at the start. */
export function openSqlImporter(samples: string[] = []): SqlImporter {
  const extensions = extensionsIn(samples.map((text) => ({ path: "", text })));
  const { session, close } = openScratch(extensions, STATEMENT_LIMIT_MS);
  let last: Promise<unknown> = Promise.resolve();
  return {
    importSql(files, name) {
      const turn = last.then(() => empty(session)).then(() => replayIn(session, files));
      last = turn.catch(() => undefined);
      return turn.then((replayed) => importedAs(name, replayed));
    },
    close,
  };
}

function importedAs(name: string, { schema, gaps, skipped }: ReplayedSql, onProgress?: OnProgress): Imported {
  return { design: { ...designOf(schema, name, onProgress), gaps }, skipped };
}

async function replayIn(session: Session, files: SourceFile[], onProgress?: OnProgress): Promise<ReplayedSql> {
  const scripts = scriptsInOrder(files);
  const script = await readScript(scripts, onProgress);
  refuseUnfit(script);
  const { schema, gaps: failed, notes } = await replay(session, scripts, script.statements, onProgress);
  const order = new Map(scripts.map(({ path }, place) => [path, place]));
  const rank = ({ file = "" }: Gap): number => order.get(file) ?? order.size;
  const inOrder = (gaps: Gap[]): Gap[] => gaps.toSorted((a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0));
  const gaps = inOrder([...script.unreadable.map((piece) => gapOf(piece, piece.reason)), ...failed]);
  return { schema, gaps, skipped: inOrder([...gaps, ...script.unmodelled, ...notes]) };
}

function extensionsIn(files: SourceFile[]): string[] {
  const named = files.flatMap(({ text }) =>
    Array.from(text.matchAll(EXTENSION), ([, name = ""]) => name.toLowerCase()),
  );
  // CASCADE brings cube along without naming it.
  return [...new Set(named.includes("earthdistance") ? [...named, "cube"] : named)];
}

async function empty(session: Session): Promise<void> {
  const schemas = await session.query<{ name: string }>(
    "SELECT nspname AS name FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'",
  );
  if (schemas.length > 0) await session.execute(`DROP SCHEMA ${quoteNames(schemas.map(({ name }) => name))} CASCADE`);
  const extensions = await session.query<{ name: string }>(
    "SELECT extname AS name FROM pg_extension WHERE extname <> 'plpgsql'",
  );
  for (const { name } of extensions) await session.execute(`DROP EXTENSION ${quoteName(name)} CASCADE`);
  await session.execute("CREATE SCHEMA public");
}
