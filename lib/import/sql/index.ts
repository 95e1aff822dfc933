import type { Gap } from "../../design/design";
import { readScripts } from "../../engines";
import type { Session } from "../../engines/postgres/connect/database";
import type { Schema } from "../../schema/schema";
import { designOf } from "../database/design";
import type { Imported, ImportOptions, OnProgress, SourceFile } from "../imported";
import { checkTablesIn } from "../limits";
import { dialectOfSql } from "../sql-dialect";
import { bearingOf, renameIn } from "./bearing";
import { scriptsInOrder } from "./migrations";
import { refuseUnfit } from "./refusals";
import { replay } from "./replay";
import { openScratch } from "./scratch";
import type { Piece } from "./split";
import { gapOf, readScript } from "./statements";

export interface SqlOptions extends ImportOptions {
  /** How long one statement may run. */
  limitMs?: number;
  /** An empty scratch database that is already running. It is left open. */
  session?: Session;
}

type Place = Pick<Gap, "file" | "line">;

const STATEMENT_LIMIT_MS = 60_000;
const EXTENSION = /\bextension\s+(?:if\s+not\s+exists\s+)?"?([\w-]+)/gi;

/**
 * Imports a dump, a script or a folder of migrations, by running it in a scratch database and inspecting that.
 * A statement that fails is listed with its first line, and the rest is imported.
 */
export async function importSql(files: SourceFile[], name: string, options: SqlOptions = {}): Promise<Imported> {
  const { schema, gaps, skipped } = await replaySql(files, { ...options, dialect: dialectOfSql(files, options) });
  const design = designOf(schema, name, options.onProgress);
  return { design: { ...design, exact: true, gaps: [...gaps, ...design.gaps] }, skipped: [...skipped, ...design.gaps] };
}

export interface ReplayedSql {
  schema: Schema;
  /** Those of `skipped` that may hide part of the schema. */
  gaps: Gap[];
  skipped: Gap[];
}

/** The SQL is PostgreSQL's, unless the options name another dialect. */
export async function replaySql(files: SourceFile[], options: SqlOptions = {}): Promise<ReplayedSql> {
  checkTablesIn("The SQL", files, /^[ \t]*create\s+table\b/gim);
  if (options.dialect === "sqlite" || options.dialect === "mysql") {
    const { scripts, unread } = scriptsInOrder(files);
    const { schema, gaps } = await readScripts(options.dialect, scripts);
    return { schema, gaps, skipped: [...gaps, ...unread] };
  }
  if (options.session) return replayIn(options.session, files, options.onProgress);
  return withScratch(extensionsIn(files), (session) => replayIn(session, files, options.onProgress), options.limitMs);
}

/** Lends an empty database in memory, which can install those of the extensions that it has. */
export async function withScratch<Result>(
  extensions: string[],
  work: (session: Session) => Promise<Result>,
  limitMs = STATEMENT_LIMIT_MS,
): Promise<Result> {
  const scratch = openScratch(extensions, limitMs);
  try {
    return await work(scratch.session);
  } finally {
    await scratch.close();
  }
}

async function replayIn(session: Session, files: SourceFile[], onProgress?: OnProgress): Promise<ReplayedSql> {
  const { scripts, unread } = scriptsInOrder(files);
  const script = await readScript(scripts, onProgress);
  refuseUnfit(script);
  const { schema, gaps: failed, notes } = await replay(session, scripts, script.statements, onProgress);
  const order = new Map(scripts.map(({ path }, place) => [path, place]));
  const rank = ({ file = "" }: Place): number => order.get(file) ?? order.size;
  const byPlace = (a: Place, b: Place): number => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0);
  const renames = script.statements.flatMap((statement) => {
    const rename = statement.kind === "RenameStmt" && renameIn(statement.sql);
    return rename ? { ...statement, ...rename } : [];
  });
  const schemas = new Map<string, string>();
  for (const table of schema.tables) if (schemas.get(table.name) !== "public") schemas.set(table.name, table.schema);
  const gaps = [...script.unreadable, ...failed].sort(byPlace).map((piece) => {
    const later = renames.filter((rename) => byPlace(piece, rename) < 0);
    const bearing = bearingOf(
      piece.sql,
      (table) => {
        const name = later.reduce((now, { from, to }) => (from.name === now ? to : now), table.name);
        return { schema: table.schema ?? schemas.get(name) ?? "public", name };
      },
      piece.within?.clause,
    );
    return { ...gapOf({ ...piece, sql: piece.within?.text ?? piece.sql }, piece.reason), ...bearing };
  });
  const skipped = [...gaps, ...script.unmodelled, ...accessNotes(script.access), ...notes].sort(byPlace);
  return { schema, gaps, skipped: [...skipped, ...unread] };
}

function accessNotes(access: Piece[]): Gap[] {
  const reason = "A design holds only the access to its own objects, so no upgrade runs this. Run it yourself.";
  return access.map((piece) => gapOf(piece, reason));
}

export function extensionsIn(files: SourceFile[]): string[] {
  const named = files.flatMap(({ text }) =>
    Array.from(text.matchAll(EXTENSION), ([, name = ""]) => name.toLowerCase()),
  );
  // CASCADE brings cube along without naming it.
  return [...new Set(named.includes("earthdistance") ? [...named, "cube"] : named)];
}
