import type { Rule } from "../../../schema/rule";
import type { Column, Table } from "../../../schema/schema";
import { columnsIn } from "../../common/plan/expressions";
import { bytesPerCharacter } from "../sql/charsets";
import { parseSqlType } from "../sql/types";
import { isExpressionDefault } from "./clauses";

/** What an ALTER takes, the cheapest first. `inPlace` reads the rows at most, and `rebuild` writes them anew beside the writers. */
const COSTS = ["instant", "inPlace", "rebuild", "blocking", "copy"] as const;
export type Cost = (typeof COSTS)[number];

export function worst(...costs: Cost[]): Cost {
  return COSTS[Math.max(0, ...costs.map((cost) => COSTS.indexOf(cost)))] ?? "copy";
}

/** The server refuses a statement that it cannot carry out in this way. */
export const ALGORITHMS: Record<Cost, string> = {
  instant: "ALGORITHM=INSTANT, LOCK=DEFAULT",
  inPlace: "ALGORITHM=INPLACE, LOCK=NONE",
  rebuild: "ALGORITHM=INPLACE, LOCK=NONE",
  blocking: "ALGORITHM=INPLACE, LOCK=SHARED",
  copy: "ALGORITHM=COPY, LOCK=SHARED",
};

export interface Clause {
  sql: string;
  cost: Cost;
  /** It adds, drops or moves a column, which is instant only alone and on a plain table. */
  reshapes?: "stored" | "virtual";
}

export function isVirtual({ generation }: Column): boolean {
  return generation?.kind === "expression" && generation.virtual === true;
}

export function costToAdd(column: Column): Cost {
  if (column.autoIncrement || (column.generation && !isVirtual(column))) return "copy";
  // The server has no empty value for a geometry, and works an expression out for each row.
  if (column.notNull && (column.generation || parseSqlType(column.type).family === "geometry")) return "copy";
  const isWorkedOut = column.default !== undefined && isExpressionDefault(column.default, column);
  return isWorkedOut || (column.notNull && column.default === undefined && parseSqlType(column.type).family === "time")
    ? "copy"
    : "instant";
}

export function costToAddRule(rule: Rule): Cost {
  if (rule.kind === "check") return "copy";
  if (rule.kind === "primaryKey") return "rebuild";
  if (rule.kind !== "index") return "inPlace";
  if (rule.method === "hash" || rule.keys.some((key) => "expression" in key)) return "copy";
  return rule.method === "fulltext" || rule.method === "spatial" ? "blocking" : "inPlace";
}

export function costToChange(from: Column, to: Column, isMariadb: boolean): Cost {
  const isSame = (key: keyof Column): boolean => JSON.stringify(from[key]) === JSON.stringify(to[key]);
  if (from.generation || to.generation || !(["autoIncrement", "charset", "collation", "srid"] as const).every(isSame))
    return "copy";
  // To MariaDB JSON is a check on the column, which it reads again.
  if (isMariadb && (to.type === "json" || from.ownCheck)) return "copy";
  const isDefaultWorkedOut = to.default !== undefined && isExpressionDefault(to.default, to);
  return worst(
    isSame("type") ? "instant" : costToRetype(from, to),
    isSame("notNull") ? "instant" : to.notNull && to.type.startsWith("timestamp") ? "copy" : "rebuild",
    isSame("invisible") && isSame("onUpdate") && !isDefaultWorkedOut ? "instant" : "inPlace",
  );
}

/** A longer VARCHAR and a label at the end need no new rows, while the length or the label's number takes as many bytes. */
function costToRetype(fromColumn: Column, toColumn: Column): Cost {
  const [from, to] = [parseSqlType(fromColumn.type), parseSqlType(toColumn.type)];
  if (from.name !== to.name) return "copy";
  if (from.family === "labels") {
    const bytes = ({ length }: string[]): number =>
      from.name === "enum" ? Number(length > 255) : Math.min(Math.ceil(length / 8), 5);
    const isAppended = from.labels.every((label, place) => to.labels[place] === label);
    return isAppended && bytes(from.labels) === bytes(to.labels) ? "instant" : "copy";
  }
  if (from.name !== "varchar" && from.name !== "varbinary") return "copy";
  const each = from.name === "varchar" ? bytesPerCharacter(toColumn.charset) : 1;
  const [before = 0, after = 0] = [from, to].map(({ sizes: [size = 0] }) => size * each);
  return after >= before && before > 255 === after > 255 ? "inPlace" : "copy";
}

/** When any column is said again, MySQL takes a checked column of most types for changed, and checks every row in a copy. */
function rechecksOnChange({ columns, constraints }: Table): boolean {
  const checked = constraints.flatMap((rule) =>
    rule.kind === "check" ? [...columnsIn("mysql", rule.expression)] : [],
  );
  return columns.some(
    ({ name, type }) =>
      checked.includes(name.toLowerCase()) && !/^(\w*int|decimal|float|double|varchar|char)\b/.test(type),
  );
}

/** What the clauses take together. Where the manuals leave a doubt, it is the dearer way, which the server always accepts. */
export function costOf(clauses: Clause[], from: Table, to: Table, isMariadb: boolean): Cost {
  if ([from, to].some(({ engine }) => engine !== undefined && engine.toLowerCase() !== "innodb")) return "copy";
  if (!isMariadb && clauses.some(({ sql }) => /^(MODIFY|CHANGE|RENAME) COLUMN/.test(sql)) && rechecksOnChange(to))
    return "copy";
  const indexes = [...from.indexes, ...to.indexes];
  const has = (method: string): boolean => indexes.some((index) => index.method === method);
  const hasVirtual =
    [...from.columns, ...to.columns].some((column) => (isMariadb ? column.generation : isVirtual(column))) ||
    has("hash") ||
    indexes.some(({ keys }) => keys.some((key) => "expression" in key));
  let cost = worst(...clauses.map((clause) => clause.cost));
  if (clauses.some(({ reshapes }) => reshapes)) {
    if (hasVirtual && (clauses.length > 1 || clauses[0]?.reshapes !== "virtual" || from.partitionBy)) return "copy";
    const isCompressed = from.rowFormat === "compressed" || from.parameters?.key_block_size !== undefined;
    if (cost !== "instant" || isCompressed || has("fulltext")) cost = worst(cost, "rebuild");
  }
  const rebuilds = clauses.some((clause) => clause.reshapes || clause.cost === "rebuild") && cost !== "instant";
  if (rebuilds && (has("fulltext") || hasVirtual)) return "copy";
  if (has("fulltext") && cost !== "instant" && clauses.some(({ sql }) => !/^(ADD|DROP|(RENAME|ALTER) INDEX)/.test(sql)))
    return "copy";
  if (clauses.filter((clause) => clause.cost === "blocking").length > 1) return "copy";
  return rebuilds && has("spatial") ? worst(cost, "blocking") : cost;
}
