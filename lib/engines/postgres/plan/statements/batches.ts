import type { QualifiedName } from "../../../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import type { UpdateRows } from "../steps/change";
import { dollarQuoted } from "./dollar-quoted";
import type { Stage } from "./stage";
import { TRIGGER_VARIABLES, withTriggersOff } from "./triggers-off";

/** Makes of an UPDATE a statement that also records what it wrote. `old` is the SQL for a row's value before. */
export type Capture = (update: string, old: string) => string;

/** The SQLSTATE of the message by which batches tell how far they are. Its detail is a `BatchesDone` as JSON. */
export const BATCHES_DONE = "MW002";

export interface BatchesDone {
  table: string;
  rows: number;
  /** Of the table's pages, from 0 to 1. */
  share: number;
}

/** A writer that wants a row of the running batch waits for all of it. */
const BATCH_PAGES = 8;
const SWEEPS = 100;

interface Batches {
  table: QualifiedName;
  column: string;
  value: string;
  where: string;
  /** The rows that it is worth coming back for. */
  left: string;
  capture?: Capture;
}

/** Whether a row that it has changed no longer meets its condition, so that it can stop anywhere and start again. */
export function isRepeatable({ purpose, moves = [] }: UpdateRows): boolean {
  return purpose === "fill" || (purpose === "move" && !moves.some(([, to]) => moves.some(([from]) => from === to)));
}

/** The last stage waits for the rows that stayed locked, and takes those that the app has written meanwhile. */
export function inBatches({ table, column, value, where }: UpdateRows, capture?: Capture): Stage[] {
  const batches = { table, column: column.name, value, where, left: `(${where}) AND (${value}) IS NOT NULL`, capture };
  return [
    { statements: [loop(batches, counting(update(batches, true)))], isAlone: true },
    { statements: [update(batches, false)], locks: "none" },
  ];
}

/**
 * Touches each row whose second columns are still empty, so that `trigger` fills them. It fills the app's rows too, so
 * there is an end however fast they come. `isQuiet` keeps the table's own triggers from stamping or logging every row.
 */
export function backfill(
  table: QualifiedName,
  column: string,
  where: string,
  trigger: string,
  isQuiet: boolean,
): Stage {
  const batches = { table, column, value: "NULL", where, left: where };
  const work = counting(update(batches, true));
  const end = `IF cardinality(modelwright_pages) > 0 THEN
    RAISE lock_not_available USING MESSAGE = 'some rows stayed locked', TABLE = ${quoteText(quoteQualified(table))};
  END IF;`;
  return { statements: [loop(batches, isQuiet ? quietly(table, work, trigger) : work, end)], isAlone: true };
}

/** It passes over a row that the app has locked, since waiting for one while it holds others could deadlock. */
function update({ table, column, value, where, capture = (sql) => sql }: Batches, isBatch: boolean): string {
  const [name, set] = [quoteQualified(table), quoteName(column)];
  const page = (number: string): string => `format('(%s,0)', ${number})::tid`;
  const pages = isBatch
    ? `ctid >= ${page("modelwright_page")} AND ctid < ${page(`modelwright_page + ${BATCH_PAGES}`)} AND `
    : "";
  return capture(
    `UPDATE ${name} SET ${set} = ${value}
      FROM (SELECT tableoid, ctid, ${set} FROM ${name} WHERE ${pages}(${where}) FOR NO KEY UPDATE${isBatch ? " SKIP LOCKED" : ""})
        modelwright_picked (modelwright_table, modelwright_row, modelwright_old)
      WHERE ${pages}tableoid = modelwright_table AND ctid = modelwright_row`,
    "modelwright_old",
  );
}

function counting(statement: string): string {
  return `${statement};\n      GET DIAGNOSTICS modelwright_count = ROW_COUNT`;
}

/**
 * To switch a trigger off shuts writers out until the batch commits, so they then get as long to themselves.
 * The first lock holds up no writer, and makes an autovacuum give way. The second is tried for a moment at a time.
 */
function quietly(table: QualifiedName, work: string, spared: string): string {
  const name = quoteQualified(table);
  return `PERFORM pg_sleep_for(modelwright_took);
      LOCK TABLE ${name} IN SHARE UPDATE EXCLUSIVE MODE;
      PERFORM set_config('lock_timeout', '100', true);
      FOR modelwright_try IN 1..${SWEEPS} LOOP
        BEGIN
          LOCK TABLE ${name} IN SHARE ROW EXCLUSIVE MODE;
          EXIT;
        EXCEPTION WHEN lock_not_available THEN
          IF modelwright_try = ${SWEEPS} THEN RAISE; END IF;
          PERFORM pg_sleep(0.5);
        END;
      END LOOP;
      modelwright_began := clock_timestamp();
      SET CONSTRAINTS ALL IMMEDIATE;
      ${withTriggersOff(table, work, spared)};
      modelwright_took := clock_timestamp() - modelwright_began`;
}

/**
 * Goes through the table's pages, which needs no key, and commits after each batch. Then it comes back to the pages
 * that have rows left. No commit waits for the disk, since the next run makes up for any that a crash takes back.
 */
function loop({ table, left }: Batches, work: string, end = ""): string {
  const name = quoteQualified(table);
  return `DO ${dollarQuoted(`
#variable_conflict use_column
DECLARE
  modelwright_size int := (SELECT max(pg_relation_size(part)) / current_setting('block_size')::int
    FROM (SELECT ${quoteText(name)}::regclass UNION SELECT relid FROM pg_partition_tree(${quoteText(name)})) parts (part));
  modelwright_pages int[] := ARRAY(SELECT generate_series(0, modelwright_size, ${BATCH_PAGES}));
  modelwright_page int; modelwright_count bigint; modelwright_rows bigint := 0; modelwright_told timestamptz := '-infinity';
  modelwright_began timestamptz; modelwright_took interval := '0'; ${TRIGGER_VARIABLES}
BEGIN
  FOR modelwright_sweep IN 0..${SWEEPS} LOOP
    FOREACH modelwright_page IN ARRAY modelwright_pages LOOP
      SET LOCAL synchronous_commit = off;
      ${work};
      COMMIT;
      modelwright_rows := modelwright_rows + modelwright_count;
      CONTINUE WHEN modelwright_sweep > 0 OR clock_timestamp() < modelwright_told + interval '1 s';
      modelwright_told := clock_timestamp();
      RAISE INFO '% rows done', modelwright_rows USING ERRCODE = '${BATCHES_DONE}', DETAIL = json_build_object('table', ${quoteText(name)},
        'rows', modelwright_rows, 'share', round(least(1, (modelwright_page + ${BATCH_PAGES}.0) / greatest(modelwright_size, 1)), 6));
    END LOOP;
    modelwright_pages := ARRAY(SELECT DISTINCT (ctid::text::point)[0]::int / ${BATCH_PAGES} * ${BATCH_PAGES} FROM ${name} WHERE ${left});
    EXIT WHEN cardinality(modelwright_pages) = 0;
    COMMIT;
    PERFORM pg_sleep(0.01 * modelwright_sweep);
  END LOOP;
  ${end}
END
`)}`;
}
