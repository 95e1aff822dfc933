import { nameKey, qualifiedName } from "../../../schema/schema";
import { codeTokens, isIdentifier } from "../../../sql/tokens";
import { relationsOf } from "../plan/live/relations";
import type { UpdateRows } from "../plan/steps/change";
import type { Probing } from "./finding";

/**
 * Steps run with `public` before the database's own search path. A trigger finds the same things on both, unless a
 * schema that the database searches first has a name that `public` has too. Then this gives the path that it needs.
 */
export function pathForTriggers({ planned, facts }: Probing, { table, isQuiet }: UpdateRows): string | undefined {
  const { tables, enums, definitions, server } = planned.original;
  const path = codeTokens(facts.searchPath)
    .filter(isIdentifier)
    .map(({ value }) => (value === "$user" ? server?.role : value));
  const before = path.includes("public") ? path.slice(0, path.indexOf("public")) : path;
  const names = [...tables, ...enums, ...definitions.filter(({ on }) => on === undefined)].map(qualifiedName);
  const first = new Set(names.flatMap(({ schema, name }) => (before.includes(schema) ? name : [])));
  if (isQuiet || !names.some(({ schema, name }) => schema === "public" && first.has(name))) return undefined;
  const all = relationsOf(planned);
  const family = new Set(all.withDescendants(all.find(table)).map(({ relation }) => nameKey(relation)));
  const hasTriggers = definitions.some(
    ({ kind, schema, on = "" }) => kind === "trigger" && family.has(nameKey(qualifiedName({ schema, name: on }))),
  );
  return hasTriggers ? `${facts.searchPath}${path.includes("public") ? "" : ", public"}` : undefined;
}
