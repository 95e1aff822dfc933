import { readdirSync } from "node:fs";
import { expect } from "vitest";
import type { Session } from "../engines/postgres/connect/database";
import { inTransaction } from "../engines/postgres/connect/transaction";
import { strongerOf } from "../engines/postgres/plan/locks/modes";
import { guardStatements } from "../engines/postgres/plan/statements/guard";
import { statementsOf } from "../engines/postgres/plan/statements/statements";
import type { Step } from "../engines/postgres/plan/steps/step";
import type { Preview } from "../engines/postgres/preview/preview";
import { displayName } from "../schema/schema";
import { quoteQualified } from "../sql/quote";
import { readCases } from "./upgrade-case";

const FOLDER = new URL("../engines/postgres/fixtures/cases/", import.meta.url);
/** The upgrade cases that change something which is there. */
export const effectCases = readdirSync(FOLDER)
  .flatMap((file) => readCases(new URL(file, FOLDER)))
  .filter(({ expect: outcome, before }) => before && (outcome === "upgraded" || outcome === "held"));

const RELATIONS = `SELECT c.oid::text, nspname AS schema, relname AS name, relkind AS kind, relfilenode::text AS file
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid >= 16384 AND relkind IN ('r', 'p', 'v', 'm', 'S')`;
const SCANS =
  "SELECT oid, pg_stat_get_xact_numscans(oid::oid)::int AS scans FROM json_array_elements_text($1::text::json) oid";
const LOCKS = `SELECT relation::text AS oid, upper(regexp_replace(replace(mode, 'Lock', ''), '([a-z])([A-Z])', '\\1 \\2', 'g')) AS mode
  FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'relation' AND mode NOT IN ('AccessShareLock', 'RowShareLock')`;

const byOid = (rows) => new Map(rows.map((row) => [row.oid, row]));

export async function relationsIn(session: Session) {
  return byOid(await session.query(RELATIONS));
}

/** Call it as a transaction begins. What it gives tells, before the commit, what the server saw it do to each of the relations. */
export async function watchEffects(session: Session, relations) {
  const look = async () => ({
    files: await relationsIn(session),
    scans: byOid(await session.query(SCANS, [JSON.stringify([...relations.keys()])])),
  });
  const before = await look();
  return async () => {
    const after = await look();
    const seen = {};
    for (const { oid, mode } of await session.query(LOCKS)) {
      const relation = relations.get(oid);
      const isDrawnFrom = relation?.kind === "S" && mode === "ROW EXCLUSIVE";
      if (!relation || isDrawnFrom) continue;
      const file = before.files.get(oid).file;
      const isRewritten = (after.files.get(oid)?.file ?? file) !== file;
      const isScanned = after.scans.get(oid).scans > before.scans.get(oid).scans;
      const name = displayName(relation);
      seen[name] = {
        mode: strongerOf(mode, seen[name]?.mode ?? mode),
        // A partitioned table has no rows of its own.
        work: "rm".includes(relation.kind) ? (isRewritten ? "rewrite" : isScanned ? "scan" : undefined) : "any",
      };
    }
    return seen;
  };
}

/** Runs a step in a transaction of its own. */
function measure(session: Session, relations, step: Step) {
  // A change of rows takes its lock through the run alone. Every other step has to take by itself what it states.
  const { change } = step;
  const locks =
    change.kind === "updateRows"
      ? [`LOCK ${change.only ? "ONLY " : ""}${quoteQualified(change.table)} IN EXCLUSIVE MODE`]
      : [];
  return inTransaction(session, "commit", async () => {
    const effects = await watchEffects(session, relations);
    for (const statement of [...locks, ...guardStatements(step), ...statementsOf(step.change)])
      await session.execute(statement);
    return effects();
  });
}

/** These find their rows by a query, which may use an index or stop early, or pass over a child that needs no check. */
function mayReadLess({ change, mustStayFalse }: Step, relation: string) {
  const isOtherTable = "table" in change && displayName(change.table) !== relation;
  const isKey = "rule" in change && change.rule.kind === "foreignKey";
  return (
    isKey ||
    mustStayFalse ||
    ["updateRows", "setGeneration", "setDefault"].includes(change.kind) ||
    (["retype", "setNotNull"].includes(change.kind) && isOtherTable)
  );
}

/** Older servers take less for a partitioned table's key and for a new partition. A run takes what is stated all the same. */
function mayLockLess({ change }: Step, version: number) {
  const isKey = change.kind === "addRule" && change.table.partitionBy && change.rule.kind !== "index";
  return version < 18 && (isKey || (change.kind === "createDefinition" && change.definition.kind === "partition"));
}

/** Runs the steps one by one, and holds each to what the preview says that it locks, scans and rewrites. */
export async function expectStatedEffects(session: Session, { plan, batches }: Preview, version: number) {
  const relations = await relationsIn(session);
  for (const step of batches.flatMap(({ steps }) => steps)) {
    const standing = await relationsIn(session);
    const dropped = [...relations].flatMap(([oid, relation]) => (standing.has(oid) ? [] : displayName(relation)));
    const seen = await measure(session, relations, step);
    const stated = plan.steps
      .find(({ id }) => id === step.id)
      .locks.filter(({ relation }) => !dropped.includes(relation) || relation in seen)
      .map(({ relation, mode, work }) => {
        const real = seen[relation]?.work;
        const isFree = real === "any" || (work === "scan" && !real && mayReadLess(step, relation));
        return [relation, { mode, work: isFree ? real : work }];
      });
    for (const [relation, one] of mayLockLess(step, version) ? stated : [])
      seen[relation] = {
        work: one.work,
        ...seen[relation],
        mode: strongerOf(one.mode, seen[relation]?.mode ?? one.mode),
      };
    expect.soft(Object.fromEntries(stated), step.id).toEqual(seen);
  }
}
