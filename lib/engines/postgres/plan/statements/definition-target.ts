import { type DefinitionName, definitionKindWords } from "../../../../design/definition";
import { quoteName, quoteQualified } from "../../../../sql/quote";

/** How ALTER, DROP and COMMENT ON name a definition: `VIEW active_pets`, `TRIGGER stamp ON pets`. */
export function definitionTarget(definition: DefinitionName): string {
  const { kind, schema = "public", name, on = "", arguments: types = "" } = definition;
  const word = definitionKindWords(kind).toUpperCase();
  // The catalog is searched first, and may have a function or type of the same name.
  const qualified = `${quoteName(schema)}.${quoteName(name)}`;
  switch (kind) {
    case "schema":
    case "extension":
    case "publication":
      return `${word} ${quoteName(name)}`;
    case "function":
    case "procedure":
      return `${word} ${qualified}(${types})`;
    case "aggregate":
      return `${word} ${qualified}(${types || "*"})`;
    case "operator":
      return `${word} ${quoteName(schema)}.${name} (${types})`;
    case "operatorClass":
      return `${word} ${qualified} USING ${types}`;
    case "cast":
      return `${word} (${name})`;
    case "trigger":
    case "rule":
    case "policy":
    case "constraint":
      return `${word} ${quoteName(name)} ON ${quoteQualified({ schema, name: on })}`;
    case "partition":
      return `TABLE ${quoteQualified(definition)}`;
    case "view":
    case "materializedView":
    case "sequence":
    case "index":
      return `${word} ${quoteQualified(definition)}`;
    default:
      return `${word} ${qualified}`;
  }
}

/** How GRANT names it, which knows a view as a table and an aggregate as a function. */
export function grantTarget(definition: DefinitionName): string {
  const { kind, arguments: types } = definition;
  if (kind === "view" || kind === "materializedView") return `TABLE ${quoteQualified(definition)}`;
  if (kind !== "aggregate") return definitionTarget(definition);
  return definitionTarget({ ...definition, kind: "function", arguments: types === "*" ? "" : types });
}
