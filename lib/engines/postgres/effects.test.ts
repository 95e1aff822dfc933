import { readdirSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { importDatabase } from "../../import/database";
import { displayName } from "../../schema/schema";
import { quoteQualified } from "../../sql/quote";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { CASE_VERSIONS, isInstalled, NEWEST } from "../../testing/server";
import { choicesOf, readCases } from "../../testing/upgrade-case";
import type { Session } from "./connect/database";
import { inTransaction } from "./connect/transaction";
import { strongerOf } from "./plan/locks/modes";
import { guardStatements } from "./plan/statements/guard";
import { statementsOf } from "./plan/statements/statements";
import type { Step } from "./plan/steps/step";
import { designIntent } from "./preview/design-intent";
import { preview } from "./preview/preview";

const FOLDER = new URL("./fixtures/cases/", import.meta.url);
const cases = readdirSync(FOLDER)
  .flatMap((file) => readCases(new URL(file, FOLDER)))
  .filter(({ expect: outcome, before }) => before && (outcome === "upgraded" || outcome === "held"));

const RELATIONS = `SELECT c.oid::text, nspname AS schema, relname AS name, relkind AS kind, relfilenode::text AS file
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid >= 16384 AND relkind IN ('r', 'p', 'v', 'm', 'S')`;
const SCANS =
  "SELECT oid, pg_stat_get_xact_numscans(oid::oid)::int AS scans FROM json_array_elements_text($1::text::json) oid";
const LOCKS = `SELECT relation::text AS oid, upper(regexp_replace(replace(mode, 'Lock', ''), '([a-z])([A-Z])', '\\1 \\2', 'g')) AS mode
  FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'relation' AND mode NOT IN ('AccessShareLock', 'RowShareLock')`;

const byOid = (rows) => new Map(rows.map((row) => [row.oid, row]));

/** Runs a step in a transaction of its own, and tells what the server saw it do to each of the relations. */
function measure(session: Session, relations, step: Step) {
  // A change of rows takes its lock through the run alone. Every other step has to take by itself what it states.
  const { change } = step;
  const locks =
    change.kind === "updateRows"
      ? [`LOCK ${change.only ? "ONLY " : ""}${quoteQualified(change.table)} IN EXCLUSIVE MODE`]
      : [];
  const look = async () => ({
    files: byOid(await session.query(RELATIONS)),
    scans: byOid(await session.query(SCANS, [JSON.stringify([...relations.keys()])])),
  });
  return inTransaction(session, "commit", async () => {
    const before = await look();
    for (const statement of [...locks, ...guardStatements(step), ...statementsOf(step.change)])
      await session.execute(statement);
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

// PGlite is slow, so it is asked only where there is no server.
describe.each(CASE_VERSIONS.filter((version) => isInstalled(version) || version === NEWEST))(
  "on PostgreSQL %i, each step locks, scans and rewrites what the preview says",
  (version) => {
    let target: ReusedDatabase;
    beforeAll(async () => {
      target = await reusedDatabase(version);
      return () => target.close();
    });
    const runnable = cases.filter(({ since = "14" }) => Number(since) <= version);
    test.each(runnable.map((one) => [one.name, one] as const))("%s", async (_name, given) => {
      await target.load(given["after.sql"]);
      const { design } = await importDatabase(target.database, given.name);
      await target.load(given.before);
      const choices = { ...choicesOf(given.flags), online: false, allowDestructive: true };
      const intentOf = designIntent(design, choices);
      await target.database.withSession(async (session) => {
        const { plan, batches } = await inTransaction(session, "rollback", () =>
          preview(session, (live, { bindings }) => intentOf(live, bindings), choices),
        );
        if (given.expect === "held" && plan.blockers.length > 0) return;
        const relations = byOid(await session.query(RELATIONS));
        for (const step of batches.flatMap(({ steps }) => steps)) {
          const seen = await measure(session, relations, step);
          const stated = plan.steps
            .find(({ id }) => id === step.id)
            .locks.map(({ relation, mode, work }) => {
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
      });
    });
  },
);
