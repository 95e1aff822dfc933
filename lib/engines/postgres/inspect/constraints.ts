import type { ReferentialAction } from "../../../design/association";
import type { Deferrable } from "../../../design/rule";
import { type Constraint, type ForeignKey, qualifiedName } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { quoteName, quoteQualified } from "../../../sql/quote";
import { constraintClause } from "../clauses";
import { type Catalog, FIRST_USER_OID, isAmong, type Oid } from "./catalog";
import { definitionName, type Found } from "./found";
import type { ReadIndex } from "./indexes";
import { columnNames, type Relation, type Relations } from "./relations";

export interface ConstraintRow {
  oid: Oid;
  name: string;
  table: Oid;
  kind: "p" | "u" | "f" | "c" | "x";
  columns: number[] | null;
  /** The index behind it, or for a foreign key that of the target. */
  index: Oid;
  parent: Oid;
  local: boolean;
  valid: boolean;
  enforced: boolean | null;
  period: boolean | null;
  deferrable: Deferrable | null;
  noInherit: boolean;
  /** Of a check or an exclusion. */
  sql: string | null;
  foreign: ForeignRow | null;
}

interface ForeignRow {
  target: Oid;
  columns: number[];
  onDelete: string;
  onDeleteColumns: number[] | null;
  onUpdate: string;
  matchFull: boolean;
}

const ACTIONS: Record<string, ReferentialAction> = { r: "restrict", c: "cascade", n: "setNull", d: "setDefault" };
const INDEX_SUFFIXES: Record<string, string> = { p: "pkey", u: "key", x: "excl" };

export function readConstraints(catalog: Catalog): Promise<ConstraintRow[]> {
  return catalog.manyRows<ConstraintRow>(
    {
      oid: "oid",
      name: "conname",
      table: "conrelid",
      kind: "contype",
      columns: "conkey",
      index: "conindid",
      parent: "conparentid",
      local: "conislocal",
      valid: "convalidated",
      enforced: `${catalog.since(18, "conenforced")}::boolean`,
      period: `${catalog.since(18, "conperiod")}::boolean`,
      noInherit: "connoinherit",
      deferrable: "CASE WHEN condeferred THEN 'deferred' WHEN condeferrable THEN 'immediate' END",
      sql: "CASE contype WHEN 'c' THEN pg_get_expr(conbin, conrelid) WHEN 'x' THEN pg_get_constraintdef(oid) END",
      foreign: `CASE WHEN contype = 'f' THEN pg_catalog.json_build_object('target', confrelid, 'columns', confkey,
        'onDelete', confdeltype, 'onDeleteColumns', ${catalog.since(15, "confdelsetcols")}, 'onUpdate', confupdtype,
        'matchFull', confmatchtype = 'f') END`,
    },
    `pg_constraint WHERE conrelid >= ${FIRST_USER_OID} AND contype IN ('p', 'u', 'f', 'c', 'x')
       AND ${catalog.inSchemas("connamespace")}`,
  );
}

/** For each index behind a constraint, what ends the name that the server would give it. */
export function indexSuffixes(rows: ConstraintRow[]): Map<Oid, string> {
  const suffixes = new Map<Oid, string>();
  for (const { kind, index } of rows) {
    const suffix = INDEX_SUFFIXES[kind];
    if (suffix) suffixes.set(index, suffix);
  }
  return suffixes;
}

/** Gives each table its constraints, and finds as definitions those that no model can hold. */
export async function placeConstraints(
  catalog: Catalog,
  relations: Relations,
  indexes: Map<Oid, ReadIndex>,
  rows: ConstraintRow[],
): Promise<Found[]> {
  const byOid = new Map(rows.map((row) => [row.oid, row]));
  const notValid = new Set(
    rows.filter(({ kind, valid }) => kind === "c" && !valid).map(({ table, name }) => `${table} ${name}`),
  );
  const apart: { oid: Oid; row: ConstraintRow; on: Relation; constraint?: Constraint }[] = [];
  for (const row of rows) {
    const on = relations.get(row.table);
    const parent = byOid.get(row.parent);
    // A foreign key to a partitioned table has a hidden child for each partition of that table.
    if (!on || (parent && parent.foreign?.target !== row.foreign?.target)) continue;
    if (on.table && !row.local && on.parents.length > 0) continue;
    if (on.kind === "partition" && row.valid && notValid.has(`${on.parents[0]?.oid} ${row.name}`))
      on.validChecks = [...(on.validChecks ?? []), row.name].sort();
    const constraint = constraintOf(row, on, relations, indexes);
    const comment = catalog.commentOn(`pg_constraint:${row.oid}`);
    if (on.table && constraint) on.table.constraints.push(comment ? { ...constraint, comment } : constraint);
    else apart.push({ oid: row.oid, row, on, constraint });
  }
  const printed = await catalog.rows<{ oid: Oid; sql: string | null }>(
    `SELECT oid, pg_get_constraintdef(oid) AS sql FROM pg_constraint WHERE ${isAmong("oid", apart)}`,
  );
  const clauses = new Map(printed.map(({ oid, sql }) => [oid, sql]));
  return apart.flatMap(({ oid, row, on, constraint }): Found[] => {
    // The server leaves a key's storage parameters out of what it prints.
    const clause = constraint && "parameters" in constraint ? constraintClause(constraint) : clauses.get(oid);
    if (!clause) return [];
    const index = row.kind === "f" ? undefined : indexes.get(row.index);
    return [
      {
        address: `pg_constraint:${oid}`,
        name: definitionName("constraint", { schema: on.schema, name: row.name }, { on: on.name }),
        sql: `ALTER TABLE ${quoteQualified(on)} ADD CONSTRAINT ${quoteName(row.name)} ${clause}`,
        details: sparse({ shareOf: row.kind === "f" ? byOid.get(row.parent)?.name : index?.shareOf }),
        rule: constraint,
        parts: index && [`pg_class:${index.oid}`],
        implied: row.kind === "c" ? !row.local : (index?.implied ?? byOid.get(row.parent)?.name === row.name),
      },
    ];
  });
}

/** Nothing for a foreign key whose target is no model's table. */
function constraintOf(
  row: ConstraintRow,
  on: Relation,
  relations: Relations,
  indexes: Map<Oid, ReadIndex>,
): Constraint | undefined {
  const { name, deferrable, sql } = row;
  const index = indexes.get(row.index)?.index;
  switch (row.kind) {
    case "p":
    case "u":
      return {
        kind: row.kind === "p" ? "primaryKey" : "unique",
        name,
        columns: columnNames(on, row.columns ?? []),
        ...sparse({
          include: index?.include,
          nullsNotDistinct: index?.nullsNotDistinct,
          withoutOverlaps: row.period,
          deferrable,
          parameters: index?.parameters,
          invalid: index?.invalid,
        }),
      };
    case "c":
      return sql === null
        ? undefined
        : { kind: "check", name, expression: sql, ...validity(row), ...sparse({ noInherit: row.noInherit }) };
    case "x":
      return sql === null ? undefined : { kind: "exclusion", name, definition: sql.slice("EXCLUDE ".length) };
    case "f": {
      const target = row.foreign && relations.get(row.foreign.target);
      return row.foreign && target?.table ? foreignKeyOf(row, row.foreign, on, target, index?.name) : undefined;
    }
  }
}

function foreignKeyOf(
  row: ConstraintRow,
  foreign: ForeignRow,
  on: Relation,
  target: Relation,
  targetIndex: string | undefined,
): ForeignKey {
  return {
    kind: "foreignKey",
    name: row.name,
    columns: columnNames(on, row.columns ?? []),
    target: qualifiedName(target),
    targetColumns: columnNames(target, foreign.columns),
    ...sparse({
      onDelete: ACTIONS[foreign.onDelete],
      onDeleteColumns: columnNames(on, foreign.onDeleteColumns ?? []),
      onUpdate: ACTIONS[foreign.onUpdate],
      matchFull: foreign.matchFull,
      period: row.period,
      deferrable: row.deferrable,
      targetIndex,
    }),
    ...validity(row),
  };
}

function validity({ valid, enforced }: ConstraintRow): { notValid?: true; notEnforced?: true } {
  if (enforced === false) return { notEnforced: true };
  return valid ? {} : { notValid: true };
}
