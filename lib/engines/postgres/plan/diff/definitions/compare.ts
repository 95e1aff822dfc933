import { definitionKey } from "../../../../../design/definition";
import { readHead } from "../../../../../design/definition-sql";
import type { SchemaDefinition, Sequence } from "../../../../../schema/schema";
import { outerTokens } from "../../../../../sql/brackets";
import { codeTokens, isWord, sameTokens } from "../../../../../sql/tokens";
import type { DomainParts } from "../../parts/domain";
import { readCheck, readDomain } from "../../parts/domain";
import { readSequence, sequenceChanges } from "../../parts/sequence";
import { splitView } from "../../parts/view";
import { definitionSample } from "../../samples/definition-samples";
import type { Alteration } from "../../steps/change";
import type { Comparison } from "../comparison";
import type { Difference } from "./difference";
import { comparePartitions } from "./partitions/compare";
import { compareTypes, replaceUnlessStored } from "./types";

const SAME: Difference = { kind: "same" };

/** `live` is as the database has it. */
export function compareDefinitions(
  comparison: Comparison,
  live: SchemaDefinition,
  wanted: SchemaDefinition,
): Difference {
  if (wanted.kind === "partition") return comparePartitions(comparison, live, wanted);
  if (
    wanted.kind === "schema" ||
    sameTokens(live.sql, wanted.sql) ||
    comparison.goal.knownSame.has(definitionKey(wanted))
  )
    return SAME;
  const spell = (definition: SchemaDefinition): string | undefined =>
    comparison.speller.spell(definitionSample(definition));
  if (wanted.kind === "sequence") return compareSequences(readSequence(live), wanted);
  if (wanted.kind === "extension") return compareExtensions(live, wanted);

  const [had, has] = [spell(live), spell(wanted)];
  const [liveHead, wantedHead] = [readHead(live.kind, live.sql), readHead(wanted.kind, wanted.sql)];
  const isAlike = had !== undefined && had === has;
  switch (wanted.kind) {
    case "domain": {
      const [from, to] = [readDomain(had ?? liveHead?.tail ?? ""), readDomain(has ?? wantedHead?.tail ?? "")];
      if (!sameTokens(from.base, to.base))
        return replaceUnlessStored(comparison, live, "change the type under a domain that a table uses");
      const alterations = domainAlterations(from, to);
      return alterations.length === 0 ? SAME : { kind: "alter", alterations };
    }
    case "function":
    case "procedure":
      if (isAlike) return SAME;
      return sameTokens(signatureOf(had ?? liveHead?.tail), signatureOf(has ?? wantedHead?.tail))
        ? { kind: "inPlace" }
        : { kind: "replace" };
    case "materializedView": {
      const optionsOf = (tail = ""): string => splitView(tail).options;
      return isAlike && sameTokens(optionsOf(liveHead?.tail), optionsOf(wantedHead?.tail)) ? SAME : { kind: "replace" };
    }
    case "type":
      return compareTypes(comparison, live, wanted);
    case "collation":
    case "textSearchDictionary":
    case "textSearchConfiguration":
    case "operatorClass":
      return { kind: "impossible", why: "replace one that stored values may depend on" };
    default: {
      const modifiersOf = (modifiers: string[] = []): string => modifiers.filter((word) => word !== "recursive").join();
      return isAlike && modifiersOf(liveHead?.modifiers) === modifiersOf(wantedHead?.modifiers)
        ? SAME
        : { kind: "replace" };
    }
  }
}

export function compareSequences(from: Sequence, wanted: SchemaDefinition): Difference {
  const to = readSequence(wanted);
  return sequenceChanges(from, to) ? { kind: "alter", alterations: [{ kind: "sequence", from, to }] } : SAME;
}

/** Its version is the server's business. */
function compareExtensions(live: SchemaDefinition, wanted: SchemaDefinition): Difference {
  const schemaOf = ({ sql }: SchemaDefinition): string | undefined => {
    const tokens = codeTokens(sql);
    return tokens.find((_, place) => isWord(tokens[place - 1], "schema"))?.value;
  };
  const schema = schemaOf(wanted);
  return schema === undefined || schema === (schemaOf(live) ?? "public")
    ? SAME
    : { kind: "alter", alterations: [{ kind: "schema", schema }] };
}

/** The parameters and the result, which CREATE OR REPLACE cannot change. */
function signatureOf(tail = ""): string {
  const end = outerTokens(codeTokens(tail)).find((token) => isWord(token, "language", "as", "begin", "return"));
  return tail.slice(0, end?.start);
}

function domainAlterations(had: DomainParts, has: DomainParts): Alteration[] {
  const dropped = [...had.checks].filter(([name, check]) => has.checks.get(name) !== check);
  const added = [...has.checks].filter(([name, check]) => had.checks.get(name) !== check);
  return [
    ...(had.default === has.default ? [] : [{ kind: "default" as const, value: has.default }]),
    ...(had.notNull === has.notNull ? [] : [{ kind: "notNull" as const, isRequired: has.notNull }]),
    ...dropped.map(([name]): Alteration => ({ kind: "dropCheck", name })),
    ...added.map(([name, check]): Alteration => ({ kind: "addCheck", name, ...readCheck(check) })),
  ];
}
