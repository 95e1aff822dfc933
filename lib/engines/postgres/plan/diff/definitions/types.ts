import { definitionKey } from "../../../../../design/definition";
import { readHead } from "../../../../../design/definition-sql";
import { expressionsOf, rulesOf } from "../../../../../schema/rule";
import type { SchemaDefinition } from "../../../../../schema/schema";
import { splitList } from "../../../../../sql/brackets";
import { mentionedNames } from "../../../../../sql/mentions";
import { codeTokens, isSymbol, sameTokens } from "../../../../../sql/tokens";
import { columnSql } from "../../footprints/columns";
import type { Alteration } from "../../steps/change";
import type { Comparison } from "../comparison";
import type { Difference } from "./difference";

interface Attribute {
  name: string;
  type: string;
}

/** A type that no table uses is made anew. One that is stored can only gain attributes at its end, and lose any. */
export function compareTypes(comparison: Comparison, live: SchemaDefinition, wanted: SchemaDefinition): Difference {
  const { speller, samples } = comparison;
  const [had, has] = [attributesOf(live), attributesOf(wanted)];
  if (!had || !has) return replaceUnlessStored(comparison, live, "replace a type that a table uses");
  const kept = had.filter(({ name }) => has.some((other) => other.name === name));
  const isSame = ({ name, type }: Attribute, other: Attribute | undefined): boolean =>
    name === other?.name &&
    (sameTokens(type, other.type) || speller.same(samples.type({ name, type }), samples.type(other)));
  if (!kept.every((attribute, place) => isSame(attribute, has[place])))
    return replaceUnlessStored(
      comparison,
      live,
      "change the type or the place of an attribute while a table uses the type",
    );
  const dropped = had.filter((one) => !kept.includes(one));
  // Only a column of the type itself can be asked whether it has values there.
  if (dropped.length > 0 && isWrapped(comparison, live))
    return { kind: "impossible", why: "drop an attribute of a type that a domain or another type is built on" };
  const alterations: Alteration[] = [
    ...has.slice(kept.length).map((one) => ({ kind: "addAttribute" as const, ...one })),
    ...dropped.map((one) => ({ kind: "dropAttribute" as const, ...one })),
  ];
  return alterations.length === 0 ? { kind: "same" } : { kind: "alter", alterations };
}

export function replaceUnlessStored(comparison: Comparison, type: SchemaDefinition, why: string): Difference {
  const isUsed = comparison.live.tables
    .flatMap((table) => [...table.columns.flatMap(columnSql), ...rulesOf(table).flatMap(expressionsOf)])
    .some((sql) => sql.includes(type.name) && mentionedNames(sql).has(type.name));
  return isUsed || isWrapped(comparison, type) ? { kind: "impossible", why } : { kind: "replace" };
}

function isWrapped({ definitions }: Comparison, type: SchemaDefinition): boolean {
  const key = definitionKey(type);
  return definitions.some(
    ({ kind, uses }) =>
      (kind === "domain" || kind === "type") && uses?.some((use) => use.kind === "definition" && use.key === key),
  );
}

/** Nothing for a range type. */
function attributesOf({ sql }: SchemaDefinition): Attribute[] | undefined {
  const tail = readHead("type", sql)?.tail ?? "";
  const [, ...list] = codeTokens(tail);
  if (!isSymbol(list[0], "(")) return undefined;
  return splitList(list).flatMap(([name, ...type]) =>
    name ? { name: name.value, type: tail.slice(type[0]?.start, type.at(-1)?.end) } : [],
  );
}
