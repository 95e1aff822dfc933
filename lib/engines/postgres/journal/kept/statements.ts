import { shortHash } from "../../../../design/naming";
import { bracketed } from "../../../../sql/fragment";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import type { Capture } from "../../plan/statements/batches";
import { dollarQuoted } from "../../plan/statements/dollar-quoted";
import type { Stage } from "../../plan/statements/stage";
import { TEMPORARY_PREFIX, type UpdateRows } from "../../plan/steps/change";
import { closeTable } from "../privacy";
import type { Keeping } from "./keeping";
import { COPIES, keptName } from "./names";

/** The statements around a step that keep its copy, while its table is locked against writers. */
export function copyUnderLock(keeping: Keeping, column?: string): { before: string[]; after: string[] } {
  if (keeping.isMadeByStep) return { before: createTable(keeping), after: [insert(keeping)] };
  const read = keeping.isReadAfterwards && column !== undefined ? [readAfterwards(keeping, column)] : [];
  return { before: [...createTable(keeping), insert(keeping)], after: [...read, ...lookUp(keeping)] };
}

/**
 * The same copy, made while writers go on. A trigger logs what they change from before the copy starts until the step
 * has its lock: each new row counts 1, and each old one -1. `handOver` runs under that lock.
 */
export function copyAhead(keeping: Keeping, settings: string[]): { stages: Stage[]; handOver: string[] } {
  const { kept, source } = keeping;
  const [table, logger] = [quoteQualified(source), keptName({ name: `${kept.name}_log` })];
  // A conversion that fails on a new row must not fail the app's write. It will fail the step.
  const log = (row: string, copies: number): string =>
    `BEGIN ${insert(keeping, `(SELECT ${row}.*) ${quoteName(source.name)}`, copies)};
    EXCEPTION WHEN data_exception OR integrity_constraint_violation OR raise_exception OR syntax_error_or_access_rule_violation THEN END`;
  const body = `
#variable_conflict use_column
BEGIN
  IF TG_OP = 'TRUNCATE' THEN DELETE FROM ${keptName(kept)}; END IF;
  IF TG_OP IN ('UPDATE', 'DELETE') THEN
    ${log("OLD", -1)};
  END IF;
  IF TG_OP IN ('UPDATE', 'INSERT') THEN
    ${log("NEW", 1)};
  END IF;
  RETURN NULL;
END
`;
  const triggers = [
    ["INSERT OR UPDATE OR DELETE", "ROW"],
    ["TRUNCATE", "STATEMENT"],
  ].map(([events, each]) => ({ events, each, name: TEMPORARY_PREFIX + shortHash(`${kept.name} ${each}`) }));
  const handOver = [...triggers.map(({ name }) => `DROP TRIGGER ${name} ON ${table}`), `DROP FUNCTION ${logger}`];
  const fixed = settings.map((name) => `SET ${name} FROM CURRENT`).join(" ");
  const start = [
    ...createTable(keeping),
    ...lookUp(keeping),
    `CREATE FUNCTION ${logger}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER ${fixed} AS ${dollarQuoted(body)}`,
    `REVOKE ALL ON FUNCTION ${logger} FROM PUBLIC`,
    ...triggers.flatMap(({ name, events, each }) => [
      `CREATE TRIGGER ${name} AFTER ${events} ON ${table} FOR EACH ${each} EXECUTE FUNCTION ${logger}()`,
      `ALTER TABLE ${table} ENABLE ALWAYS TRIGGER ${name}`,
    ]),
  ];
  // One snapshot serves both halves, so what was logged before it is not counted twice.
  const copy = `WITH logged AS (DELETE FROM ${keptName(kept)})\n${insert(keeping)}`;
  return {
    stages: [
      { statements: start, locks: "SHARE ROW EXCLUSIVE" },
      { statements: [`LOCK TABLE ${table} IN ACCESS SHARE MODE`, copy], locks: "none", cleanUp: handOver },
    ],
    handOver,
  };
}

/** For a change of rows in batches: the stage that makes the copy's table, and how each batch adds what it has written. */
export function copyInBatches(keeping: Keeping, change: UpdateRows): { stage: Stage; capture: Capture } {
  const { kept, values, textOf } = keeping;
  const column = quoteName(change.column.name);
  const [key] = values.map(([, sql]) => sql);
  const unchanged: Keeping = { ...keeping, where: `${bracketed(change.where)} IS NOT TRUE` };
  return {
    stage: {
      statements: [...createTable(keeping), ...(kept.key?.isUnique ? [] : [insert(unchanged)]), ...lookUp(keeping)],
      locks: "none",
    },
    capture: (update, old) =>
      `WITH written (key, before, after) AS (${update}
      RETURNING ${key}, ${textOf(old)}, quote_nullable(${textOf(column)}))
    INSERT INTO ${keptName(kept)} SELECT *, 1 FROM written`,
  };
}

function createTable({ kept, values }: Keeping): string[] {
  const copies = kept.kind !== "table" ? ["copies bigint"] : kept.loggedColumns ? [`${COPIES} bigint`] : [];
  const columns = [...values.map(([name]) => `${quoteName(name)} text`), ...copies];
  return [
    `CREATE TABLE ${keptName(kept)} (${columns.join(", ")})`,
    closeTable(keptName(kept)),
    // A publication of all tables that comes later would have it refuse UPDATE and DELETE.
    `ALTER TABLE ${keptName(kept)} REPLICA IDENTITY FULL`,
  ];
}

function sourceOf({ source, only }: Keeping): string {
  return `${only ? "ONLY " : ""}${quoteQualified(source)}`;
}

function insert(keeping: Keeping, from = sourceOf(keeping), copies = 1): string {
  const { kept, values, where } = keeping;
  const list = [...values.map(([, sql]) => sql), ...(kept.kind !== "table" || kept.loggedColumns ? [copies] : [])];
  return `INSERT INTO ${keptName(kept)} SELECT ${list.join(", ")} FROM ${from}${where ? ` WHERE ${where}` : ""}`;
}

function readAfterwards(keeping: Keeping, column: string): string {
  const [key] = keeping.values.map(([, sql]) => sql);
  return `UPDATE ${keptName(keeping.kept)} kept SET after = written.value
FROM (SELECT ${key} AS key, quote_nullable(${keeping.textOf(quoteName(column))}) AS value FROM ${sourceOf(keeping)}) written
WHERE kept.key = written.key AND kept.after = 'NULL'`;
}

/** The function takes a key, the value now, and what to give if it finds none. Rows that a key cannot tell apart get their old value back only where they all had the same. */
function lookUp({ kept }: Keeping): string[] {
  if (kept.kind === "table") return [];
  const table = keptName(kept);
  const query = `SELECT CASE WHEN count(*) = 1 THEN min(before) ELSE $3 END FROM (SELECT before FROM ${table}
WHERE hashtextextended(key || after, 0) = hashtextextended($1 || quote_nullable($2), 0) AND key = $1 AND after = quote_nullable($2)
GROUP BY before HAVING sum(copies) > 0) found`;
  return [
    `CREATE INDEX ON ${table} (hashtextextended(key || after, 0))`,
    `CREATE FUNCTION ${table}(text, text, text) RETURNS text LANGUAGE sql STABLE AS ${quoteText(query)}`,
  ];
}
