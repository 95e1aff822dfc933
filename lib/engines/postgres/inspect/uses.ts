import { definitionKey } from "../../../design/definition";
import { type EnumType, qualifiedName, type Use } from "../../../schema/schema";
import {
  addressSql,
  type Catalog,
  compareText,
  FIRST_USER_OID,
  isAmong,
  type ObjectAddress,
  type Oid,
} from "./catalog";
import type { ConstraintRow } from "./constraints";
import { type Found, oidOf } from "./found";
import type { ReadIndex } from "./indexes";
import type { Relations } from "./relations";

/** All that a definition may depend on, other than definitions. */
export interface Usable {
  relations: Relations;
  enums: Map<Oid, EnumType>;
  indexes: Map<Oid, ReadIndex>;
  constraints: ConstraintRow[];
  sequenceColumns: Map<Oid, Use>;
}

interface DependencyRow {
  user: ObjectAddress;
  used: ObjectAddress;
  column: number;
}

export async function readUses(catalog: Catalog, found: Found[], usable: Usable): Promise<Map<Found, Use[]>> {
  const definitions = new Map<ObjectAddress, Found>();
  for (const one of found) for (const address of [one.address, ...(one.parts ?? [])]) definitions.set(address, one);
  const users = [...definitions.keys()].map((address) => ({ oid: oidOf(address) }));
  // An array stands for its element, and a row type for its relation.
  const rows = await catalog.rows<DependencyRow>(
    `SELECT ${addressSql("classid", "objid")} AS user, refobjsubid AS column,
       coalesce(CASE WHEN refclassid = 'pg_type'::regclass THEN (
         SELECT CASE WHEN typrelid <> 0 AND (SELECT relkind FROM pg_class WHERE oid = typrelid) <> 'c'
           THEN 'pg_class:' || typrelid::text ELSE 'pg_type:' || oid::text END
         FROM pg_type WHERE oid = coalesce((SELECT nullif(typelem, 0) FROM pg_type WHERE oid = refobjid AND typlen = -1), refobjid)
       ) END, ${addressSql("refclassid", "refobjid")}) AS used
     FROM pg_depend WHERE ${isAmong("objid", users)} AND refobjid >= ${FIRST_USER_OID}`,
  );
  const keys = new Map(usable.constraints.map((row) => [row.oid, row]));
  const useOf = ({ used, column }: DependencyRow): Use | undefined => {
    const extension = catalog.extensionOf.get(used);
    const definition = definitions.get(extension ? `pg_extension:${extension}` : used);
    const oid = oidOf(used);
    const isKey = used.startsWith("pg_constraint:") && keys.get(oid)?.kind === "p";
    const table = isKey ? usable.relations.get(keys.get(oid)?.table ?? "") : undefined;
    if (table) return { kind: "constraint", table: qualifiedName(table), name: keys.get(oid)?.name ?? "" };
    if (definition && definition.name.kind !== "partition")
      return { kind: "definition", key: definitionKey(definition.name) };
    if (used.startsWith("pg_class:")) return relationUse(usable, oid, column);
    const found = used.startsWith("pg_type:") ? usable.enums.get(oid) : undefined;
    return found && { kind: "enum", enum: qualifiedName(found) };
  };
  const uses = new Map<Found, Map<string, Use>>();
  for (const row of rows) {
    const user = definitions.get(row.user);
    const use = user && definitions.get(row.used) !== user ? useOf(row) : undefined;
    if (user && use) uses.set(user, (uses.get(user) ?? new Map()).set(JSON.stringify(use), use));
  }
  return new Map(
    [...uses].map(([user, all]) => [user, [...all].sort(([a], [b]) => compareText(a, b)).map(([, use]) => use)]),
  );
}

/** An index of a table stands for that table, and an owned sequence for its column. */
function relationUse({ relations, indexes, sequenceColumns }: Usable, oid: Oid, number: number): Use | undefined {
  const relation = indexes.get(oid)?.on ?? relations.get(oid);
  if (relation?.kind !== "table" && relation?.kind !== "partition") return sequenceColumns.get(oid);
  const column = relation.oid === oid ? relation.attributes[number]?.column.name : undefined;
  return { kind: "table", table: qualifiedName(relation), ...(column !== undefined && { column }) };
}
