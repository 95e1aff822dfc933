import { type Rule, rulesOf } from "../../../schema/rule";
import type { ForeignKey, Table } from "../../../schema/schema";
import { columnsOfRule } from "./alignment";
import { type Change, idOf, type TableChange } from "./change";
import { isUnique } from "./diff-table";
import type { EngineSql } from "./engine-sql";
import { columnsIn, folded, namesIn } from "./expressions";
import type { Goal } from "./goal";

/**
 * For each change, those without which it must not run. Two that need each other run together or not at all.
 * Each change says what it provides and what it needs, as keys, so that no two are ever compared.
 */
export function needsOf(sql: EngineSql, goal: Goal, changes: Change[]): Map<Change, Change[]> {
  const links = changes.map((change) => ({ change, ...linksOf(sql, change) }));
  for (const link of links) link.provides.push(idOf(link.change));
  const providers = new Map<string, Change[]>();
  for (const { change, provides } of links)
    for (const key of provides) providers.set(key, [...(providers.get(key) ?? []), change]);
  const needs = new Map(
    links.map(({ change, needs: keys }) => [change, keys.flatMap((key) => providers.get(key) ?? [])]),
  );
  // The two ends of a foreign key change their type together.
  for (const table of goal.aligned.tables)
    for (const rule of foreignKeysOf(table))
      for (const [place, column] of rule.columns.entries()) {
        const ends = [key("type", table.name, column), key("type", rule.target.name, rule.targetColumns[place] ?? "")];
        const both = ends.flatMap((end) => providers.get(end) ?? []);
        for (const change of both) needs.get(change)?.push(...both);
      }
  return new Map([...needs].map(([change, all]) => [change, [...new Set(all)].filter((other) => other !== change)]));
}

function key(kind: string, ...names: string[]): string {
  return [kind, ...names.map(folded)].join("\0");
}

function foreignKeysOf({ constraints }: Table): ForeignKey[] {
  return constraints.filter((rule) => rule.kind === "foreignKey");
}

interface Links {
  provides: string[];
  needs: string[];
}

/**
 * The keys: a name is `made` or `freed`. A column has its `shape` (it exists, in its new type), and is `settled` by
 * all its steps. `users` are what has to go before a table or column can, and `going` is that removal itself.
 */
function linksOf(sql: EngineSql, change: Change): Links {
  if ("table" in change) {
    const { provides, needs } = tableLinks(sql, change);
    return { provides, needs: [...needs, key("renamed", change.table.name)] };
  }
  const { kind, definition, isReplaced } = change;
  const names = [...namesIn(sql.dialect, definition.sql)];
  const other = isReplaced
    ? [idOf({ ...change, kind: kind === "dropDefinition" ? "createDefinition" : "dropDefinition" })]
    : [];
  if (kind === "createDefinition")
    return {
      provides: [key("made", definition.name)],
      needs: [
        ...other,
        key("freed", definition.name),
        ...names.flatMap((name) => [key("made", name), key("renamed", name)]),
      ],
    };
  return {
    provides: [
      key("freed", definition.name),
      key("going", definition.name),
      ...names.map((name) => key("readers", name)),
    ],
    needs: [
      ...other,
      ...(isReplaced ? [] : [key("readers", definition.name)]),
      ...(definition.on !== undefined && !isReplaced ? [key("going", definition.on)] : []),
    ],
  };
}

function tableLinks(sql: EngineSql, change: TableChange): Links {
  const { table } = change;
  const on = (kind: string, columns: Iterable<string>): string[] =>
    [...columns].map((name) => key(kind, table.name, name));
  const nameOf = (kind: string, rule: Rule): string =>
    sql.hasSharedName(rule) ? key(kind, rule.name) : key(kind, table.name, rule.kind, rule.name);
  const targets = (rule: Rule, kind: string): string[] =>
    rule.kind === "foreignKey" ? rule.targetColumns.map((name) => key(kind, rule.target.name, name)) : [];
  const groundsOf = (rule: Rule): string[] => [
    nameOf("freed", rule),
    ...targets(rule, "settled"),
    ...targets(rule, "unique"),
    ...(rule.kind === "foreignKey" ? [key("made", rule.target.name), key("renamed", rule.target.name)] : []),
  ];
  const usesOf = (rule: Rule): string[] =>
    rule.kind === "foreignKey" ? [...targets(rule, "users"), key("users", rule.target.name)] : [];

  switch (change.kind) {
    case "createTable":
      return {
        provides: [key("made", table.name)],
        needs: [key("freed", table.name), ...rulesOf(table).flatMap(groundsOf)],
      };
    case "dropTable":
      return {
        provides: [
          ...[key("freed", table.name), key("going", table.name)],
          ...rulesOf(table).flatMap((rule) => [nameOf("freed", rule), ...usesOf(rule)]),
        ],
        needs: [key("users", table.name), key("readers", table.name)],
      };
    case "renameTable":
    case "renameColumn":
      // All else is planned in the new names, so the renames go together.
      return { provides: [key("renamed", table.name), "renames"], needs: ["renames"] };
    case "alterTable":
      return { provides: [key("settings", table.name)], needs: [key("primary", table.name)] };
    case "addRule":
    case "dropRule": {
      const { kind, rule, other } = change;
      const columns = columnsOfRule(sql.dialect, rule);
      const half = other ? [idOf({ kind: kind === "addRule" ? "dropRule" : "addRule", table, rule: other })] : [];
      const primary = rule.kind === "primaryKey" ? [key("primary", table.name)] : [];
      if (kind === "addRule")
        return {
          provides: [...primary, ...(isUnique(rule) ? on("unique", columns) : [])],
          needs: [
            ...half,
            ...groundsOf(rule),
            ...on("settled", columns),
            ...(primary.length > 0 ? on("generation", columns) : []),
          ],
        };
      return {
        provides: [
          nameOf("freed", rule),
          ...primary,
          ...on("users", columns),
          ...on("rules", columns),
          ...usesOf(rule),
        ],
        needs: [...half, ...on("going", columns), ...(primary.length > 0 ? on("generation", columns) : [])],
      };
    }
    case "renameRule":
      return { provides: [nameOf("freed", change.from)], needs: [nameOf("freed", change.rule)] };
    default:
      return columnLinks(sql, change, on);
  }
}

function columnLinks(
  { dialect }: EngineSql,
  change: TableChange & { kind: "addColumn" | "dropColumn" | "alterColumn" | "updateRows" },
  on: (kind: string, columns: Iterable<string>) => string[],
): Links {
  const { table, column } = change;
  const own = (...kinds: string[]): string[] => kinds.flatMap((kind) => on(kind, [column.name]));
  const inputsOf = ({ generation }: typeof column): Iterable<string> =>
    generation?.kind === "expression" ? columnsIn(dialect, generation.expression) : [];
  const counts = column.autoIncrement ? [key("primary", table.name)] : [];
  switch (change.kind) {
    case "addColumn":
      return {
        provides: [...own("shape", "settled"), key("made", table.name)],
        needs: [...own("rows"), ...on("shape", inputsOf(column)), ...counts],
      };
    case "dropColumn":
      return { provides: [...own("going"), ...on("users", inputsOf(column))], needs: own("users") };
    case "updateRows": {
      const read = columnsIn(dialect, `${change.value}, ${change.where ?? ""}`);
      return {
        provides: [...own("rows", "settled"), ...on("users", read)],
        needs: [...own("shape"), ...(change.purpose === "move" ? own("rules") : [])],
      };
    }
    case "alterColumn":
      if (change.aspect === "type")
        return {
          provides: [...own("shape", "type", "settled"), ...on("users", columnsIn(dialect, change.using ?? ""))],
          needs: own("rows", "default"),
        };
      if (change.aspect === "generation")
        return {
          provides: [...own("generation", "settled"), ...on("users", inputsOf(change.from))],
          needs: [...own("shape", "default"), ...on("shape", inputsOf(column)), ...counts],
        };
      return {
        provides: own("settled", change.aspect),
        needs: own("shape", "rows", ...(change.aspect === "default" ? ["generation"] : [])),
      };
  }
}
