import { dialectOf } from "../../design/dialect";
import { QUOTE, type Quoting } from "../../sql/dialect";
import { readName } from "../../sql/mentions";
import { quoteQualified } from "../../sql/quote";
import { readSql } from "../../sql/reader";
import type { ColumnReference, NameReference, References, Source, TextReference } from "../../sql/reader/references";
import { findSource } from "../../sql/reader/resolve";
import { applyEdits, type TextEdit } from "../../sql/text-edits";
import { codeTokens } from "../../sql/tokens";
import { keyOf, type WrittenName } from "./catalog";
import type { Renaming } from "./renaming";

/** An expression or statement in the new names, with the meaning that it had. `around` is as for `SchemaCatalog.resolve`. */
export function rewriteSql(sql: string, renaming: Renaming, around: Source[] = []): string {
  return applyEdits(sql, new Rewriter(readSql(sql, renaming.before.schema.dialect), renaming, around).edits());
}

/** As `rewriteSql`, and in the body of a function too. NEW and OLD follow only where all of its triggers' tables agree. */
export function rewriteDefinitionSql(definition: WrittenName & { sql: string }, renaming: Renaming): string {
  const references = readSql(definition.sql, renaming.before.schema.dialect);
  const { body } = references;
  const [first = [], ...others] = body
    ? renaming.before.rowsAround(definition).map((rows) => new Rewriter(body, renaming, rows).edits())
    : [];
  const agreed = first.filter(({ start, text }) =>
    others.every((edits) => edits.some((edit) => edit.start === start && edit.text === text)),
  );
  return applyEdits(definition.sql, [...new Rewriter(references, renaming, []).edits(), ...agreed]);
}

/** The items of an array written as `'{a,b}'`, or else the one value. */
export function valuesIn(text: string): string[] {
  return /^\{[^"{}]*\}$/.test(text) ? (text.slice(1, -1).match(/[^,\s](?:[^,]*[^,\s])?/g) ?? []) : [text];
}

export function mapValues(text: string, replace: (value: string) => string): string {
  const values = valuesIn(text);
  if (values[0] === text) return replace(text);
  if (values.every((value) => replace(value) === value)) return text;
  return `{${values.map(replace).map((value) => (/^\w+$/.test(value) ? value : JSON.stringify(value)))}}`;
}

class Rewriter {
  private readonly quote: Quoting;

  constructor(
    private readonly references: References,
    private readonly renaming: Renaming,
    private readonly around: Source[],
  ) {
    this.quote = QUOTE[dialectOf(renaming.before.schema)];
  }

  edits(): TextEdit[] {
    const { columns, relations, sourceNames, types, functions, texts } = this.references;
    const renamed = (names: NameReference[], map: Map<string, WrittenName>): TextEdit[] =>
      names.flatMap((name) => {
        const to = map.get(keyOf(name));
        return to ? replacing(name, this.qualified(to)) : [];
      });
    return [
      ...relations.flatMap((relation) => {
        const to = this.renaming.relations.get(keyOf(relation));
        if (!to) return [];
        if (!this.isTaken(to, relation)) return replacing(relation, this.qualified(to));
        const alias = relation.lacksAlias ? ` AS ${this.quote.name(relation.name)}` : "";
        const schema = this.renaming.before.schema.dialect ? "" : `${this.quote.name(to.schema ?? "public")}.`;
        return replacing(relation, `${schema}${this.quote.name(to.name)}${alias}`);
      }),
      ...sourceNames.flatMap(({ name, scope }) => this.qualifierEdit(name, findSource(name, scope))),
      ...renamed(types, this.renaming.types),
      ...renamed(functions, this.renaming.functions),
      ...columns.flatMap((column) => this.columnEdits(column)),
      ...this.joinEdits(),
      ...texts.flatMap((text) => {
        const value = this.valueNow(text);
        return value === text.token.value ? [] : replacing(text.token, this.quote.text(value));
      }),
    ];
  }

  private qualified(name: WrittenName): string {
    return this.renaming.before.schema.dialect ? this.quote.name(name.name) : quoteQualified(name);
  }

  /** Whether the text already calls something else by a table's new name. The table then keeps its old one, as an alias. */
  private isTaken(to: WrittenName, from: WrittenName): boolean {
    const { ownNames, relations } = this.references;
    const nameNow = (other: WrittenName): string => (this.renaming.relations.get(keyOf(other)) ?? other).name;
    return (
      ownNames.includes(to.name) ||
      relations.some((other) => keyOf(other) !== keyOf(from) && nameNow(other) === to.name)
    );
  }

  /** What stands before the dot of a source's columns now. */
  private qualifierOf({ alias, name, relation }: Source): string | undefined {
    const to = alias === undefined && relation && this.renaming.relations.get(keyOf(relation));
    const keepsName = !to || (relation.lacksAlias && this.isTaken(to, relation));
    return keepsName ? name : to.name;
  }

  private qualifierEdit(written: NameReference, source: Source | undefined): TextEdit[] {
    const isRenamed = source?.relation && this.renaming.relations.has(keyOf(source.relation));
    const name = isRenamed && source.alias === undefined ? this.qualifierOf(source) : undefined;
    return name === undefined ? [] : replacing(written, this.quote.name(name));
  }

  private columnEdits(reference: ColumnReference): TextEdit[] {
    const { token, qualifier, namesOutputAt } = reference;
    const meant = this.renaming.before.resolve(reference, this.around);
    if (!("source" in meant)) return [];
    const keepingOutputName = (edits: TextEdit[]): TextEdit[] =>
      namesOutputAt === undefined || edits.length === 0
        ? edits
        : [...edits, { start: namesOutputAt, end: namesOutputAt, text: ` AS ${this.quote.name(token.value)}` }];
    if (meant.kind === "row")
      return keepingOutputName(this.qualifierEdit({ ...token, name: token.value }, meant.source));
    const edits = qualifier ? this.qualifierEdit(qualifier, meant.source) : [];
    if (meant.kind === "missing") return edits;
    const name = this.nameNow(reference);
    if (token.kind === "string") return name === token.value ? [] : replacing(token, this.quote.text(name));
    // A bare name gets its table's name where another table has come to have a column of that name too.
    const found = qualifier
      ? meant
      : this.renaming.after.resolve({ ...reference, token: { ...token, value: name } }, this.around);
    const isCaptured =
      ["ambiguous", "output"].includes(found.kind) || (found.kind === "column" && found.source !== meant.source);
    const prefix = isCaptured ? this.qualifierOf(meant.source) : undefined;
    if (prefix === undefined && name === token.value) return edits;
    const written = replacing(
      token,
      (prefix === undefined ? "" : `${this.quote.name(prefix)}.`) + this.quote.name(name),
    );
    return [...edits, ...(name === token.value ? written : keepingOutputName(written))];
  }

  /** `USING (name)` stands for a column of each side, so it follows only if the two are renamed alike. */
  private joinEdits(): TextEdit[] {
    const { joinColumns } = this.references;
    return [...new Set(joinColumns.map(({ token }) => token))].flatMap((token) => {
      const names = new Set(joinColumns.filter((side) => side.token === token).map((side) => this.nameNow(side)));
      return names.size > 1 || names.has(token.value) ? [] : replacing(token, this.quote.name([...names].join()));
    });
  }

  private nameNow(reference: ColumnReference): string {
    const meant = this.renaming.before.resolve(reference, this.around);
    const now = meant.kind === "column" && meant.origin && this.renaming.columns.get(meant.origin);
    return now && now.name !== meant.origin?.name ? now.name : reference.token.value;
  }

  private valueNow({ token: { value }, type, column, namesAnObject }: TextReference): string {
    const { before, relations, labels } = this.renaming;
    if (namesAnObject) {
      const name = readName(codeTokens(value), 0);
      const to = name?.end === value.trimEnd().length ? relations.get(keyOf(name)) : undefined;
      return to ? quoteQualified(to) : value;
    }
    const renamed = type && labels.get(keyOf(type));
    if (renamed) return mapValues(value, (label) => renamed.get(label) ?? label);
    const meant = column && before.resolve(column, this.around);
    const origin = meant?.kind === "column" ? meant.origin : undefined;
    return origin ? mapValues(value, (item) => this.renaming.valueNow(origin, item)) : value;
  }
}

function replacing({ start, end }: { start: number; end: number }, text: string): TextEdit[] {
  return [{ start, end, text }];
}
