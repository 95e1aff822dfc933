import { ModelwrightError } from "../../../design/error";
import { QUOTE } from "../../../sql/dialect";
import { type Bindings, boundIds, noBindings } from "../../../upgrade/match/bindings";
import type { EngineSql } from "../plan/engine-sql";
import { OWN_PREFIX } from "../plan/own-names";
import type { Session } from "../session";
import { type Entry, type Heading, JOURNAL_FORMAT } from "./entry";

export const JOURNAL = `${OWN_PREFIX}journal`;

export interface Journal {
  /** The latest first. */
  headings: Heading[];
  /** Those of the latest entry. */
  bindings: Bindings;
  /** The journal's own table, and those of kept data. */
  tables: Set<string>;
}

export async function readJournal(session: Session): Promise<Journal> {
  const tables = await session.ownTables();
  if (!tables.has(JOURNAL)) return { headings: [], bindings: noBindings(), tables };
  const [[format] = []] = await session.query(`SELECT max(format) FROM ${JOURNAL}`);
  if (Number(format) > JOURNAL_FORMAT)
    throw new ModelwrightError(
      `The journal of this database has format ${format}, and this release of Modelwright reads up to ${JOURNAL_FORMAT}. Update Modelwright.`,
    );
  const rows = await session.query(
    `SELECT id, kind, state, applied_at, applied_by, design_name, source, undoes FROM ${JOURNAL} ORDER BY id DESC`,
  );
  const headings = rows.map(
    ([id, kind, state, appliedAt, by, designName, source, undoes]) =>
      ({
        id: Number(id),
        kind,
        state,
        appliedAt,
        by,
        designName,
        ...(source && { source }),
        ...(undoes && { undoes: Number(undoes) }),
      }) as Heading,
  );
  return { headings, bindings: await readBindings(session, headings[0]), tables };
}

export async function readBindings(session: Session, heading: Heading | undefined): Promise<Bindings> {
  const [[text] = []] = heading ? await session.query(`SELECT bindings FROM ${JOURNAL} WHERE id = ${heading.id}`) : [];
  return text ? JSON.parse(text) : noBindings();
}

export async function readEntry(session: Session, heading: Heading): Promise<Entry> {
  const [[steps, done, bindings, undo, design] = []] = await session.query(
    `SELECT steps, steps_done, bindings, undo_with, design FROM ${JOURNAL} WHERE id = ${heading.id}`,
  );
  try {
    return {
      ...heading,
      steps: JSON.parse(steps ?? "").slice(0, Number(done)),
      bindings: JSON.parse(bindings ?? ""),
      undo: JSON.parse(undo ?? ""),
      ...(design && { design }),
    };
  } catch (cause) {
    throw new ModelwrightError(`Entry ${heading.id} of ${JOURNAL} is damaged. Restore that row, or delete it.`, {
      cause,
    });
  }
}

export function isStanding({ kind, state }: Heading): boolean {
  return kind === "upgrade" && state !== "reverted";
}

export function createJournal({ journal: { text, options } }: EngineSql): string {
  return `CREATE TABLE ${JOURNAL} (
  id integer NOT NULL PRIMARY KEY, format integer NOT NULL, kind text NOT NULL, state text NOT NULL,
  applied_at text NOT NULL, applied_by text NOT NULL, design_name text NOT NULL, source text, undoes integer,
  steps ${text} NOT NULL, steps_done integer NOT NULL, bindings ${text} NOT NULL, undo_with ${text} NOT NULL, design ${text}
) ${options}`.trim();
}

/** `entry.steps` are all that are to run, in the order in which they finish. */
export function insertEntry({ dialect }: EngineSql, entry: Entry, stepsDone: number): string {
  const { id, kind, state, appliedAt, by, designName, source, undoes, steps, bindings, undo, design } = entry;
  const [stepsText, bindingsText, undoText] = [steps, bindings, undo].map((part) => JSON.stringify(part));
  const values = [
    id,
    JOURNAL_FORMAT,
    kind,
    state,
    appliedAt,
    by,
    designName,
    source,
    undoes,
    stepsText,
    stepsDone,
    bindingsText,
    undoText,
    design,
  ];
  const literals = values.map((value) => (typeof value === "string" ? QUOTE[dialect].text(value) : (value ?? "NULL")));
  return `INSERT INTO ${JOURNAL} VALUES (${literals.join(", ")})`;
}

export function updateEntry(
  { dialect }: EngineSql,
  id: number,
  { state, stepsDone, bindings, undo }: Partial<Pick<Entry, "state" | "bindings" | "undo">> & { stepsDone?: number },
): string {
  const { text } = QUOTE[dialect];
  const settings = [
    state && `state = ${text(state)}`,
    stepsDone !== undefined && `steps_done = ${stepsDone}`,
    bindings && `bindings = ${text(JSON.stringify(bindings))}`,
    undo && `undo_with = ${text(JSON.stringify(undo))}`,
  ];
  return `UPDATE ${JOURNAL} SET ${settings.filter(Boolean).join(", ")} WHERE id = ${id}`;
}

/** The ids of the models, fields and associations that the journal binds to names. */
export async function readAppliedIds(session: Session): Promise<string[]> {
  const journal = await readJournal(session).catch((error: unknown) =>
    error instanceof ModelwrightError ? undefined : Promise.reject(error),
  );
  return boundIds(journal?.bindings ?? noBindings());
}
