import { qualifiedName, type Sequence, type Use } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { quoteQualified, quoteText } from "../../../sql/quote";
import { sequenceClauses, words } from "../clauses";
import { byName, type Catalog, type Oid } from "./catalog";
import { addDetails } from "./column-details";
import { type Found, foundRelation } from "./found";
import type { Privileges } from "./privileges";
import { type Relation, type Relations, relationsOfKind } from "./relations";

interface SequenceRow extends Omit<Sequence, "name" | "cycle" | "access"> {
  oid: Oid;
  cycle: boolean;
  /** Its name as a default prints it. */
  label: string;
}

interface OwnerRow {
  oid: Oid;
  table: Oid;
  column: number;
  isIdentity: boolean;
}

export interface Sequences {
  found: Found[];
  /** The column that stands for each sequence that is no definition. */
  columns: Map<Oid, Use>;
}

export function askSequences(catalog: Catalog): Promise<[SequenceRow[], OwnerRow[]]> {
  const rows = catalog.manyRows<SequenceRow>(
    {
      oid: "seqrelid",
      type: "seqtypid::regtype",
      start: "seqstart::text",
      increment: "seqincrement::text",
      min: "seqmin::text",
      max: "seqmax::text",
      cache: "seqcache::text",
      cycle: "seqcycle",
      label: "seqrelid::regclass",
    },
    "pg_sequence",
  );
  const ownerRows = catalog.manyRows<OwnerRow>(
    { oid: "objid", table: "refobjid", column: "refobjsubid", isIdentity: "deptype = 'i'" },
    `pg_sequence, LATERAL (SELECT * FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = seqrelid OFFSET 0) link
     WHERE refclassid = 'pg_class'::regclass AND deptype IN ('a', 'i')`,
  );
  return Promise.all([rows, ownerRows]);
}

/** Gives each owned sequence to its column, and finds the rest as definitions. */
export function placeSequences(
  catalog: Catalog,
  [rows, ownerRows]: [SequenceRow[], OwnerRow[]],
  relations: Relations,
  privileges: Privileges,
): Sequences {
  const sequences = relationsOfKind(relations, "sequence").sort(byName);
  const settings = new Map(rows.map((row) => [row.oid, row]));
  const owners = new Map(ownerRows.map((row) => [row.oid, row]));
  const entries = sequences.flatMap((relation) => {
    const row = settings.get(relation.oid);
    const owner = owners.get(relation.oid);
    const table = owner && relations.get(owner.table);
    if (!row || (owner && !table)) return [];
    const attribute = owner && table?.attributes[owner.column];
    const feeds = attribute?.defaultSql === `nextval(${quoteText(row.label)}::regclass)`;
    return [
      { relation, row, table, column: attribute?.column, identity: owner?.isIdentity && attribute?.identity, feeds },
    ];
  });
  // A column may own several sequences. The one that gives its values comes first.
  const rank = ({ identity, feeds }: (typeof entries)[number]): number => (identity || feeds ? 0 : 1);
  const result: Sequences = { found: [], columns: new Map() };
  for (const { relation, row, table, column, identity, feeds } of entries.sort((a, b) => rank(a) - rank(b))) {
    const { type, start, increment, min, max, cache } = row;
    const sequence: Sequence = { name: relation.name, type, start, increment, min, max, cache };
    if (row.cycle) sequence.cycle = true;
    if (!table || !column || (!identity && (!table.table || column.generation))) {
      const ownedBy = table && column && { table: table.name, column: column.name };
      result.found.push({ ...definitionOf(relation, sequence), details: sparse({ ownedBy }) });
      continue;
    }
    result.columns.set(relation.oid, { kind: "table", table: qualifiedName(table), column: column.name });
    // A column's sequence has the owner of its table, so only its grants can differ.
    const access = privileges.accessTo(`pg_class:${relation.oid}`);
    if (access?.granted || access?.revoked) sequence.access = access;
    column.generation = identity
      ? { kind: "identity", ...(identity === "a" && { always: true }), sequence }
      : { kind: "serial", sequence };
    addDetails(column, sparse({ sequenceComment: catalog.commentOn(`pg_class:${relation.oid}`) }));
    if (feeds) delete column.default;
    else if (!identity) column.default ??= "NULL";
  }
  return result;
}

function definitionOf(relation: Relation, sequence: Sequence): Found {
  const name = quoteQualified(relation);
  const sql = words(
    "CREATE",
    relation.unlogged && "UNLOGGED",
    `SEQUENCE ${name}`,
    sequence.type !== "bigint" && `AS ${sequence.type}`,
    sequenceClauses(sequence),
  );
  return foundRelation("sequence", relation, sql);
}
