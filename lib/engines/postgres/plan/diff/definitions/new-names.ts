import { readHead } from "../../../../../design/definition-sql";
import {
  displayName,
  findByName,
  nameKey,
  type QualifiedName,
  type SchemaDefinition,
} from "../../../../../schema/schema";
import { mentionedNames, renameLabels, renameObjects } from "../../../../../sql/mentions";
import { quoteName, quoteQualified, quoteText } from "../../../../../sql/quote";
import { codeTokens, isIdentifier, isSymbol } from "../../../../../sql/tokens";
import { splitView } from "../../parts/view";
import { viewQuery } from "../../samples/definition-samples";
import { copyOf, regclass, SAMPLE } from "../../samples/sample";
import type { Comparison } from "../comparison";

/** Something that a definition names, and that the upgrade renames. */
export interface Outdated {
  words: string;
  /** Something else has that name afterwards. */
  isReused: boolean;
}

/** `original` is as the database has it. PostgreSQL itself follows a rename; only the definition's text falls behind. */
export function outdatedNames({ alignment, wanted }: Comparison, original: SchemaDefinition): Outdated[] {
  if (Object.values(alignment.renames).every((list) => list.length === 0)) return [];
  const names = mentionedNames(original.sql);
  const found = new Map<string, boolean>();
  for (const use of original.uses ?? []) {
    if (use.kind === "table") {
      const table = alignment.table(use.table);
      if (nameKey(table) !== nameKey(use.table) && names.has(use.table.name))
        found.set(displayName(use.table), findByName(wanted.tables, use.table) !== undefined);
      for (const from of alignment.columnRenames(use.table).keys()) {
        // PostgreSQL records no columns for a partition's own key.
        if ((from !== use.column && original.kind !== "partition") || !names.has(from)) continue;
        const isReused = findByName(wanted.tables, table)?.columns.some(({ name }) => name === from) === true;
        found.set(`${displayName(use.table)}.${from}`, isReused);
      }
    } else if (use.kind === "enum") {
      const type = alignment.enum(use.enum);
      if (nameKey(type) !== nameKey(use.enum) && names.has(use.enum.name))
        found.set(displayName(use.enum), findByName(wanted.enums, use.enum) !== undefined);
      for (const [from, to] of alignment.labelRenames(use.enum)) {
        const isReused = findByName(wanted.enums, type)?.labels.some(({ name }) => name === from) === true;
        if (renameLabels(original.sql, use.enum, new Map([[from, to]])) !== original.sql)
          found.set(`the label ${quoteText(from)}`, isReused);
      }
    }
  }
  return [...found].map(([words, isReused]) => ({ words, isReused }));
}

/** The definition's SQL in the new names, where that can be told for sure. */
export function respell(comparison: Comparison, original: SchemaDefinition): string | undefined {
  const { alignment } = comparison;
  const head = readHead(original.kind, original.sql);
  if (!head) return undefined;
  const tables = [
    ...new Map(
      original.uses?.flatMap((use) => (use.kind === "table" ? [[nameKey(use.table), use.table]] : [])),
    ).values(),
  ];
  const isView = original.kind === "view" || original.kind === "materializedView";
  const tail = isView ? respellView(comparison, head.tail, tables) : respellByTokens(comparison, head.tail, tables);
  if (tail === undefined) return undefined;
  let text = tail;
  for (const { owner } of new Map(alignment.renames.labels.map((rename) => [nameKey(rename.owner), rename])).values()) {
    text = renameLabels(text, owner, alignment.labelRenames(owner));
  }
  const start = original.sql.slice(0, original.sql.length - head.tail.length);
  return start + renameObjects(text, alignment.renames.enums, alignment.renames.tables);
}

/** Only the server knows which table a view's column belongs to. It is shown the renames on temporary copies. */
function respellView({ alignment, speller }: Comparison, tail: string, tables: QualifiedName[]): string | undefined {
  const renamed = tables.filter((table) => alignment.table(table) !== table || alignment.columnRenames(table).size > 0);
  if (renamed.some((table) => table.schema !== "public" || alignment.table(table).schema !== "public"))
    return undefined;
  if (renamed.length === 0) return tail;
  // Every name goes by a neutral one, so that two can swap.
  const parked = (place: number): string => `modelwright_${place}`;
  const away = renamed.flatMap((table, place) => {
    const alter = `ALTER TABLE pg_temp.${quoteName(table.name)} RENAME`;
    const columns = [...alignment.columnRenames(table)];
    return [
      ...columns.map(([from], at) => `${alter} ${quoteName(from)} TO ${parked(at)}`),
      ...columns.map(([, to], at) => `${alter} ${parked(at)} TO ${quoteName(to)}`),
      `${alter} TO ${parked(place)}`,
    ];
  });
  const back = renamed.map(
    (table, place) => `ALTER TABLE pg_temp.${parked(place)} RENAME TO ${quoteName(alignment.table(table).name)}`,
  );
  const { options, query, rest } = splitView(tail);
  const text = speller.spell({
    before: `${renamed.map(copyOf).join("; ")}; CREATE TEMP VIEW ${SAMPLE} AS `,
    text: query,
    after: `\n; ${[...away, ...back].join("; ")}`,
    read: `SELECT ${viewQuery(regclass(SAMPLE))}`,
    once: true,
  });
  return text === undefined ? undefined : `${options}AS\n${text}${rest}`;
}

/** With one table in play, a name can stand for only one thing. */
function respellByTokens({ alignment }: Comparison, tail: string, tables: QualifiedName[]): string | undefined {
  const [table, other] = tables;
  const columns = table ? alignment.columnRenames(table) : new Map<string, string>();
  if (other && tables.some((one) => alignment.columnRenames(one).size > 0)) return undefined;
  const objects = [...tables.map((from) => ({ from, to: alignment.table(from) })), ...alignment.renames.enums];
  const tokens = codeTokens(tail);
  return tokens.reduceRight((text, token, place) => {
    if (!isIdentifier(token) || isSymbol(tokens[place - 1], "::")) return text;
    const qualifier = isSymbol(tokens[place - 1], ".") ? tokens[place - 2] : undefined;
    const object = objects.find(
      ({ from }) => from.name === token.value && from.schema === (qualifier?.value ?? "public"),
    );
    const column = isSymbol(tokens[place + 1], "(") ? undefined : columns.get(token.value);
    if (object && column === undefined)
      return text.slice(0, (qualifier ?? token).start) + quoteQualified(object.to) + text.slice(token.end);
    return column === undefined ? text : text.slice(0, token.start) + quoteName(column) + text.slice(token.end);
  }, tail);
}
