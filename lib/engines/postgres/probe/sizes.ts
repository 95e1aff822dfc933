import { counted } from "../../../design/inflection";
import { nameKey } from "../../../schema/schema";
import { quoteQualified, quoteText } from "../../../sql/quote";
import { tableOf } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import type { Probing } from "./finding";

export interface Size {
  isEmpty: boolean;
  /** "about 1,204,000 rows, 310 MB". */
  words: string;
}

/** Counting a table up to this size takes no time worth saving. */
const COUNTED_BYTES = 4 * 2 ** 20;

/** How big the tables are that the steps work on, by the keys of their new names. One whose size cannot be had is left out. */
export async function measureTables({ planned, asker }: Probing, steps: readonly Step[]): Promise<Map<string, Size>> {
  const sizes = new Map<string, Size>();
  for (const key of new Set(steps.flatMap(({ change }) => tableOf(change) ?? []).map(nameKey))) {
    const table = planned.pairs.get(key)?.original;
    if (!table) continue;
    const name = quoteQualified(table);
    const { value } = await asker.rows<{ bytes: string; pretty: string; estimate: string }>(
      `SELECT sum(bytes)::text AS bytes, pg_size_pretty(sum(bytes)) AS pretty, sum(greatest(reltuples, 0))::bigint::text AS estimate
       FROM pg_class, pg_table_size(oid) bytes
       WHERE relkind = 'r' AND (oid = ${quoteText(name)}::regclass OR oid IN (SELECT relid FROM pg_partition_tree(${quoteText(name)})))`,
      { vetted: "" },
    );
    const [size] = value ?? [];
    if (!size) continue;
    const { value: rows } =
      Number(size.bytes) <= COUNTED_BYTES ? await asker.count(`SELECT count(*) FROM ${name}`) : {};
    const estimate = Number(size.estimate) > 0 ? `about ${counted(Number(size.estimate), "row")}, ` : "";
    sizes.set(key, {
      isEmpty: rows === 0,
      words: rows === undefined ? `${estimate}${size.pretty}` : counted(rows, "row"),
    });
  }
  return sizes;
}
