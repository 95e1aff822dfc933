import { enumTypeSql } from "../../../../design/field-type";
import type { Rule } from "../../../../schema/rule";
import type { ShadowedTable } from "../../../../schema/scaffolding";
import type { Index } from "../../../../schema/schema";
import { type Constraint, nameKey, type QualifiedName, type Table } from "../../../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { columnClause, constraintClause, indexClause, parameterClauses, parametersClause, words } from "../../clauses";
import type { Change, IndexMark, Rename, TableSetting } from "../steps/change";
import { accessStatements, columnAccess } from "./access";
import { bridgeStatements } from "./bridge";
import { columnStatements, ownSequence, serialSequence, startAfterRows } from "./column";
import { commentOn, commentsOn } from "./comment";
import { dataStatements } from "./data";
import { alterDefinition, createDefinition, dropDefinition } from "./definition";
import { moveStatements } from "./moves";
import { setAccessStatements } from "./set-access";

/** The one place where a change becomes SQL. The statements have no semicolons, and belong in one transaction. */
export function statementsOf(change: Change): string[] {
  switch (change.kind) {
    case "rename":
      return renameStatements(change);
    case "createEnum": {
      const type = enumTypeSql(change.enum);
      return [
        ...(change.replaces ? [`ALTER TYPE ${type} RENAME TO ${quoteName(change.replaces.aside)}`] : []),
        `CREATE TYPE ${type} AS ENUM (${change.enum.labels.map((label) => quoteText(label.name)).join(", ")})`,
        ...commentsOn({ kind: "enum", enum: change.enum }),
        ...accessStatements(change.enum.access, `TYPE ${type}`),
      ];
    }
    case "addLabel": {
      const place = change.before !== undefined && `BEFORE ${quoteText(change.before)}`;
      return [words(`ALTER TYPE ${enumTypeSql(change.live)} ADD VALUE ${quoteText(change.label)}`, place)];
    }
    case "dropEnum":
      return [`DROP TYPE ${enumTypeSql(change.enum)}`];
    case "createTable":
      return createTable(change.table, change.constraints);
    case "alterTable":
      return settingClauses(change.setting, change.from, change.table).map((clause) =>
        alterTable(change.table, clause),
      );
    case "dropTable":
      return [`DROP TABLE ${quoteQualified(change.table)}`];
    case "runSql":
    case "putRows":
    case "removeRows":
      return dataStatements(change);
    case "restoreRows":
      return restoreRows(change.table, change.source);
    case "moveRows":
      return moveStatements(change);
    case "addRule": {
      const { table, rule, onlyWith } = change;
      const how = onlyWith && "ONLY";
      const whole = quoteQualified({ schema: table.schema, name: rule.name });
      return [
        rule.kind === "index" ? createIndex(table, rule, how) : addConstraint(table, rule, how),
        ...(onlyWith ?? []).map((share) => `ALTER INDEX ${whole} ATTACH PARTITION ${quoteQualified(share)}`),
        ...commentsOn({ kind: "rule", table, rule }),
        ...markIndex(table, rule, change.marks),
      ];
    }
    case "validateRule":
      return [alterTable(change.table, `VALIDATE CONSTRAINT ${quoteName(change.rule.name)}`)];
    case "dropRule":
      return [dropRule(change.table, change.rule)];
    case "createDefinition":
      return createDefinition(change.definition, change.inPlace === true, change.shares);
    case "alterDefinition":
      return alterDefinition(change.definition, change.alterations);
    case "dropDefinition": {
      const { definition, parent } = change;
      return [...alterDefinition(definition, parent ? [{ kind: "detach", parent }] : []), dropDefinition(definition)];
    }
    case "dropShadows":
      return dropShadows(change.shadows);
    case "addBridge":
    case "dropBridge":
      return bridgeStatements(change);
    case "setAccess":
      return setAccessStatements(change);
    case "comment":
      return [commentOn(change.on, change.text)];
    default:
      return columnStatements(change);
  }
}

/** As a script has them. */
export function joinStatements(statements: string[]): string {
  return statements.map((statement) => `${statement};`).join("\n");
}

export function alterTable(table: QualifiedName, clause: string): string {
  return `ALTER TABLE ${quoteQualified(table)} ${clause}`;
}

export function createIndex(table: Table, index: Index, how?: "CONCURRENTLY" | "ONLY"): string {
  const head = words("CREATE", index.unique && "UNIQUE", "INDEX", how === "CONCURRENTLY" && how, quoteName(index.name));
  return words(head, "ON", how === "ONLY" && how, quoteQualified(table), indexClause(index));
}

export function addConstraint(table: Table, constraint: Constraint, how?: "ONLY"): string {
  return words(
    "ALTER TABLE",
    how,
    `${quoteQualified(table)} ADD CONSTRAINT ${quoteName(constraint.name)}`,
    constraintClause(constraint),
    "notValid" in constraint && constraint.notValid && "NOT VALID",
  );
}

export function dropRule(table: QualifiedName, rule: Pick<Rule, "kind" | "name">): string {
  return rule.kind === "index"
    ? `DROP INDEX ${quoteQualified({ schema: table.schema, name: rule.name })}`
    : alterTable(table, `DROP CONSTRAINT ${quoteName(rule.name)}`);
}

export function markIndex(table: Table, { name }: Rule, marks: IndexMark[] = []): string[] {
  const clauses = { cluster: "CLUSTER ON", replicaIdentity: "REPLICA IDENTITY USING INDEX" };
  return marks.map((mark) => alterTable(table, `${clauses[mark]} ${quoteName(name)}`));
}

function renameStatements({ object, owner, from, to, via = from.name, parked = [] }: Rename): string[] {
  const [had, has] = [quoteName(from.name), quoteName(to.name)];
  const within = owner ?? from;
  switch (object) {
    case "column":
      return [alterTable(within, `RENAME COLUMN ${had} TO ${has}`)];
    case "constraint":
    case "key":
      return [alterTable(within, `RENAME CONSTRAINT ${had} TO ${has}`)];
    case "label":
      return [`ALTER TYPE ${enumTypeSql(within)} RENAME VALUE ${quoteText(from.name)} TO ${quoteText(to.name)}`];
    default: {
      const alter = (name: QualifiedName): string =>
        object === "enum" ? `ALTER TYPE ${enumTypeSql(name)}` : `ALTER ${object.toUpperCase()} ${quoteQualified(name)}`;
      return [
        ...parked.map(
          (part) =>
            `ALTER ${part.object.toUpperCase()} ${quoteQualified({ schema: from.schema, name: part.from })} RENAME TO ${part.to}`,
        ),
        ...(via === from.name ? [] : [`${alter(from)} RENAME TO ${via}`]),
        ...(from.schema === to.schema
          ? []
          : [`${alter({ schema: from.schema, name: via })} SET SCHEMA ${quoteName(to.schema)}`]),
        ...(via === to.name ? [] : [`${alter({ schema: to.schema, name: via })} RENAME TO ${has}`]),
      ];
    }
  }
}

function createTable(table: Table, constraints: Constraint[]): string[] {
  const columns = table.columns.filter((column) => !column.inherited);
  const lines = [
    ...columns.map((column) => columnClause(table, column)),
    ...constraints.map((constraint) => `CONSTRAINT ${quoteName(constraint.name)} ${constraintClause(constraint)}`),
  ];
  return [
    ...columns.flatMap((column) => serialSequence(table, column)),
    words(
      `CREATE ${table.unlogged ? "UNLOGGED " : ""}TABLE ${quoteQualified(table)}`,
      lines.length === 0 ? "()" : `(\n  ${lines.join(",\n  ")}\n)`,
      table.inherits && `INHERITS (${table.inherits.map(quoteQualified).join(", ")})`,
      table.partitionBy && `PARTITION BY ${table.partitionBy}`,
      table.parameters && `WITH (${parametersClause(table.parameters)})`,
    ),
    ...columns.flatMap((column) => ownSequence(table, column)),
    ...(["rowSecurity", "forceRowSecurity", "replicaIdentity"] as const)
      // An identity that is an index has a step of its own, after that of the index.
      .flatMap((setting) =>
        table[setting] && typeof table[setting] !== "object" ? settingClauses(setting, table, table) : [],
      )
      .map((clause) => alterTable(table, clause)),
    ...commentsOn({ kind: "table", table }),
    ...columns.flatMap((column) => commentsOn({ kind: "column", table, column })),
    ...constraints.flatMap((rule) => commentsOn({ kind: "rule", table, rule })),
    ...accessStatements(table.access, `TABLE ${quoteQualified(table)}`),
    ...columns.flatMap((column) => columnAccess(table, column)),
    ...(table.restore ?? []),
  ];
}

function settingClauses(setting: TableSetting, from: Table, to: Table): string[] {
  switch (setting) {
    case "unlogged":
      return [to.unlogged ? "SET UNLOGGED" : "SET LOGGED"];
    case "rowSecurity":
      return [`${to.rowSecurity ? "ENABLE" : "DISABLE"} ROW LEVEL SECURITY`];
    case "forceRowSecurity":
      return [`${to.forceRowSecurity ? "" : "NO "}FORCE ROW LEVEL SECURITY`];
    case "replicaIdentity": {
      const { replicaIdentity: identity = "default" } = to;
      const how = typeof identity === "string" ? identity.toUpperCase() : `USING INDEX ${quoteName(identity.index)}`;
      return [`REPLICA IDENTITY ${how}`];
    }
    case "parameters":
      return parameterClauses(from.parameters, to.parameters);
    case "inherits": {
      const only = (one: Table, other: Table): string[] =>
        (one.inherits ?? [])
          .filter((parent) => !other.inherits?.some((kept) => nameKey(kept) === nameKey(parent)))
          .map(quoteQualified);
      return [
        ...only(from, to).map((name) => `NO INHERIT ${name}`),
        ...only(to, from).map((name) => `INHERIT ${name}`),
      ];
    }
  }
}

/** A column takes its indexes and checks along, but not the keys that point at it. */
function dropShadows(shadows: ShadowedTable[]): string[] {
  return [
    ...shadows.flatMap(({ table, rules }) =>
      rules.flatMap((rule) => (rule.kind === "foreignKey" ? dropRule(table, rule) : [])),
    ),
    ...shadows.flatMap(({ table, columns, definitions }) => [
      ...definitions.map((one) => dropDefinition(one.kind === "trigger" ? { ...one, on: table.name } : one)),
      ...columns.map((name) => alterTable(table, `DROP COLUMN ${name}`)),
    ]),
  ];
}

/** Kept rows are text, so that they depend on no type. */
function restoreRows(table: Table, source: string): string[] {
  const columns = table.columns.filter((column) => column.generation?.kind !== "expression");
  if (columns.length === 0) return [];
  const names = columns.map((column) => quoteName(column.name));
  const values = columns.map((column, place) => `${names[place]}::${column.type}`);
  return [
    `INSERT INTO ${quoteQualified(table)} (${names.join(", ")}) OVERRIDING SYSTEM VALUE\nSELECT ${values.join(", ")} FROM ${source}`,
    ...columns.flatMap((column) => startAfterRows(table, column)),
  ];
}
