import {
  type Column,
  type QualifiedName,
  qualifiedName,
  type ReplicaIdentity,
  type Table,
} from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { type Catalog, FIRST_USER_OID, type Oid, parametersOf } from "./catalog";

const KINDS = {
  r: "table",
  p: "table",
  v: "view",
  m: "materializedView",
  S: "sequence",
  c: "composite",
  i: "index",
  I: "index",
} as const;

/** A row of `pg_class`. */
export interface Relation extends QualifiedName {
  oid: Oid;
  kind: (typeof KINDS)[keyof typeof KINDS] | "partition";
  unlogged: boolean;
  parameters: Record<string, string>;
  /** The access method of an index. */
  method: Oid;
  rowSecurity: boolean;
  forceRowSecurity: boolean;
  replicaIdentity?: ReplicaIdentity;
  partitionBy: string | null;
  /** What it inherits from, or is a partition of. */
  parents: Relation[];
  /** By column number, so the dropped ones leave holes. `readColumns` fills it. */
  attributes: Attribute[];
  /** Of a partition: the checks that are valid on it and not on its parent. `placeConstraints` fills it. */
  validChecks?: string[];
  /** Present where a model stands for the relation. */
  table?: Table;
}

export interface Attribute {
  column: Column;
  typeOid: Oid;
  collationOid: Oid;
  /** Always, by default, or none. */
  identity: "a" | "d" | "";
  /** As the server prints it, also on a serial column. */
  defaultSql?: string;
  /** From PostgreSQL 18 on, a partition may have a NOT NULL of its own beside its parent's. */
  hasOwnNotNull?: true;
  /** On a table, only where it is not the name that the server would make up. */
  notNullName?: string;
}

export type Relations = Map<Oid, Relation>;

interface RelationRow {
  oid: Oid;
  name: string;
  schema: Oid;
  kind: keyof typeof KINDS | "t";
  partition: boolean;
  unlogged: boolean;
  options: string[] | null;
  method: Oid;
  toast: Oid;
  secure: boolean;
  forced: boolean;
  identity: "d" | "n" | "f" | "i";
  identityIndex: string | null;
  key: string | null;
}

interface ParentRow {
  child: Oid;
  parent: Oid;
}

export async function readRelations(catalog: Catalog): Promise<Relations> {
  const asked = catalog.manyRows<RelationRow>(
    {
      oid: "oid",
      name: "relname",
      schema: "relnamespace",
      kind: "relkind",
      partition: "relispartition",
      unlogged: "relpersistence = 'u'",
      options: "reloptions",
      method: "relam",
      toast: "reltoastrelid",
      secure: "relrowsecurity",
      forced: "relforcerowsecurity",
      identity: "relreplident",
      identityIndex: `CASE WHEN relreplident = 'i' THEN (SELECT marked.relname FROM pg_index JOIN pg_class marked
        ON marked.oid = indexrelid WHERE indrelid = pg_class.oid AND indisreplident) END`,
      key: "CASE WHEN relkind = 'p' THEN pg_get_partkeydef(oid) END",
    },
    `pg_class WHERE ${catalog.inSchemas("relnamespace")} AND relkind IN ('r', 'p', 'v', 'm', 'S', 'c', 'i', 'I')
       OR relkind = 't' AND reloptions IS NOT NULL`,
  );
  const [rows, parents] = await Promise.all([
    asked,
    catalog.rows<ParentRow>(
      `SELECT inhrelid AS child, inhparent AS parent FROM pg_inherits WHERE inhrelid >= ${FIRST_USER_OID} ORDER BY inhseqno`,
    ),
  ]);
  const toastOptions = new Map(rows.filter(({ kind }) => kind === "t").map(({ oid, options }) => [oid, options]));
  const relations: Relations = new Map();
  for (const row of rows) {
    const schema = catalog.schemas.get(row.schema);
    if (row.kind === "t" || schema === undefined || catalog.extensionOf.has(`pg_class:${row.oid}`)) continue;
    relations.set(row.oid, {
      oid: row.oid,
      schema,
      name: row.name,
      kind: row.partition && KINDS[row.kind] === "table" ? "partition" : KINDS[row.kind],
      unlogged: row.unlogged,
      parameters: parametersOf(row.options, toastOptions.get(row.toast)),
      method: row.method,
      rowSecurity: row.secure,
      forceRowSecurity: row.forced,
      replicaIdentity: identityOf(row),
      partitionBy: row.key,
      parents: [],
      attributes: [],
    });
  }
  linkParents(parents, relations);
  for (const relation of relations.values()) if (relation.kind === "table") relation.table = tableOf(catalog, relation);
  return relations;
}

/** A table whose identity index was dropped behaves as one with none. */
function identityOf({ identity, identityIndex }: RelationRow): ReplicaIdentity | undefined {
  if (identityIndex !== null) return { index: identityIndex };
  return identity === "d" ? undefined : identity === "f" ? "full" : "nothing";
}

export function columnNames(relation: Relation, numbers: number[]): string[] {
  return numbers.map((number) => relation.attributes[number]?.column.name).filter((name) => name !== undefined);
}

export function relationsOfKind(relations: Relations, ...kinds: Relation["kind"][]): Relation[] {
  return [...relations.values()].filter(({ kind }) => kinds.includes(kind));
}

function linkParents(rows: ParentRow[], relations: Relations): void {
  for (const row of rows) {
    const parent = relations.get(row.parent);
    if (parent) relations.get(row.child)?.parents.push(parent);
  }
  // The partitions of an extension's table are that extension's business.
  const isStray = ({ kind, parents: [parent] }: Relation): boolean =>
    kind === "partition" && (!parent || isStray(parent));
  for (const relation of relations.values()) if (isStray(relation)) relations.delete(relation.oid);
}

function tableOf(catalog: Catalog, relation: Relation): Table {
  const { schema, name, unlogged, parameters, partitionBy, rowSecurity, forceRowSecurity } = relation;
  return {
    schema,
    name,
    columns: [],
    indexes: [],
    constraints: [],
    ...sparse({
      unlogged,
      parameters,
      partitionBy,
      inherits: relation.parents.map(qualifiedName),
      rowSecurity,
      forceRowSecurity,
      replicaIdentity: relation.replicaIdentity,
      comment: catalog.commentOn(`pg_class:${relation.oid}`),
    }),
  };
}
