import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import type { UpdateRows } from "../steps/change";
import { dollarQuoted } from "./dollar-quoted";
import type { Stage } from "./stage";

/** Makes of an UPDATE a statement that also records what it wrote. `old` is the SQL for a row's value before. */
export type Capture = (update: string, old: string) => string;

const BATCH_PAGES = 128;
const SWEEPS = 100;

/** Whether a row that it has changed no longer meets its condition, so that it can stop anywhere and start again. */
export function isRepeatable({ purpose, moves = [] }: UpdateRows): boolean {
  return purpose === "fill" || (purpose === "move" && !moves.some(([, to]) => moves.some(([from]) => from === to)));
}

/**
 * Goes through the table's pages, which needs no key, and commits after each batch. It passes over a row that the app
 * has locked, since waiting for one while it holds others could deadlock, and comes back for those and for new ones.
 */
export function inBatches(change: UpdateRows, capture: Capture = (update) => update): Stage[] {
  const { table, column, value, where } = change;
  const [name, set] = [quoteQualified(table), quoteName(column.name)];
  const page = (number: string): string => `format('(%s,0)', ${number})::tid`;
  const inPages = `ctid >= ${page("modelwright_page")} AND ctid < ${page(`modelwright_page + ${BATCH_PAGES}`)} AND `;
  const update = (pages: string, locked: string): string =>
    capture(
      `UPDATE ${name} SET ${set} = ${value}
      FROM (SELECT tableoid, ctid, ${set} FROM ${name} WHERE ${pages}(${where}) FOR NO KEY UPDATE${locked})
        modelwright_picked (modelwright_table, modelwright_row, modelwright_old)
      WHERE ${pages}tableoid = modelwright_table AND ctid = modelwright_row`,
      "modelwright_old",
    );
  const body = `
#variable_conflict use_column
BEGIN
  FOR modelwright_page IN 0..(SELECT max(pg_relation_size(part)) / current_setting('block_size')::int
      FROM (SELECT ${quoteText(name)}::regclass UNION SELECT relid FROM pg_partition_tree(${quoteText(name)})) parts (part)) BY ${BATCH_PAGES} LOOP
    ${update(inPages, " SKIP LOCKED")};
    COMMIT;
  END LOOP;
  FOR modelwright_sweep IN 1..${SWEEPS} LOOP
    EXIT WHEN NOT EXISTS (SELECT FROM ${name} WHERE (${where}) AND (${value}) IS NOT NULL);
    PERFORM pg_sleep(0.01 * (modelwright_sweep - 1));
    ${update("", " SKIP LOCKED")};
    COMMIT;
  END LOOP;
END
`;
  return [
    { statements: [`DO ${dollarQuoted(body)}`], isAlone: true },
    { statements: [update("", "")], locks: "none" },
  ];
}
