import { counted } from "../../../design/inflection";
import { nameKey, type QualifiedName } from "../../../schema/schema";
import { quoteQualified, quoteText } from "../../../sql/quote";
import { storedName } from "../bridge-mark";
import { locksOf } from "../plan/locks";
import type { Asker } from "./asker";
import type { Probing } from "./finding";

export interface Size {
  isEmpty: boolean;
  /** "about 1,204,000 rows, 310 MB". */
  words: string;
}

/** Counting a table up to this size takes no time worth saving. */
const COUNTED_BYTES = 4 * 2 ** 20;

/** How big the tables are that the steps lock, by the keys of their names before the upgrade. One whose size cannot be had is left out. */
export async function measureTables({ planned, asker }: Probing): Promise<Map<string, Size>> {
  const locks = planned.steps.flatMap((step) => locksOf(planned, step)).filter(({ kind }) => kind === "table");
  const tables = new Map(locks.map(({ relation }) => [nameKey(relation), relation]));
  const sizes = new Map<string, Size>();
  await Promise.all(
    [...tables].map(async ([key, table]) => {
      const size = await measure(asker, storedName(planned.original.bridges, table));
      if (size) sizes.set(key, size);
    }),
  );
  return sizes;
}

async function measure(asker: Asker, table: QualifiedName): Promise<Size | undefined> {
  const name = quoteQualified(table);
  const { value: [size] = [] } = await asker.rows<{ bytes: number; pretty: string; estimate: number }>(
    `SELECT coalesce(sum(bytes), 0) AS bytes, pg_size_pretty(sum(bytes)) AS pretty, sum(greatest(reltuples, 0))::bigint AS estimate
     FROM pg_class, pg_table_size(oid) bytes
     WHERE relkind = 'r' AND oid = ANY (ARRAY(SELECT relid FROM pg_partition_tree(${quoteText(name)})) || ${quoteText(name)}::regclass)`,
    { vetted: "" },
  );
  if (!size) return undefined;
  const { value: rows } =
    size.bytes <= COUNTED_BYTES ? await asker.count(`SELECT count(*) FROM ${name}`, { isIncidental: true }) : {};
  const estimate = size.estimate > 0 ? `about ${counted(size.estimate, "row")}, ` : "";
  return { isEmpty: rows === 0, words: rows === undefined ? `${estimate}${size.pretty}` : counted(rows, "row") };
}
