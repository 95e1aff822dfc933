import type { Column, Table } from "../../../schema/schema";
import { stepsOf } from "../../common/plan/change";
import type { TableWork } from "../../common/plan/engine-sql";
import { columnsIn, folded, hasSubquery, replaceColumns } from "../../common/plan/expressions";
import { byName } from "../../common/plan/goal";
import { STAGING_PREFIX } from "../sql/tables";
import { isVirtual } from "./algorithm";
import { expressionsOfColumn } from "./alter";
import { quoteName, typeSql } from "./clauses";
import type { ServerFacts } from "./server-facts";
import { GUARD } from "./statements";
import { alters, hasSameBytes, passesAsText } from "./values";

/** While MySQL keeps a binary log, no statement that adds a column may state such a default. */
export function hasUnrepeatableDefault(facts: ServerFacts, column: Column): boolean {
  return (
    facts.hasBinaryLog &&
    !facts.isMariadb &&
    /\b(uuid|uuid_short|rand|random_bytes|sysdate)\s*\(/i.test(column.default ?? "")
  );
}

/** How a table's columns get their new values. */
export interface Staging {
  /** By the name of a column that stays as it is: its value, which an UPDATE writes. */
  direct: Map<string, string>;
  /** By the name of a column that is new or changes: the invisible column that is filled first, and then takes its place. */
  staged: Map<string, { column: Column; value: string }>;
  /** The columns that are dropped and added again, with their staged ones. */
  remade: Map<string, Column | undefined>;
  /** Conditions that the preview found no row for. Where one holds by now, the server would round a value without a word. */
  guards: string[];
  /** Whether a write in between would be lost or changed. */
  needsLock: boolean;
}

export function stagingOf(facts: ServerFacts, work: TableWork): Staging {
  const { aligned, after, values } = work;
  const had = byName(aligned.columns);
  const [direct, staged, remade]: [Staging["direct"], Staging["staged"], Staging["remade"]] = [
    new Map(),
    new Map(),
    new Map(),
  ];
  for (const column of after.columns) {
    const [old, name] = [had.get(column.name), quoteName(column.name)];
    if (old && column.generation && isVirtual(old) !== isVirtual(column)) remade.set(column.name, undefined);
    if (column.generation) continue;
    const isUnrepeatable = !old && hasUnrepeatableDefault(facts, column);
    const own = old && passesAsText(old, column) ? `CONCAT(${name})` : old && isVirtual(old) ? name : undefined;
    const given = values.get(column.name) ?? own ?? (isUnrepeatable ? column.default : undefined);
    if (given === undefined) continue;
    // Beside a literal such as b'1', MariaDB would turn the bits of a column into the text of their number.
    const value = column.type.startsWith("bit") ? given.replace(/\bb'([01]+)'/g, "0b$1 + 0") : given;
    if (old && !old.generation && typeSql(old) === typeSql(column) && (column.notNull || !old.notNull))
      direct.set(column.name, value);
    else {
      const { type, charset, collation } = column;
      const holder: Column = { name: `${STAGING_PREFIX}${staged.size + 1}`, type, charset, collation, invisible: true };
      staged.set(column.name, { column: holder, value });
      remade.set(column.name, holder);
    }
  }
  // A generated column cannot outlast one that it reads. It reads only those before it, or plain ones.
  for (const column of after.columns) {
    const old = had.get(column.name);
    const inputs = old?.generation && column.generation ? columnsIn("mysql", expressionsOfColumn(old)) : undefined;
    if (inputs && [...remade.keys()].some((name) => inputs.has(folded(name)))) remade.set(column.name, undefined);
  }
  const guards = stepsOf(work.steps, "alterColumn").flatMap(({ change, destructive }) => {
    const { aspect, from, column, using } = change;
    const isWritten = stepsOf(work.steps, "updateRows").some((step) => step.change.column.name === column.name);
    if (aspect !== "type" || destructive || isWritten || column.generation || hasSubquery("mysql", using ?? ""))
      return [];
    const name = quoteName(column.name);
    return alters(name, using ?? name, { from, to: column }, facts.isMariadb) ?? [];
  });
  const going = aligned.columns.filter(({ name }) => !after.columns.some((column) => column.name === name));
  const readsGoing = [...direct.values()].some((value) =>
    going.some(({ name }) => columnsIn("mysql", value).has(folded(name))),
  );
  return { direct, staged, remade, guards, needsLock: staged.size > 0 || guards.length > 0 || readsGoing };
}

export function guardSql(table: string, condition: string, oldNames: ReadonlyMap<string, string>): string {
  const names = new Map([...oldNames].map(([name, old]) => [folded(name), quoteName(old)]));
  return `${GUARD} ${quoteName(table)} WHERE ${replaceColumns("mysql", condition, (name) => names.get(name))} LIMIT 2)`;
}

/** MySQL assigns from left to right, so the staged columns come first, and read the row as it was. */
export function updateSql(table: Table, { direct, staged }: Staging, readable: (value: string) => string): string {
  const settings = [
    ...[...staged.values()].map(({ column, value }) => [column.name, value]),
    ...direct,
    // A column that is assigned keeps its time.
    ...table.columns.flatMap(({ name, onUpdate }) => (onUpdate && !direct.has(name) ? [[name, quoteName(name)]] : [])),
  ].map(([name = "", value = ""]) => `${quoteName(name)} = ${readable(value)}`);
  const changes =
    staged.size > 0
      ? []
      : [...direct].map(([name, value]) => `NOT (${hasSameBytes(quoteName(name), readable(value))})`);
  return `UPDATE ${quoteName(table.name)} SET ${settings.join(", ")}${staged.size > 0 ? "" : ` WHERE ${changes.join(" OR ")}`}`;
}
