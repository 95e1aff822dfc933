import { readHead } from "../../../../design/definition-sql";
import type { SequenceOptions } from "../../../../design/field";
import { parseType } from "../../../../design/field-type";
import type { Column, SchemaDefinition, Sequence } from "../../../../schema/schema";
import { isSequenceType, sequenceFor } from "../../../../schema/sequence";
import { codeTokens, isSymbol, isWord } from "../../../../sql/tokens";
import { sequenceClauses, words } from "../../clauses";

/** The options of a CREATE SEQUENCE statement, with PostgreSQL's defaults for the rest. */
export function readSequence({ name, sql }: SchemaDefinition): Sequence {
  const tokens = codeTokens(readHead("sequence", sql)?.tail ?? "");
  const placeOf = (word: string): number =>
    tokens.findIndex((token, place) => isWord(token, word) && !isWord(tokens[place - 1], "no"));
  const numberAfter = (word: string): string | undefined => {
    const rest = placeOf(word) < 0 ? [] : tokens.slice(placeOf(word));
    const place = rest.findIndex((token) => token.kind === "number");
    return place < 0 ? undefined : `${isSymbol(rest[place - 1], "-") ? "-" : ""}${rest[place]?.value}`;
  };
  const type = placeOf("as") < 0 ? "bigint" : parseType(tokens[placeOf("as") + 1]?.value ?? "").name;
  const options: SequenceOptions = {
    name,
    type: isSequenceType(type) ? type : "bigint",
    start: numberAfter("start"),
    increment: numberAfter("increment"),
    min: numberAfter("minvalue"),
    max: numberAfter("maxvalue"),
    cache: numberAfter("cache"),
    cycle: placeOf("cycle") >= 0,
  };
  return sequenceFor("", { name: "", type: "bigint" }, options);
}

/** All of ALTER SEQUENCE that follows the name. It is empty when the options are the same. */
export function sequenceChanges(from: Sequence, to: Sequence): string {
  return words(
    from.type !== to.type && `AS ${to.type}`,
    sequenceClauses(to, from.type === to.type ? from : retyped(from, to.type)),
  );
}

/** Bounds that are those of the old type follow a sequence to its new one. */
export function retyped(sequence: Sequence, type: Sequence["type"]): Sequence {
  const boundsOf = (candidate: Sequence["type"]): Pick<Sequence, "min" | "max"> => ({
    min: sequenceFor("", { name: "", type: candidate }, { increment: "-1" }).min,
    max: sequenceFor("", { name: "", type: candidate }).max,
  });
  const [had, has] = [boundsOf(sequence.type), boundsOf(type)];
  return {
    ...sequence,
    type,
    min: sequence.min === had.min ? has.min : sequence.min,
    max: sequence.max === had.max ? has.max : sequence.max,
  };
}

export function sequenceOf({ generation }: Pick<Column, "generation">): Sequence | undefined {
  return generation && generation.kind !== "expression" ? generation.sequence : undefined;
}
