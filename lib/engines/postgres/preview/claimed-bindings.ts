import { definitionKey } from "../../../design/definition";
import { findByName } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Aim } from "../plan/goal/design-goal";

/**
 * Adds what the design speaks for, and forgets what it has made external, which no later upgrade may then drop.
 * `unsettled` are earlier claims that still have something to take back.
 */
export function withClaims(bindings: Bindings, { claims, external }: Aim, unsettled: string[] = []): Bindings {
  const all = [...new Set([...claims, ...unsettled])];
  const keys = new Set(external.definitions.map(definitionKey));
  return {
    ...bindings,
    tables: bindings.tables.filter((table) => !findByName(external.tables, table)),
    enums: bindings.enums.filter((type) => !findByName(external.enums, type)),
    definitions: bindings.definitions.filter(({ key }) => !keys.has(key)),
    ...(all.length > 0 && { claims: all }),
  };
}
