import type { DefinitionKind } from "../../../../design/definition";
import { readHead } from "../../../../design/definition-sql";
import type { Column, QualifiedName, SchemaDefinition, Table } from "../../../../schema/schema";
import { mentionedColumns } from "../../../../sql/mentions";
import { sequenceOf } from "../diff/tables/generation";
import { columnsOf, expressionsOf, keyOf, uniqueColumnsOf } from "../steps/keys";
import { type Change, type Commented, type Rule, rulesOf } from "../steps/step";
import { definitionNames, namesWithin, ruleNames, tableNames } from "./held-names";
import { renameFootprint } from "./rename-footprint";

/** What a change touches, as keys. The needs between steps come from where their footprints meet. */
export interface Footprint {
  /** It needs the steps that make these. */
  reads: string[];
  makes: string[];
  /** It needs the steps that free these names. */
  takes: string[];
  frees: string[];
  /** It needs the steps that release these. */
  destroys: string[];
  releases: string[];
  /** The SQL that it runs, and that it does away with. A name in there is only likely to be the object of that name. */
  sql: string[];
  oldSql: string[];
}

/** A column, default or rule may name one of these, so it goes late, after them. */
export const USED_BY_TABLES = new Set<DefinitionKind>([
  "schema",
  "extension",
  "collation",
  "textSearchDictionary",
  "textSearchConfiguration",
  "sequence",
  "domain",
  "type",
  "function",
  "operator",
  "operatorClass",
]);

export function footprintOf(change: Change): Footprint {
  return {
    reads: [],
    makes: [],
    takes: [],
    frees: [],
    destroys: [],
    releases: [],
    sql: [],
    oldSql: [],
    ...partsOf(change),
  };
}

function partsOf(change: Change): Partial<Footprint> {
  switch (change.kind) {
    case "rename":
      return renameFootprint(change);
    case "createEnum": {
      const { schema, name } = change.enum;
      const makes = [keyOf.enum(change.enum), keyOf.mention(name)];
      return {
        reads: [keyOf.schema(schema), keyOf.enum(change.enum)],
        makes,
        takes: change.replaces ? [] : [keyOf.type(schema, name)],
      };
    }
    case "addLabel":
      return {};
    case "dropEnum": {
      const { schema, name } = change.enum;
      const reads = [keyOf.enum(change.enum)];
      return {
        reads,
        destroys: [keyOf.mention(name)],
        frees: [keyOf.type(schema, name)],
        releases: [keyOf.schema(schema)],
      };
    }
    case "createTable": {
      const { table, constraints } = change;
      const sequences = table.columns.flatMap((column) => sequenceOf(column)?.name ?? []);
      const inherited = (table.inherits ?? []).flatMap((parent) =>
        reading(
          parent,
          table.columns.map(({ name }) => name),
        ),
      );
      return {
        reads: [keyOf.schema(table.schema), ...inherited, ...parentsOf(table).map(keyOf.gone)],
        makes: [
          keyOf.table(table),
          ...[table.name, ...sequences].map(keyOf.mention),
          ...constraints.flatMap((rule) => uniqueness(table, rule)),
        ],
        takes: [...tableNames(table), ...namesWithin(table, constraints)],
        sql: [...table.columns.flatMap(columnSql), ...constraints.flatMap(expressionsOf), table.partitionBy ?? ""],
      };
    }
    case "dropTable": {
      const { table } = change;
      return {
        reads: [keyOf.table(table)],
        frees: [...tableNames(table), ...namesWithin(table, rulesOf(table))],
        destroys: [keyOf.table(table)],
        releases: [keyOf.schema(table.schema), ...parentsOf(table)],
        oldSql: [...table.columns.flatMap(columnSql), ...rulesOf(table).flatMap(expressionsOf)],
      };
    }
    case "alterTable":
      if (change.setting === "unlogged") return loggingFootprint(change.table);
      if (change.setting !== "inherits") return { reads: [keyOf.table(change.table)] };
      // A child must have every column of its parent, so those that go do so first.
      return {
        reads: [keyOf.table(change.table), ...parentsOf(change.table).flatMap((key) => [key, keyOf.gone(key)])],
        releases: parentsOf(change.from),
      };
    case "restoreRows":
      return { reads: [keyOf.table(change.table)] };
    case "addRule":
    case "validateRule": {
      const { table, rule } = change;
      const target =
        rule.kind === "foreignKey"
          ? [...reading(rule.target, rule.targetColumns), keyOf.uniqueness(rule.target, rule.targetColumns)]
          : [];
      const columns = [...reading(table, columnsOf(rule)), ...target];
      const reads = [...columns, ...columns.map(keyOf.rows)];
      if (change.kind === "validateRule") return { reads: [...reads, ...ruleNames(table, rule).map(keyOf.renamed)] };
      return { reads, makes: uniqueness(table, rule), takes: ruleNames(table, rule), sql: expressionsOf(rule) };
    }
    case "dropRule": {
      const { table, rule } = change;
      return { reads: [keyOf.table(table)], frees: ruleNames(table, rule), oldSql: expressionsOf(rule) };
    }
    case "createDefinition":
    case "alterDefinition": {
      const { definition } = change;
      const { kind, name, schema = "public", sql } = definition;
      return {
        reads: kind === "schema" ? [] : [keyOf.schema(schema), ...homeOf(definition)],
        makes: kind === "schema" ? [keyOf.schema(name)] : definition.on === undefined ? [keyOf.mention(name)] : [],
        takes: change.kind === "createDefinition" ? definitionNames(definition) : [],
        sql: [kind === "extension" ? sql : (readHead(kind, sql)?.tail ?? sql), definition.on === undefined ? "" : sql],
      };
    }
    case "dropDefinition": {
      const { definition } = change;
      const { kind, name, schema = "public" } = definition;
      return {
        reads: homeOf(definition),
        frees: definitionNames(definition),
        destroys: kind === "schema" ? [keyOf.schema(name)] : USED_BY_TABLES.has(kind) ? [keyOf.mention(name)] : [],
        releases: kind === "schema" ? [] : [keyOf.schema(schema)],
      };
    }
    case "comment":
      return { reads: commented(change.on) };
    default:
      return columnFootprint(change);
  }
}

function columnFootprint(change: Extract<Change, { column: Column }>): Partial<Footprint> {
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
      const read = change.source ? others(change.using) : [];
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

function loggingFootprint(table: Table): Partial<Footprint> {
  const targets = table.constraints.flatMap((rule) => (rule.kind === "foreignKey" ? [keyOf.logged(rule.target)] : []));
  return table.unlogged
    ? { reads: [keyOf.table(table)], destroys: [keyOf.logged(table)], releases: targets }
    : { reads: [keyOf.table(table), ...targets], makes: [keyOf.logged(table)] };
}

function reading(table: QualifiedName, columns: string[]): string[] {
  return [keyOf.table(table), ...columns.map((name) => keyOf.column(table, name))];
}

function columnSql({ type, collation, default: given, generation }: Column): string[] {
  return [type, collation ?? "", given ?? "", generation?.kind === "expression" ? generation.expression : ""];
}

function uniqueness(table: Table, rule: Rule): string[] {
  const columns = uniqueColumnsOf(rule);
  return columns ? [keyOf.uniqueness(table, columns)] : [];
}

function parentsOf(table: Table): string[] {
  return (table.inherits ?? []).map(keyOf.table);
}

function homeOf({ schema = "public", on }: SchemaDefinition): string[] {
  return on === undefined ? [] : [keyOf.table({ schema, name: on })];
}

function commented(on: Commented): string[] {
  if (on.kind === "enum") return [keyOf.enum(on.enum)];
  if (on.kind === "definition") return homeOf(on.definition);
  if (on.kind === "rule") return [keyOf.table(on.table), ...ruleNames(on.table, on.rule).map(keyOf.renamed)];
  return [
    keyOf.table(on.table),
    ...(on.kind === "column" ? [keyOf.renamed(keyOf.column(on.table, on.column.name))] : []),
  ];
}
