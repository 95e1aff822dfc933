import { commonType, parseType } from "../../../../design/field-type";
import type { Schema } from "../../../../schema/schema";
import { type Column, displayName, findByName, nameKey, type Table } from "../../../../schema/schema";
import { mentionedNames } from "../../../../sql/mentions";
import { quoteQualified } from "../../../../sql/quote";
import { columnPath, nameDefinition } from "../../../../upgrade/names";
import type { TablePair } from "../live/pairs";
import { sequenceOf } from "../parts/sequence";
import type { Change } from "../steps/change";
import { isRestriction } from "../steps/change";
import type { Obstacle } from "../steps/step";
import type { Draft } from "./draft";

interface Tables {
  original: Schema;
  wanted: Schema;
  pairs: ReadonlyMap<string, TablePair>;
}

/** The steps that PostgreSQL would refuse, or carry too far, because of what another table has to do with them. */
export function findRefusals(tables: Tables, steps: Draft[]): Obstacle[] {
  if (steps.length === 0) return [];
  const drawing = [...tables.pairs].filter(([, { live }]) =>
    live.columns.some((one) => /nextval|currval|regclass/i.test(one.default ?? "")),
  );
  const drawers = { ...tables, pairs: new Map(drawing) };
  return steps.flatMap((step) => {
    const { change } = step;
    const message = storedWhole(tables, change) ?? sharedSequence(drawers, change) ?? leavingChild(tables, change);
    return message === undefined ? [] : [{ stepId: step.id, message }];
  });
}

/** `fits` gets each column that the database has, with its table as it is wanted. */
function findColumn({ pairs }: Tables, fits: (live: Column, table: Table) => boolean): string | undefined {
  for (const { live, table } of pairs.values()) {
    const column = live.columns.find((candidate) => fits(candidate, table));
    if (column) return columnPath(live, column);
  }
  return undefined;
}

/** PostgreSQL does not reach into the rows and arrays that a column stores. */
function storedWhole(tables: Tables, change: Change): string | undefined {
  // A table may be named like a type of PostgreSQL's own, which then wins.
  const userOf = (...types: string[]): string | undefined =>
    findColumn(tables, ({ type }) => types.includes(type) && !commonType(parseType(type).name));
  if (change.kind === "retype") {
    const user = userOf(quoteQualified(change.table), `${quoteQualified(change.table)}[]`);
    return (
      user &&
      `${columnPath(change.table, change.column)} cannot change its type while ${user} stores whole rows of that table. Give ${user} another type first.`
    );
  }
  if (change.kind !== "alterDefinition" || !change.alterations.some(isRestriction)) return undefined;
  const user = userOf(`${quoteQualified(change.definition)}[]`);
  return (
    user &&
    `PostgreSQL cannot add a rule to the ${nameDefinition(change.definition)} while ${user} stores arrays of it. Make a new domain, and change the columns to that.`
  );
}

/** A sequence goes with the column that owns it. `tables` need have only the pairs with a default that draws from one. */
function sharedSequence(tables: Tables, change: Change): string | undefined {
  if (!("table" in change)) return undefined;
  const { table } = change;
  for (const column of losingSequence(change)) {
    const name = sequenceOf(column)?.name;
    if (name === undefined) continue;
    const draws = ({ default: given = "" }: Column): boolean => mentionedNames(given).has(name);
    const user = findColumn(
      tables,
      (live, other) =>
        draws(live) &&
        other.schema === table.schema &&
        findByName(tables.wanted.tables, other)?.columns.some(
          (wanted) => wanted.name === live.name && draws(wanted),
        ) === true,
    );
    if (user)
      return `${columnPath(table, column)} loses its sequence, but ${user} draws from that too. Free it first: ALTER SEQUENCE ${quoteQualified({ schema: table.schema, name })} OWNED BY NONE.`;
  }
  return undefined;
}

function losingSequence(change: Change): Column[] {
  if (change.kind === "dropTable") return change.table.columns;
  if (change.kind === "dropColumn") return [change.column];
  const stops = change.kind === "setGeneration" && !change.column.generation && !change.standalone;
  return stops ? [{ ...change.column, generation: change.from }] : [];
}

/** A child leaves its parent last, so a new column or type still reaches it. */
function leavingChild({ pairs }: Tables, change: Change): string | undefined {
  if (change.kind !== "addColumn" && change.kind !== "retype") return undefined;
  const { table, column } = change;
  const inherits = (child: Table): boolean =>
    child.inherits?.some((parent) => nameKey(parent) === nameKey(table)) === true;
  for (const { live, table: child } of pairs.values()) {
    if (!inherits(live) || inherits(child)) continue;
    const own = child.columns.find(({ name }) => name === column.name);
    if (own ? own.type !== column.type : change.kind === "addColumn")
      return `${displayName(child)} stops inheriting from ${displayName(table)}, but the change to ${columnPath(table, column)} would still reach it. Make the two changes in separate upgrades.`;
  }
  return undefined;
}
