import { readHead } from "../../../../../design/definition-sql";
import type { SchemaDefinition, Sequence } from "../../../../../schema/schema";
import { outerTokens } from "../../../../../sql/brackets";
import { quoteName } from "../../../../../sql/quote";
import { codeTokens, isWord, sameTokens } from "../../../../../sql/tokens";
import { alterDomain, readDomain } from "../../parts/domain";
import { readSequence, sequenceChanges } from "../../parts/sequence";
import { definitionSample, splitView } from "../../samples/definition-samples";
import type { Comparison } from "../comparison";
import { comparePartitions } from "./partitions";

/** How a definition gets from what the database has to what the design says. */
export type Verdict =
  | { kind: "same" }
  /** CREATE OR REPLACE, which leaves what depends on it in place. */
  | { kind: "inPlace" }
  | { kind: "replace" }
  | { kind: "alter"; clauses: string[]; checks?: string[]; required?: string[]; removes?: boolean }
  | { kind: "impossible"; why: string };

const SAME: Verdict = { kind: "same" };

/** `live` is as the database has it. */
export function compareDefinitions(comparison: Comparison, live: SchemaDefinition, wanted: SchemaDefinition): Verdict {
  if (wanted.kind === "partition") return comparePartitions(comparison, live, wanted);
  if (wanted.kind === "schema" || sameTokens(live.sql, wanted.sql) || comparison.goal.isSpelledAs(wanted, live))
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
      if (!sameTokens(from.base, to.base)) return { kind: "impossible", why: "change the type under a domain" };
      const altered = alterDomain(from, to);
      return altered.clauses.length === 0 ? SAME : { kind: "alter", ...altered };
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

export function compareSequences(from: Sequence, wanted: SchemaDefinition): Verdict {
  const clause = sequenceChanges(from, readSequence(wanted));
  return clause ? { kind: "alter", clauses: [clause] } : SAME;
}

/** Its version is the server's business. */
function compareExtensions(live: SchemaDefinition, wanted: SchemaDefinition): Verdict {
  const schemaOf = ({ sql }: SchemaDefinition): string | undefined => {
    const tokens = codeTokens(sql);
    return tokens.find((_, place) => isWord(tokens[place - 1], "schema"))?.value;
  };
  const schema = schemaOf(wanted);
  return schema === undefined || schema === (schemaOf(live) ?? "public")
    ? SAME
    : { kind: "alter", clauses: [`SET SCHEMA ${quoteName(schema)}`] };
}

/** The parameters and the result, which CREATE OR REPLACE cannot change. */
function signatureOf(tail = ""): string {
  const end = outerTokens(codeTokens(tail)).find((token) => isWord(token, "language", "as", "begin", "return"));
  return tail.slice(0, end?.start);
}
