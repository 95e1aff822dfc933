import { definitionKey } from "../../../../design/definition";
import { readHead } from "../../../../design/definition-sql";
import { type EnumType, nameKey, qualifiedName, type Schema } from "../../../../schema/schema";
import { isKeyword, quoteQualified, quoteText } from "../../../../sql/quote";
import { codeTokens, isIdentifier, isSymbol } from "../../../../sql/tokens";
import type { ObjectRename } from "../../../../upgrade/match/renames";

/** A temporary type in place of one that the database does not yet have as it is wanted. */
export interface StandIn extends ObjectRename {
  create: string;
}

/** How a stand-in shows in the server's messages. */
export const STAND_IN_NAME = / ?"?(pg_temp\w*\.)?modelwright_type_\d+\w*"?/g;

/** Merely reading a constant can run a domain's checks, so only one that calls nothing else gets a stand-in. */
const HARMLESS = "varying length char_length octet_length lower upper btrim abs cardinality array_length".split(" ");

export function standInsFor(live: Schema, wanted: Schema): StandIn[] {
  const labelsOf = (type: EnumType): string => type.labels.map((label) => quoteText(label.name)).join(", ");
  const liveLabels = new Map(live.enums.map((type) => [nameKey(type), labelsOf(type)]));
  const liveKeys = new Set(live.definitions.map(definitionKey));
  const enums = wanted.enums
    .filter((type) => liveLabels.get(nameKey(type)) !== labelsOf(type))
    .map((type) => ({ from: qualifiedName(type), word: "TYPE", tail: `AS ENUM (${labelsOf(type)})` }));
  const domains = wanted.definitions
    .filter((definition) => definition.kind === "domain" && !liveKeys.has(definitionKey(definition)))
    .map((domain) => ({
      from: qualifiedName(domain),
      word: "DOMAIN",
      tail: readHead("domain", domain.sql)?.tail ?? "",
    }))
    .filter(({ tail }) => isHarmless(tail));
  return [...enums, ...domains].map(({ from, word, tail }, place) => {
    const to = { schema: "pg_temp", name: `modelwright_type_${place + 1}` };
    return { from, to, create: `CREATE ${word} ${quoteQualified(to)} ${tail}` };
  });
}

/** One statement that makes them all, and never fails: what needs a type that cannot be made counts as different or as not checked. */
export function preludeOf(standIns: StandIn[]): string[] {
  const tries = standIns.map(
    ({ create }) => `BEGIN EXECUTE ${quoteText(create)}; EXCEPTION WHEN OTHERS THEN NULL; END;`,
  );
  return tries.length > 0 ? [`DO ${quoteText(`BEGIN ${tries.join("\n")} END`)}`] : [];
}

function isHarmless(sql: string): boolean {
  const tokens = codeTokens(sql);
  return tokens.every((token, place) => {
    if (isSymbol(token, ".")) return false;
    if (!isIdentifier(token) || !isSymbol(tokens[place + 1], "(")) return true;
    return token.kind === "word" && (isKeyword(token.value) || HARMLESS.includes(token.value));
  });
}
