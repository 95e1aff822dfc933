import { readHead } from "../../../../design/definition-sql";
import { columnsOf, rulesOf } from "../../../../schema/rule";
import { primaryKeyOf, type SchemaDefinition, type Table } from "../../../../schema/schema";
import { mentionedColumns } from "../../../../sql/mentions";
import { codeTokens, isIdentifier, isSymbol, isWord } from "../../../../sql/tokens";

/** How one publication carries one table. */
export interface Publishing {
  publication: string;
  /** Updates or deletes, which take a replica identity. */
  needsIdentity: boolean;
  /** Nothing stands for all. */
  columns?: string[];
  filterColumns: string[];
}

export function isPublishing({ kind }: SchemaDefinition): boolean {
  return kind === "publication" || kind === "publicationTable";
}

export function publishesAllTables(definition: SchemaDefinition): boolean {
  return definition.kind === "publication" && readPublication(definition).isForAll;
}

/** The publications among these definitions that carry the table. */
export function publishingOf(definitions: SchemaDefinition[], table: Table): Publishing[] {
  return definitions.flatMap((definition): Publishing[] => {
    if (definition.kind !== "publication") return [];
    const { isForAll, schemas, needsIdentity } = readPublication(definition);
    const entry = definitions.find(
      ({ kind, name, schema = "public", on }) =>
        kind === "publicationTable" && name === definition.name && schema === table.schema && on === table.name,
    );
    const common = { publication: definition.name, needsIdentity };
    if (entry) return [{ ...common, ...readEntry(entry) }];
    return !table.unlogged && (isForAll || schemas.includes(table.schema)) ? [{ ...common, filterColumns: [] }] : [];
  });
}

/** The columns by which a changed row is told apart. Nothing where the table has no usable replica identity. */
export function identityColumns(table: Table): string[] | undefined {
  const { replicaIdentity: identity = "default" } = table;
  if (identity === "full") return table.columns.map(({ name }) => name);
  if (identity === "nothing") return undefined;
  const rule =
    identity === "default" ? primaryKeyOf(table) : rulesOf(table).find(({ name }) => name === identity.index);
  if (!rule || ("deferrable" in rule && rule.deferrable)) return undefined;
  return "columns" in rule ? rule.columns : columnsOf(rule.kind === "index" ? { ...rule, include: undefined } : rule);
}

function readPublication({ kind, sql }: SchemaDefinition): {
  isForAll: boolean;
  schemas: string[];
  needsIdentity: boolean;
} {
  const tokens = codeTokens(readHead(kind, sql)?.tail ?? "");
  const end = tokens.findIndex((token) => isWord(token, "with"));
  const scope = end < 0 ? tokens : tokens.slice(0, end);
  const actions = tokens.find((_, place) => end >= 0 && place > end && isWord(tokens[place - 2], "publish"))?.value;
  return {
    isForAll: scope.some((token) => isWord(token, "all")),
    schemas: scope.flatMap((token, place) =>
      isWord(scope[place - 1], "schema") || isSymbol(scope[place - 1], ",") ? token.value : [],
    ),
    needsIdentity: actions === undefined || /update|delete/i.test(actions),
  };
}

function readEntry({ sql }: SchemaDefinition): Pick<Publishing, "columns" | "filterColumns"> {
  const tokens = codeTokens(sql);
  const where = tokens.find((token) => isWord(token, "where"));
  const head = where ? tokens.slice(0, tokens.indexOf(where)) : tokens;
  const open = head.findIndex((token) => isSymbol(token, "("));
  return {
    ...(open >= 0 && { columns: head.slice(open).flatMap((token) => (isIdentifier(token) ? token.value : [])) }),
    filterColumns: where ? [...mentionedColumns(sql.slice(where.end))] : [],
  };
}
