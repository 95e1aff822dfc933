import type { QualifiedName } from "../../../schema/schema";
import { quoteName } from "../../../sql/quote";

/** Rails writes `billing.invoices` for a name in another schema. */
export function qualifiedName(name: string): QualifiedName {
  const dot = name.indexOf(".");
  return dot < 0 ? { schema: "public", name } : { schema: name.slice(0, dot), name: name.slice(dot + 1) };
}

export function quoteDotted(dotted: string): string {
  const { schema, name } = qualifiedName(dotted);
  return schema === "public" ? quoteName(name) : `${quoteName(schema)}.${quoteName(name)}`;
}
