import { automaticName } from "../../../schema/automatic-name";
import type { Index, IndexKey } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { quoteName, quoteQualified } from "../../../sql/quote";
import { indexClause, words } from "../clauses";
import { type Catalog, FIRST_USER_OID, isAmong, type Oid } from "./catalog";
import { definitionName, type Found } from "./found";
import { type KeyText, keyTextsOf } from "./index-keys";
import { columnNames, type Relation, type Relations } from "./relations";

export interface ReadIndex {
  oid: Oid;
  index: Index;
  on: Relation;
  backsConstraint: boolean;
  /** The name of the parent's index that it is attached to. */
  shareOf?: string;
  /** It is a partition's share of its parent's index, under the name that the server would give it again. */
  implied: boolean;
}

interface IndexRow {
  oid: Oid;
  table: Oid;
  columns: number[];
  keyCount: number;
  classes: Oid[];
  collations: Oid[];
  options: number[];
  unique: boolean;
  nullsNotDistinct: boolean | null;
  valid: boolean;
  where: string | null;
}

/** A b-tree's default operator class for a type. */
interface ClassRow {
  oid: Oid;
  type: Oid;
}

type IndexRows = [IndexRow[], ClassRow[]];

interface Spelling {
  oid: Oid;
  sql: string | null;
  method: string;
  /** The names of the index's own columns. */
  names: string[];
}

const BTREE = "403";
const TEXT = "25";
const VARCHAR = "1043";
const DESCENDING = 1;
const NULLS_FIRST = 2;

export function askIndexes(catalog: Catalog): Promise<IndexRows> {
  const rows = catalog.manyRows<IndexRow>(
    {
      oid: "indexrelid",
      table: "indrelid",
      columns: "indkey::int2[]",
      keyCount: "indnkeyatts",
      classes: "indclass::oid[]",
      collations: "indcollation::oid[]",
      options: "indoption::int2[]",
      unique: "indisunique",
      nullsNotDistinct: `${catalog.since(15, "indnullsnotdistinct")}::boolean`,
      valid: "indisvalid",
      where: "pg_get_expr(indpred, indrelid)",
    },
    `pg_index, LATERAL (SELECT FROM pg_class WHERE oid = indrelid AND ${catalog.inSchemas("relnamespace")} OFFSET 0) inspected
     WHERE indrelid >= ${FIRST_USER_OID}`,
  );
  const classes = catalog.rows<ClassRow>(
    `SELECT oid, opcintype AS type FROM pg_opclass WHERE opcdefault AND opcmethod = ${BTREE}`,
  );
  return Promise.all([rows, classes]);
}

/** Every index, those behind constraints too. `suffixes` has what ends the automatic name of each of those. */
export async function readIndexes(
  catalog: Catalog,
  [all, classes]: IndexRows,
  relations: Relations,
  suffixes: Map<Oid, string>,
): Promise<Map<Oid, ReadIndex>> {
  const rows = all.filter(({ oid }) => relations.has(oid));
  const spellings = await readSpellings(catalog, relations, [rows, classes]);
  const invalid = new Set(rows.filter(({ valid }) => !valid).map(({ oid }) => oid));
  const indexes = new Map<Oid, ReadIndex>();
  for (const row of rows) {
    const [relation, on] = [relations.get(row.oid), relations.get(row.table)];
    const spelling = spellings.get(row.oid);
    if (!relation || !on || spelling?.sql === null) continue;
    const texts = spelling ? keyTextsOf(spelling.sql, row.columns) : [];
    const index: Index = {
      kind: "index",
      name: relation.name,
      keys: row.options.map((options, place) => keyOf(on, row.columns[place] ?? 0, options, texts[place])),
      ...sparse({
        unique: row.unique,
        nullsNotDistinct: row.nullsNotDistinct,
        method: relation.method !== BTREE && spelling?.method,
        include: columnNames(on, row.columns.slice(row.keyCount)),
        where: row.where,
        parameters: relation.parameters,
        comment: catalog.commentOn(`pg_class:${row.oid}`),
        invalid: !row.valid,
      }),
    };
    const suffix = suffixes.get(row.oid);
    const [whole] = relation.parents;
    // A partition's own key may serve as its share of a plain index, and the server would not make that again.
    const implied =
      whole !== undefined &&
      !(invalid.has(whole.oid) && on.parents[0]?.table) &&
      suffix === suffixes.get(whole.oid) &&
      isAutomaticName(
        relation.name,
        on.name,
        row.columns.map((number, place) => on.attributes[number]?.column.name ?? spelling?.names[place] ?? ""),
        suffix ?? "idx",
      );
    indexes.set(row.oid, {
      oid: row.oid,
      index,
      on,
      backsConstraint: suffix !== undefined,
      shareOf: whole?.name,
      implied,
    });
  }
  return indexes;
}

/** Gives each table its indexes, and finds those of partitions and materialized views as definitions. */
export function placeIndexes(indexes: Map<Oid, ReadIndex>): Found[] {
  const found: Found[] = [];
  for (const { oid, index, on, backsConstraint, shareOf, implied } of indexes.values()) {
    if (backsConstraint) continue;
    if (on.table) {
      on.table.indexes.push(index);
      continue;
    }
    const target = `INDEX ${quoteName(index.name)} ON ${quoteQualified(on)}`;
    found.push({
      address: `pg_class:${oid}`,
      name: definitionName("index", { schema: on.schema, name: index.name }, { on: on.name }),
      sql: words("CREATE", index.unique && "UNIQUE", target, indexClause(index)),
      details: sparse({ shareOf }),
      rule: on.kind === "partition" ? index : undefined,
      implied,
    });
  }
  return found;
}

/** Printing an index opens its table, which is slow, so the plain b-trees that most indexes are go without. */
async function readSpellings(
  catalog: Catalog,
  relations: Relations,
  [rows, classes]: IndexRows,
): Promise<Map<Oid, Spelling>> {
  const typeOfClass = new Map(classes.map(({ oid, type }) => [oid, type]));
  const isPlain = (row: IndexRow): boolean =>
    row.classes.every((operatorClass, place) => {
      const attribute = relations.get(row.table)?.attributes[row.columns[place] ?? 0];
      return (
        attribute !== undefined &&
        typeOfClass.get(operatorClass) === (attribute.typeOid === VARCHAR ? TEXT : attribute.typeOid) &&
        row.collations[place] === attribute.collationOid
      );
    });
  const unusual = rows.filter((row) => !isPlain(row));
  const spellings = await catalog.rows<Spelling>(
    `SELECT oid, pg_get_indexdef(oid) AS sql, (SELECT amname FROM pg_am WHERE pg_am.oid = relam) AS method,
       ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = pg_class.oid AND relispartition ORDER BY attnum) AS names
     FROM pg_class WHERE ${isAmong("oid", unusual)}`,
  );
  return new Map(spellings.map((spelling) => [spelling.oid, spelling]));
}

function keyOf(on: Relation, column: number, options: number, text: KeyText | undefined): IndexKey {
  const key: IndexKey =
    text?.expression === undefined
      ? { column: on.attributes[column]?.column.name ?? "" }
      : { expression: text.expression };
  const descending = (options & DESCENDING) !== 0;
  const nullsFirst = (options & NULLS_FIRST) !== 0;
  if (text?.collation) key.collation = text.collation;
  if (text?.operatorClass) key.operatorClass = text.operatorClass;
  if (descending) key.descending = true;
  if (nullsFirst !== descending) key.nulls = nullsFirst ? "first" : "last";
  return key;
}

/** The server numbers the suffix of a name that is taken. */
function isAutomaticName(name: string, table: string, columns: string[], suffix: string): boolean {
  const ending = new RegExp(`${suffix}\\d*$`).exec(name)?.[0];
  return ending !== undefined && name === automaticName(table, suffix === "pkey" ? [] : columns, ending);
}
