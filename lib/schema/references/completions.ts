import { dialectOf } from "../../design/dialect";
import { shortType } from "../../design/field-type";
import { writtenName } from "../../sql/dialect";
import { tokensIn } from "../../sql/dialect-tokens";
import { quoteQualified } from "../../sql/quote";
import { readSql } from "../../sql/reader";
import type { Scope, Source } from "../../sql/reader/references";
import { columnsOfSource } from "../../sql/reader/resolve";
import { isSymbol, tokenize } from "../../sql/tokens";
import { RELATION_KINDS, type SchemaCatalog, sourceOf, type WrittenName } from "./catalog";

export interface Completion {
  text: string;
  kind: "column" | "table" | "type" | "function" | "value";
  /** A column's type, or what sort of thing it is. */
  detail: string;
}

/** The design's names that fit at this place of a text, and where the word that they would replace starts. */
export function completionsAt(
  sql: string,
  place: number,
  catalog: SchemaCatalog,
  table?: WrittenName,
): { from: number; completions: Completion[] } {
  const around = table ? [sourceOf(table)] : [];
  const dialect = dialectOf(catalog.schema);
  // Without its dollar quotes, the body of a function is made of tokens too.
  const open = sql.replace(/\$\w*\$/g, (quote) => " ".repeat(quote.length));
  const token = tokensIn(dialect, open).find(({ start, end }) => start < place && place <= end);
  const isAfterText = token?.kind === "string" && place === token.end;
  if (isAfterText || token?.kind === "comment" || token?.kind === "number") return { from: place, completions: [] };
  if (token && sql[token.start] === "'") {
    const closed = token.kind === "broken" ? `${sql.slice(0, place)}'${sql.slice(place)}` : sql;
    return { from: token.start + 1, completions: valuesAt(closed, token.start, catalog, around) };
  }
  const from = place - (/[\p{L}\p{N}_]*$/u.exec(sql.slice(0, place))?.[0].length ?? 0);
  // With a name in the gap, a text that is still being typed can be read as far as its tables.
  const whole = readSql(withBracketsClosed(`${sql.slice(0, from)}placeholder${sql.slice(place)}`), dialect);
  const references = whole.body ?? whole;
  const reference = references.columns.find((column) => column.token.start === from);
  const inScope = [...sourcesIn(reference?.scope), ...around];
  const sources = inScope.length > 0 ? inScope : references.relations.map(sourceOf);
  const qualifier = reference?.qualifier?.name;
  const columns = sources
    .filter((source) => (qualifier === undefined ? !source.needsQualifier : source.name === qualifier))
    .flatMap((source) => columnsOfSource(source, catalog.columnsOf).columns)
    .map(
      ({ name, origin }): Completion => ({
        text: writtenName(dialect, origin?.name ?? name),
        kind: "column",
        detail: origin ? shortType(origin.type, catalog.schema.dialect) : "",
      }),
    );
  const all = sql[from - 1] === "." ? columns : [...columns, ...objectsOf(catalog)];
  return { from, completions: [...new Map(all.map((one) => [`${one.kind} ${one.text}`, one])).values()] };
}

function withBracketsClosed(sql: string): string {
  const count = (bracket: string): number => tokenize(sql).filter((token) => isSymbol(token, bracket)).length;
  return sql + ")".repeat(Math.max(0, count("(") - count(")")));
}

function sourcesIn(scope: Scope | undefined): Source[] {
  return scope ? [...scope.sources, ...sourcesIn(scope.parent)] : [];
}

function valuesAt(sql: string, start: number, catalog: SchemaCatalog, around: Source[]): Completion[] {
  const column = readSql(withBracketsClosed(sql), catalog.schema.dialect).texts.find(
    ({ token }) => token.start === start,
  )?.column;
  const meant = column && catalog.resolve(column, around);
  const origin = meant?.kind === "column" ? meant.origin : undefined;
  const type = origin && catalog.enumOf(origin);
  const values =
    (type ?? origin)?.labels?.map(({ name }) => name) ?? origin?.storedValues?.map(({ value }) => value) ?? [];
  return values.map((value) => ({ text: value.replaceAll("'", "''"), kind: "value", detail: type?.name ?? "model" }));
}

function objectsOf({ schema: { tables, enums, definitions, dialect } }: SchemaCatalog): Completion[] {
  const offer = (kind: Completion["kind"], names: WrittenName[], detail: string = kind): Completion[] =>
    names.map((name) => ({ text: dialect ? writtenName(dialect, name.name) : quoteQualified(name), kind, detail }));
  const defined = (...kinds: string[]): WrittenName[] => definitions.filter(({ kind }) => kinds.includes(kind));
  return [
    ...offer("table", tables),
    ...offer("table", defined(...RELATION_KINDS), "definition"),
    ...offer("type", [...enums, ...defined("domain", "type")]),
    ...offer("function", defined("function", "aggregate")),
  ];
}
