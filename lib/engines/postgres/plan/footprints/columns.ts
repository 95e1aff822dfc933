import { expressionsOf } from "../../../../schema/rule";
import type { Column } from "../../../../schema/schema";
import { mentionedColumns } from "../../../../sql/mentions";
import { sequenceOf } from "../parts/sequence";
import type { Change } from "../steps/change";
import { keyOf } from "../steps/keys";
import type { Footprint } from "./footprint";
import { ruleNames } from "./held-names";
export function columnFootprint(change: Extract<Change, { column: Column }>): Partial<Footprint> {
  const { table, column } = change;
  const self = keyOf.column(table, column.name);
  const reads = [keyOf.table(table), self];
  // What comes before a change of type needs only the column's name.
  const named = [keyOf.table(table), keyOf.renamed(self)];
  const others = (sql = ""): string[] => [...mentionedColumns(sql)].map((name) => keyOf.column(table, name));
  const sequence = (of: Pick<Column, "generation">): string[] => {
    const name = sequenceOf(of)?.name;
    return name === undefined ? [] : [keyOf.relation(table.schema, name)];
  };
  const expression = column.generation?.kind === "expression" ? column.generation.expression : undefined;
  switch (change.kind) {
    case "addColumn":
      return {
        // A required one cannot be computed before its inputs are filled.
        reads: [
          keyOf.table(table),
          ...others(expression),
          ...(column.notNull ? others(expression).map(keyOf.rows) : []),
        ],
        makes: [self],
        takes: [self, ...sequence(column)],
        sql: columnSql(column),
      };
    case "dropColumn":
      return {
        // A child under INHERITS cannot drop a column before its parent has.
        reads: [...named, ...(table.inherits ?? []).map((parent) => keyOf.gone(keyOf.column(parent, column.name)))],
        makes: [keyOf.gone(self), keyOf.gone(keyOf.table(table))],
        frees: [self, ...sequence(column), ...change.rules.flatMap((rule) => ruleNames(table, rule))],
        destroys: [self, keyOf.gone(self)],
        releases: others(expression),
        oldSql: [...columnSql(column), ...change.rules.flatMap(expressionsOf)],
      };
    case "retype": {
      const read = change.source || change.standIn ? others(change.using) : [];
      const sql = [...columnSql(column), change.using ?? ""];
      return {
        reads: [...reads, ...read],
        makes: [self],
        destroys: [self],
        releases: read.map(keyOf.gone),
        sql,
        oldSql: columnSql(change.from),
      };
    }
    case "setDefault":
      return {
        reads: column.default === undefined && change.from === undefined ? named : reads,
        sql: [column.default ?? ""],
        oldSql: [change.from ?? ""],
      };
    case "setGeneration": {
      const movesName = !change.standalone && change.from?.kind !== column.generation?.kind;
      const dropped = movesName && !column.generation ? sequenceOf({ generation: change.from })?.name : undefined;
      const old = change.from?.kind === "expression" ? change.from.expression : undefined;
      return {
        reads: column.generation ? reads : named,
        takes: movesName ? sequence(column) : [],
        frees: movesName ? sequence({ generation: change.from }) : [],
        makes: movesName && column.generation ? [keyOf.mention(sequenceOf(column)?.name ?? "")] : [],
        destroys: dropped === undefined ? [] : [keyOf.mention(dropped)],
        releases: others(old),
        oldSql: [old ?? ""],
      };
    }
    case "dropNotNull":
      return { reads: named };
    case "setNotNull":
    case "setDetails":
      return { reads };
    case "updateRows": {
      const read = others(`${change.value} ${change.where}`);
      return {
        reads: [
          ...reads,
          ...read,
          ...(table.inherits ?? []).map((parent) => keyOf.rows(keyOf.column(parent, column.name))),
        ],
        makes: [keyOf.rows(self)],
        releases: read.map(keyOf.gone),
        sql: [change.value],
      };
    }
  }
}

export function columnSql({ type, collation, default: given, generation }: Column): string[] {
  return [type, collation ?? "", given ?? "", generation?.kind === "expression" ? generation.expression : ""];
}
