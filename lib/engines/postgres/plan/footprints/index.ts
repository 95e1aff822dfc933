import type { DefinitionKind } from "../../../../design/definition";
import { readHead } from "../../../../design/definition-sql";
import type { Rule } from "../../../../schema/rule";
import { columnsOf, expressionsOf, rulesOf, uniqueColumnsOf } from "../../../../schema/rule";
import type { QualifiedName, SchemaDefinition, Table } from "../../../../schema/schema";
import { sequenceOf } from "../parts/sequence";
import type { Change, Commented, Rename } from "../steps/change";
import { sharesOf, tidiesPartition } from "../steps/change";
import { keyOf } from "../steps/keys";
import { tablesOf, writtenBy } from "../steps/move";
import { accessReads } from "./access";
import { columnFootprint, columnSql } from "./columns";
import type { Footprint } from "./footprint";
import { definitionNames, namesWithin, renamedNames, ruleNames, tableNames } from "./held-names";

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

export function footprintOf({
  change,
  needs = [],
}: {
  change: Change;
  needs?: Iterable<{ change: Change }>;
}): Footprint {
  const { frees: own = [], takes = [], sql = [], ...parts } = partsOf(change);
  const { added, dropped } = sharesOf(change);
  const frees = [...own, ...dropped.flatMap(definitionNames)];
  // A drop frees no name that has been set aside for it.
  const freedEarly = [...needs].flatMap(({ change: need }) =>
    need.kind === "rename" && need.purpose === "aside" ? renamedNames(need, need.from) : [],
  );
  const empty = { reads: [], makes: [], destroys: [], releases: [], oldSql: [] };
  return {
    ...empty,
    ...parts,
    takes: [...takes, ...added.flatMap(definitionNames)],
    sql: [...sql, ...added.map((share) => share.sql)],
    frees: frees.filter((key) => !freedEarly.includes(key)),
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
    case "addBridge":
    case "dropBridge":
    case "dropShadows":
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
    case "runSql":
      return { sql: [change.step.sql] };
    case "putRows":
    case "removeRows":
    case "restoreRows":
      return { reads: [keyOf.table(change.table)] };
    case "moveRows": {
      const { move, stage, fills } = change;
      const written = writtenBy(move).map(({ table, column }) => keyOf.column(table, column));
      const key = move.kind === "key" ? [keyOf.column(move.table, move.key)] : [];
      return {
        reads: [...tablesOf(move).map(keyOf.table), ...[...written, ...key].map(keyOf.renamed)],
        makes: stage === "rows" ? written.map(keyOf.rows) : [],
        sql: [
          ...fills.values(),
          ...change.table.columns.flatMap((column) =>
            key.includes(keyOf.column(change.table, column.name)) ? columnSql(column) : [],
          ),
        ],
      };
    }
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
      const [first] = change.kind === "alterDefinition" ? change.alterations : [];
      if (tidiesPartition(change)) return {};
      if (first?.kind === "ownedBy") {
        const { table, column = "" } = first.owner ?? {};
        return table ? { reads: [...reading(table, [column]), keyOf.mention(table.name)] } : {};
      }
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
    case "setAccess":
      return { reads: accessReads(change) };
    case "comment":
      return { reads: commented(change.on) };
    default:
      return columnFootprint(change);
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

function renameFootprint(rename: Rename): Partial<Footprint> {
  const { object, owner, from, to } = rename;
  const names = renamedNames(rename, to);
  // A name aside is free from the start.
  const moves = { frees: renamedNames(rename, from), takes: rename.purpose ? [] : names };
  if (object === "table" || object === "enum") {
    const makes = [keyOf[object](to), keyOf.renamed(keyOf[object](to)), keyOf.mention(to.name)];
    return { ...moves, reads: [keyOf.schema(to.schema)], makes, releases: [keyOf.schema(from.schema)] };
  }
  const reads = owner ? [object === "label" ? keyOf.renamed(keyOf.enum(owner)) : keyOf.table(owner)] : [];
  const makes = names.map(keyOf.renamed);
  if (object === "column") makes.push(...names);
  if (object === "label" && owner) makes.push(keyOf.enum(owner), keyOf.mention(owner.name));
  if (object === "sequence") makes.push(keyOf.mention(to.name));
  return { ...moves, reads, makes };
}
