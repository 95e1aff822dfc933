import { type Definition, type DefinitionKind, type DefinitionName, definitionKey } from "../definition";
import type { Design } from "../design";
import type { Id } from "../id";
import { unusedName } from "./names";
import { assignById, removeWhere, revise } from "./revise";

const STARTERS = {
  view: (name: string) => `CREATE VIEW ${name} AS\nSELECT 1 AS one`,
  materializedView: (name: string) => `CREATE MATERIALIZED VIEW ${name} AS\nSELECT 1 AS one`,
  function: (name: string) => `CREATE FUNCTION ${name}() RETURNS integer\nLANGUAGE sql\nAS $$ SELECT 1 $$`,
  sequence: (name: string) => `CREATE SEQUENCE ${name}`,
  domain: (name: string) => `CREATE DOMAIN ${name} AS text`,
};

/** Kinds that can stand alone start with a statement to change. */
export function addDefinition(design: Design, id: Id, kind: DefinitionKind): Design {
  const name = unusedName(
    `new_${kind.replace(/^.*(?=[A-Z])/, "").toLowerCase()}`,
    design.definitions.map((other) => other.name),
  );
  const starters: Partial<Record<DefinitionKind, (name: string) => string>> = STARTERS;
  const definition = {
    id,
    kind,
    name,
    sql: starters[kind]?.(name) ?? "",
    ...(kind === "function" && { arguments: "" }),
  };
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
    draft.removedDefinitions.push(nameOfDefinition(was));
  });
}

export function nameOfDefinition({ id: _id, sql: _sql, comment: _comment, ...name }: Definition): DefinitionName {
  return name;
}
