import type { Column, Constraint, Index, SchemaDefinition, Table } from "../../../schema/schema";
import { defaultValue, folded } from "../../common/plan/expressions";
import { meaningOf, unbracketed, withTexts, wordsOf } from "../read/expression";
import { normalType } from "../read/table";
import { affinityOf } from "./values";

/** The table for comparing. SQLite keeps its statements as they were written, so nothing else can tell what is the same. */
export function canonical(table: Table): Table {
  const columns = table.columns.map((column): Column => {
    const { generation } = column;
    return {
      ...column,
      type: normalType(column.type),
      default: defaultOf(column, table),
      collation: collationOf(column.collation, "binary"),
      generation:
        generation?.kind === "expression"
          ? { ...generation, expression: meaningIn(table, generation.expression) }
          : undefined,
    };
  });
  return {
    ...table,
    columns,
    indexes: table.indexes.map((index) => canonicalIndex(table, index)),
    constraints: table.constraints.map((rule) => canonicalRule(table, rule)),
  };
}

function meaningIn(table: Table, sql: string): string {
  return meaningOf(withTexts(sql, table));
}

/** Nothing where it is the one that would apply anyway. */
function collationOf(given: string | undefined, usual: string | undefined): string | undefined {
  const plain = (name = "binary"): string => folded(name.replaceAll('"', ""));
  return given === undefined || plain(given) === plain(usual) ? undefined : plain(given);
}

function defaultOf(column: Column, table: Table): string | undefined {
  if (column.default === undefined) return undefined;
  const sql = defaultValue("sqlite", unbracketed(column.default))
    .replace(/^true$/i, "1")
    .replace(/^false$/i, "0");
  if (/^null$/i.test(sql)) return undefined;
  const [, quote, whole, fraction = ""] = /^('?)\+?(-?(?:0|[1-9]\d*))(\.\d+)?\1$/.exec(sql) ?? [];
  const affinity = affinityOf(column, table);
  if (whole === undefined || affinity === "blob" || (affinity === "text" && (fraction || (quote && sql.includes("+")))))
    return meaningOf(sql);
  return `${whole}${fraction.replace(/\.?0*$/, "")}`;
}

function keyOptions(
  table: Table,
  column: string | undefined,
  { collation, descending }: { collation?: string; descending?: boolean } = {},
): { collation?: string; descending?: true } {
  const usual = table.columns.find(({ name }) => name === column)?.collation;
  return { collation: collationOf(collation, usual), descending: descending || undefined };
}

function canonicalIndex(table: Table, { name, unique, keys, where }: Index): Index {
  return {
    kind: "index",
    name,
    unique,
    keys: keys.map((key) =>
      "column" in key
        ? { column: key.column, ...keyOptions(table, key.column, key) }
        : { expression: meaningIn(table, key.expression), ...keyOptions(table, undefined, key) },
    ),
    where: where && meaningIn(table, where),
  };
}

/** The name of a constraint does not count: only a rebuild could change it. */
export function canonicalRule(table: Table, rule: Constraint): Constraint {
  switch (rule.kind) {
    case "check":
      return { kind: "check", name: "", expression: meaningIn(table, rule.expression) };
    case "foreignKey": {
      const { kind, columns, target, targetColumns, onDelete, onUpdate, deferrable } = rule;
      return {
        kind,
        name: "",
        columns,
        target,
        targetColumns,
        onDelete,
        onUpdate,
        deferrable: deferrable === "deferred" ? deferrable : undefined,
      };
    }
    case "exclusion":
      return rule;
    default: {
      const { kind, columns, onConflict } = rule;
      const columnOptions = columns.map((column, place) => keyOptions(table, column, rule.columnOptions?.[place]));
      return { kind, name: "", columns, onConflict, columnOptions };
    }
  }
}

/** Words that say what holds anyway. */
const NEEDLESS = ["if not exists", "main .", "for each row", "before", ";"].map((phrase) => phrase.split(" "));

export function isSameDefinition(one: SchemaDefinition, other: SchemaDefinition): boolean {
  const formOf = ({ sql }: SchemaDefinition): string => {
    const all = wordsOf(sql);
    for (let place = all.length - 1; place >= 0; place -= 1) {
      const phrase = NEEDLESS.find((needless) => needless.every((word, ahead) => all[place + ahead] === word));
      if (phrase) all.splice(place, phrase.length);
    }
    return JSON.stringify(all);
  };
  return one.sql === other.sql || formOf(one) === formOf(other);
}
