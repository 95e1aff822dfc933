import { readHead } from "../../../../design/definition-sql";
import type { Column, QualifiedName, SchemaDefinition } from "../../../../schema/schema";
import { qualifiedName } from "../../../../schema/schema";
import { closingBracket, outerTokens, splitList } from "../../../../sql/brackets";
import { readName } from "../../../../sql/mentions";
import { codeTokens, isIdentifier, isSymbol, isWord, type Token } from "../../../../sql/tokens";

export type ColumnOptions = Pick<Column, "default" | "notNull">;

/** A CREATE TABLE … PARTITION OF statement, taken apart. */
export interface PartitionParts {
  parent: QualifiedName;
  /** FOR VALUES or DEFAULT, with any PARTITION BY. */
  bounds: string;
  /** The two halves of `bounds`, without the words PARTITION BY. */
  values: string;
  partitionBy?: string;
  /** By the name of a column: what the partition has that its parent does not give it. */
  own: Map<string, ColumnOptions>;
  parameters: Record<string, string>;
  unlogged: boolean;
}

const OPTION_WORDS = ["default", "not", "constraint", "check", "unique", "primary", "references", "collate"];

export function readPartitionParts(definition: SchemaDefinition): PartitionParts | undefined {
  const partition = readPartition(definition);
  if (!partition) return undefined;
  const { parent, tail } = partition;
  const all = codeTokens(tail);
  const hasList = isSymbol(all[0], "(");
  const rest = hasList ? all.slice(closingBracket(all) + 1) : all;
  const outer = outerTokens(rest);
  const options = outer.find((token, place) => isWord(token, "with") && !isWord(outer[place - 1], "values"));
  const by = outer.findIndex((token) => isWord(token, "partition"));
  return {
    parent,
    values: tail.slice(rest[0]?.start, (outer[by] ?? options)?.start).trim(),
    ...(by >= 0 && { partitionBy: tail.slice(outer[by + 1]?.end, options?.start).trim() }),
    bounds: tail.slice(rest[0]?.start, options?.start),
    own: new Map(hasList ? splitList(all).map((item) => [item[0]?.value ?? "", optionsIn(tail, item)]) : []),
    parameters: Object.fromEntries(options ? splitList(rest.slice(rest.indexOf(options))).map(parameterIn) : []),
    unlogged: readHead("partition", definition.sql)?.modifiers.includes("unlogged") === true,
  };
}

function optionsIn(text: string, item: Token[]): ColumnOptions {
  const tokens = outerTokens(item.slice(1));
  const starts = tokens.filter((token) => isWord(token, ...OPTION_WORDS));
  const at = starts.findIndex((token) => isWord(token, "default"));
  return {
    ...(at >= 0 && { default: text.slice(starts[at]?.end, starts[at + 1]?.start ?? item.at(-1)?.end).trim() }),
    ...(tokens.some((token, place) => isWord(token, "not") && isWord(tokens[place + 1], "null")) && { notNull: true }),
  };
}

function parameterIn(item: Token[]): [name: string, value: string] {
  const joined = (tokens: Token[]): string => tokens.map(({ value }) => value).join("");
  const equals = item.findIndex((token) => isSymbol(token, "="));
  return equals < 0 ? [joined(item), "true"] : [joined(item.slice(0, equals)), joined(item.slice(equals + 1))];
}

/** PostgreSQL works out a partition's bounds as it reads them, also where they call a volatile function. */
export function hasConstantBounds(bounds: string): boolean {
  const tokens = codeTokens(bounds);
  const key = outerTokens(tokens).find((token) => isWord(token, "partition"));
  return tokens.slice(0, key && tokens.indexOf(key)).every((token, place) => {
    const isCall =
      isIdentifier(token) && isSymbol(tokens[place + 1], "(") && !isWord(token, "from", "to", "in", "with");
    return !isCall && !isSymbol(token, ".") && !isWord(token, "uescape");
  });
}

/** A partition's parent, and the text after its name. */
export function readPartition({ sql }: SchemaDefinition): { parent: QualifiedName; tail: string } | undefined {
  const tail = readHead("partition", sql)?.tail ?? "";
  const parent = readName(codeTokens(tail), 2);
  return parent && { parent: qualifiedName(parent), tail: tail.slice(parent.end) };
}

/** Whether a partition's own constraint is a foreign key. */
export function isForeignKey({ sql }: SchemaDefinition): boolean {
  const [, , , word] = codeTokens(readHead("constraint", sql)?.tail ?? "");
  return isWord(word, "foreign");
}

/** Whether it is an index, or a constraint that has one. */
export function isIndexed({ kind, sql }: SchemaDefinition): boolean {
  if (kind !== "constraint") return kind === "index";
  const [, , , word] = codeTokens(readHead(kind, sql)?.tail ?? "");
  return isWord(word, "primary", "unique", "exclude");
}

/** The table that a constraint points at, if it is a foreign key. */
export function foreignKeyTarget({ sql }: SchemaDefinition): QualifiedName | undefined {
  return nameAfter(sql, "references");
}

export function isDefaultPartition(definition: SchemaDefinition): boolean {
  return outerTokens(codeTokens(readPartition(definition)?.tail ?? "")).some((token) => isWord(token, "default"));
}

/** The relation that follows a keyword outside all brackets. */
export function nameAfter(sql: string, keyword: string): QualifiedName | undefined {
  const tokens = codeTokens(sql);
  const marker = outerTokens(tokens).findLast((token) => isWord(token, keyword));
  const name = marker && readName(tokens, tokens.indexOf(marker) + 1);
  return name && qualifiedName(name);
}
