import { quoteName } from "../../design/sql/quote";
import { outerTokens, readHead, sameTokens } from "../../design/sql/statement";
import { codeTokens, isWord } from "../../design/sql/tokens";
import { findByName, nameKey, type SchemaDefinition, type Sequence } from "../../schema/schema";
import { readPartition } from "../match/family";
import type { Comparison } from "./comparison";
import { definitionSample, splitView } from "./definition-samples";
import { alterDomain, readDomain } from "./domain";
import { readSequence, sequenceChanges } from "./sequence";

/** How a definition gets from what the database has to what the design says. */
export type Verdict =
  | { kind: "same" }
  /** CREATE OR REPLACE, which leaves what depends on it in place. */
  | { kind: "inPlace" }
  | { kind: "replace" }
  | { kind: "alter"; clauses: string[]; checks?: string[]; removes?: boolean }
  | { kind: "impossible"; why: string };

const SAME: Verdict = { kind: "same" };

/** `live` is as the database has it. */
export function compareDefinitions(comparison: Comparison, live: SchemaDefinition, wanted: SchemaDefinition): Verdict {
  if (wanted.kind === "schema" || sameTokens(live.sql, wanted.sql) || comparison.goal.isSpelledAs(wanted, live))
    return SAME;
  const spell = (definition: SchemaDefinition): string | undefined =>
    comparison.speller.spell(definitionSample(definition, partitionKeyOf(comparison, live)));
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
    case "partition": {
      const [from, to] = [readPartition(live), readPartition(wanted)];
      const isSameParent = from && to && nameKey(from.parent) === nameKey(to.parent);
      return isSameParent && isAlike
        ? SAME
        : { kind: "impossible", why: "change a partition's parent or bounds in place" };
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

function partitionKeyOf({ alignment }: Comparison, live: SchemaDefinition): string | undefined {
  const parent = live.kind === "partition" ? readPartition(live)?.parent : undefined;
  if (!parent) return undefined;
  const table = findByName(alignment.schema.tables, alignment.table(parent));
  if (table) return alignment.source(table).partitionBy;
  const { sql = "" } =
    alignment.schema.definitions.find(
      ({ kind, schema = "public", name }) => kind === "partition" && schema === parent.schema && name === parent.name,
    ) ?? {};
  const tokens = outerTokens(codeTokens(sql));
  const by = tokens.findIndex((token, place) => isWord(token, "by") && isWord(tokens[place - 1], "partition"));
  return by < 0 ? undefined : sql.slice(tokens[by]?.end, tokens[by + 3]?.end);
}
