import { quoteName } from "../../sql/quote";
import { readSql } from "../../sql/reader";
import { DEFINITION_KINDS, type Definition, type DefinitionName, definitionKey } from "../definition";
import { readHead } from "../definition-sql";
import type { Design } from "../design";
import type { Dialect } from "../dialect";
import { dialectIdentityOf } from "../dialect-statements";
import type { Id } from "../id";
import { unusedName } from "./names";
import { assignById, removeWhere, revise } from "./revise";

/** The kinds whose statement has their own name right after the kind. */
const NAMED_IN_HEAD = DEFINITION_KINDS.filter(
  (kind) => !["constraint", "cast", "operator", "operatorClass"].includes(kind),
);

/** It starts as a view, and becomes whatever its statement is changed to create. */
export function addDefinition(design: Design, id: Id): Design {
  const name = unusedName(
    "new_view",
    design.definitions.map((other) => other.name),
  );
  return withDefinition(design, { id, kind: "view", name, sql: `CREATE VIEW ${name} AS\nSELECT 1 AS one` });
}

export function addExtension(design: Design, id: Id, name: string): Design {
  return withDefinition(design, { id, kind: "extension", name, sql: `CREATE EXTENSION ${quoteName(name)}` });
}

function withDefinition(design: Design, definition: Definition): Design {
  return revise(design, (draft) => {
    draft.definitions.push(definition);
    removeWhere(draft.removedDefinitions, (other) => definitionKey(other) === definitionKey(definition));
  });
}

/** Under another name it is another object, so the old one counts as deleted. */
export function updateDefinition(design: Design, id: Id, changes: Partial<Definition>): Design {
  const was = design.definitions.find((definition) => definition.id === id);
  if (!was) return design;
  const [oldKey, newKey] = [definitionKey(was), definitionKey({ ...was, ...changes })];
  return revise(design, (draft) => {
    assignById(draft.definitions, id, changes);
    if (oldKey === newKey) return;
    removeWhere(draft.removedDefinitions, (other) => [oldKey, newKey].includes(definitionKey(other)));
    if (!was.external) draft.removedDefinitions.push(nameOfDefinition(was));
  });
}

/** Sets the statement, and takes from it the kind, name and table where it gives them. */
export function rewriteDefinition(design: Design, id: Id, text: string): Design {
  const sql = text.replace(/[\s;]+$/, "");
  return updateDefinition(design, id, { sql, ...identityOf(sql, design.dialect) });
}

/** As much of a definition's kind, name and table as its statement gives. */
export function identityOf(sql: string, dialect: Dialect = "postgres"): Partial<DefinitionName> {
  if (dialect !== "postgres") return dialectIdentityOf(sql, dialect);
  const kind = DEFINITION_KINDS.find((candidate) => readHead(candidate, sql));
  const name = kind && readHead(kind, sql)?.name;
  if (!kind || !name || !NAMED_IN_HEAD.includes(kind)) return kind && kind !== "operator" ? { kind } : {};
  const schemaOf = ({ schema }: { schema?: string }): string | undefined => (schema === "public" ? undefined : schema);
  if (kind === "schema" || kind === "extension") return { kind, name: name.name, on: undefined };
  if (!["trigger", "rule", "policy", "index", "publication", "publicationTable"].includes(kind))
    return { kind, name: name.name, schema: schemaOf(name), on: undefined };
  const table = readSql(sql).subject;
  return { kind, name: name.name, ...(table && { on: table.name, schema: schemaOf(table) }) };
}

export function nameOfDefinition(definition: Definition): DefinitionName {
  const { id: _id, sql: _sql, comment: _comment, access: _access, external: _external, ...name } = definition;
  return name;
}
