import type { Gap } from "../../design/design";
import type { Session } from "../../engines/postgres/connect/database";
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
  /** An empty scratch database that is already running. It is left open. */
  session?: Session;
}

const STATEMENT_LIMIT_MS = 60_000;
const EXTENSION = /\bextension\s+(?:if\s+not\s+exists\s+)?"?([\w-]+)/gi;

/**
 * Imports a dump, a script or a folder of migrations, by running it in a scratch PostgreSQL and inspecting that.
 * A statement that fails is listed with its first line, and the rest is imported.
 */
export async function importSql(files: SourceFile[], name: string, options: SqlOptions = {}): Promise<Imported> {
  const { schema, gaps, skipped } = await replaySql(files, options);
  return { design: { ...designOf(schema, name, options.onProgress), gaps }, skipped };
}

export interface ReplayedSql {
  schema: Schema;
  /** Those of `skipped` that may hide part of the schema. */
  gaps: Gap[];
  skipped: Gap[];
}

export async function replaySql(files: SourceFile[], options: SqlOptions = {}): Promise<ReplayedSql> {
  checkTablesIn("The SQL", files, /^[ \t]*create\s+table\b/gim);
  if (options.session) return replayIn(options.session, files, options.onProgress);
  const scratch = openScratch(extensionsIn(files), options.limitMs ?? STATEMENT_LIMIT_MS);
  try {
    return await replayIn(scratch.session, files, options.onProgress);
  } finally {
    await scratch.close();
  }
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

export function extensionsIn(files: SourceFile[]): string[] {
  const named = files.flatMap(({ text }) =>
    Array.from(text.matchAll(EXTENSION), ([, name = ""]) => name.toLowerCase()),
  );
  // CASCADE brings cube along without naming it.
  return [...new Set(named.includes("earthdistance") ? [...named, "cube"] : named)];
}
