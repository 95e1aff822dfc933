import { automaticName } from "../../../../schema/automatic-name";
import type { DefinitionColumn } from "../../../../schema/schema";
import { sparse } from "../../../../schema/sparse";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { defaultClause, parameterName, words } from "../../clauses";
import { type Catalog, isAmong, type Oid } from "../catalog";
import { type Found, foundRelation } from "../found";
import { type Attribute, type Relation, type Relations, relationsOfKind } from "../relations";

export async function readViews(catalog: Catalog, relations: Relations): Promise<Found[]> {
  const rows = await catalog.rows<{ oid: Oid; rule: Oid; query: string | null; populated: boolean }>(
    `SELECT oid, pg_get_viewdef(oid) AS query, relispopulated AS populated,
       (SELECT oid FROM pg_rewrite WHERE ev_class = pg_class.oid AND rulename = '_RETURN') AS rule
     FROM pg_class WHERE ${isAmong("oid", relationsOfKind(relations, "view", "materializedView"))}`,
  );
  return rows.flatMap(({ oid, rule, query, populated }): Found[] => {
    const view = relations.get(oid);
    if (!view || query === null) return [];
    const kind = view.kind === "view" ? "view" : "materializedView";
    const name = quoteQualified(view);
    const head = words("CREATE", kind === "materializedView" && "MATERIALIZED", "VIEW", name, withClause(view), "AS");
    const sql = `${head}\n${query.replace(/;$/, "")}${populated ? "" : "\n  WITH NO DATA"}`;
    const columns = detailedColumns(view, ({ defaultSql }) => defaultSql);
    return [{ ...foundRelation(kind, view, sql), columns, parts: [`pg_rewrite:${rule}`] }];
  });
}

export async function readPartitions(catalog: Catalog, relations: Relations): Promise<Found[]> {
  const rows = await catalog.rows<{ oid: Oid; bound: string | null }>(
    `SELECT oid, pg_get_expr(relpartbound, 0::oid) AS bound
     FROM pg_class WHERE ${isAmong("oid", relationsOfKind(relations, "partition"))}`,
  );
  return rows.flatMap(({ oid, bound }): Found[] => {
    const partition = relations.get(oid);
    const parent = partition?.parents[0];
    if (!partition || !parent || bound === null) return [];
    const name = quoteQualified(partition);
    const inherited = new Map(parent.attributes.flatMap((attribute) => [[attribute.column.name, attribute]]));
    const own = partition.attributes.flatMap((attribute) =>
      ownOptions(attribute, inherited.get(attribute.column.name)),
    );
    const sql = words(
      "CREATE",
      partition.unlogged && "UNLOGGED",
      `TABLE ${name} PARTITION OF ${quoteQualified(parent)}`,
      own.length > 0 && `(${own.join(", ")})`,
      bound,
      partition.partitionBy !== null && `PARTITION BY ${partition.partitionBy}`,
      withClause(partition),
    );
    const { rowSecurity, forceRowSecurity, validChecks, replicaIdentity: identity } = partition;
    const replicaIdentity = (identity === "full" || identity === "nothing") && identity;
    const notNullNames = Object.fromEntries(
      partition.attributes.flatMap((attribute) => {
        const { column, notNullName } = attribute;
        const above = inherited.get(column.name);
        const isOwn = hasOwnNotNull(attribute, above);
        const usual =
          (!isOwn && above?.notNullName) || automaticName((isOwn ? partition : parent).name, [column.name], "not_null");
        return column.notNull && notNullName && notNullName !== usual ? [[column.name, notNullName]] : [];
      }),
    );
    const details = sparse({ replicaIdentity, rowSecurity, forceRowSecurity, notNullNames, validChecks });
    return [{ ...foundRelation("partition", partition, sql), details, columns: detailedColumns(partition) }];
  });
}

export function detailedColumns(
  { attributes }: Relation,
  defaultOf?: (attribute: Attribute) => string | undefined,
): DefinitionColumn[] {
  return attributes.flatMap((attribute) => {
    const { name, comment, grants } = attribute.column;
    const details = sparse({ comment, grants, default: defaultOf?.(attribute) });
    return Object.keys(details).length > 0 ? { name, ...details } : [];
  });
}

/** What a partition's column has that its parent's does not give it. */
function ownOptions(attribute: Attribute, parent: Attribute | undefined): string[] {
  const { column, defaultSql } = attribute;
  const options = words(
    defaultSql !== parent?.defaultSql && `DEFAULT ${defaultClause(defaultSql ?? "NULL")}`,
    hasOwnNotNull(attribute, parent) && "NOT NULL",
  );
  return options ? [`${quoteName(column.name)} ${options}`] : [];
}

function hasOwnNotNull(attribute: Attribute, parent: Attribute | undefined): boolean {
  return attribute.column.notNull === true && (attribute.hasOwnNotNull || !parent?.column.notNull);
}

function withClause({ parameters }: Relation): string | false {
  const options = Object.entries(parameters).map(([name, value]) => `${parameterName(name)} = ${quoteText(value)}`);
  return options.length > 0 && `WITH (${options.join(", ")})`;
}
