import type { Column, Constraint, SchemaDefinition, Table } from "../../../schema/schema";
import { Cursor } from "../../../sql/cursor";
import { namesBetween } from "../../common/plan/alignment";
import { keyOfDefinition } from "../../common/plan/change";
import { byName, type Goal } from "../../common/plan/goal";
import { errorNumber } from "../connect/failure";
import type { Session } from "../connect/session";
import { askWithin } from "../connect/time-limit";
import { canonical, definitionParts, hasSameHead, isSameDefinition } from "../plan/canonical";
import { quoteText } from "../plan/clauses";
import { uses } from "../plan/obstacles";
import { literalValue, tokenKey } from "../sql/expressions";
import { named } from "../sql/tables";
import { prepare, type Trials } from "./trial";

/** The goal with the database's own spelling wherever the server reads the design's SQL as the same. */
export async function respell(session: Session, trials: Trials, goal: Goal): Promise<Goal> {
  const live = byName(goal.aligned.tables);
  const tables: Table[] = [];
  for (const table of goal.wanted.tables) {
    const had = live.get(table.name);
    tables.push(had ? await withPartitionsOf(session, had, await respellTable(trials, had, table)) : table);
  }
  const knownSame = new Set(goal.knownSame);
  for (const wanted of goal.wanted.definitions.filter(({ kind }) => kind === "view")) {
    const key = keyOfDefinition(wanted);
    const had = goal.aligned.definitions.find((one) => keyOfDefinition(one) === key);
    if (!had || isSameDefinition(had, wanted)) continue;
    // The server has written out what `*` stood for, so such a view is made again when one of those columns goes.
    if (losesSomething(goal, had)) knownSame.delete(key);
    else if (!knownSame.has(key) && (await isSameView(session, had, wanted))) knownSame.add(key);
  }
  return { ...goal, wanted: { ...goal.wanted, tables }, knownSame };
}

const expressionOf = ({ generation }: Column): string | undefined =>
  generation?.kind === "expression" ? generation.expression : undefined;
const checksOf = ({ constraints }: Table) => constraints.filter((rule) => rule.kind === "check");

async function respellTable(trials: Trials, live: Table, wanted: Table): Promise<Table> {
  const [had, has] = [canonical(live), canonical(wanted)];
  const differs = (one: string | undefined, other: string | undefined): boolean =>
    one !== undefined && other !== undefined && one !== other;
  const functional = (table: Table) => table.indexes.flatMap(({ keys }) => keys.filter((key) => "expression" in key));
  const lacks = (own: { expression: string }[], others: { expression: string }[]): boolean =>
    others.length > 0 && own.some(({ expression }) => !others.some((other) => other.expression === expression));
  const isInDoubt =
    lacks(checksOf(has), checksOf(had)) ||
    lacks(functional(has), functional(had)) ||
    has.columns.some((column) => {
      const old = had.columns.find(({ name }) => name === column.name);
      return old && (differs(old.default, column.default) || differs(expressionOf(old), expressionOf(column)));
    });
  const trial = isInDoubt ? await trials.of(wanted) : {};
  trials.wasNotAllowed ||= "isNotAllowed" in trial;
  if (!("spelled" in trial) || !trial.spelled) return wanted;
  const [spelled, keyed] = [trial.spelled, canonical(trial.spelled)];
  const asLive = <Part extends { expression: string }>(
    part: Part,
    server: object | undefined,
    all: { expression: string }[],
  ): Part => {
    const found =
      server &&
      "expression" in server &&
      all.find(({ expression }) => tokenKey(expression) === tokenKey(String(server.expression)));
    return found ? { ...part, expression: found.expression } : part;
  };
  const checks = checksOf(wanted);
  return {
    ...wanted,
    columns: wanted.columns.map((column): Column => {
      const [old, oldKeys, keys] = [live, had, keyed].map(({ columns }) =>
        columns.find(({ name }) => name === column.name),
      );
      if (!old || !oldKeys || !keys) return column;
      const isSameExpression = column.generation?.kind === "expression" && expressionOf(keys) === expressionOf(oldKeys);
      return {
        ...column,
        ...(old.default !== undefined && keys.default === oldKeys.default && { default: old.default }),
        ...(isSameExpression && {
          generation: { ...column.generation, kind: "expression", expression: expressionOf(old) ?? "" },
        }),
      };
    }),
    indexes: wanted.indexes.map((index) => ({
      ...index,
      keys: index.keys.map((key, place) =>
        "expression" in key ? asLive(key, named(spelled.indexes, index.name)?.keys[place], functional(live)) : key,
      ),
    })),
    constraints: wanted.constraints.map(
      (rule): Constraint =>
        rule.kind === "check"
          ? asLive(rule, named(spelled.constraints, `check_${checks.indexOf(rule)}`), checksOf(live))
          : rule,
    ),
  };
}

/** The server works out the bounds of partitions, such as `TO_DAYS('2026-01-01')`, and keeps the results. */
async function withPartitionsOf(session: Session, live: Table, wanted: Table): Promise<Table> {
  const keyOf = (partitionBy: string): string | undefined => canonical({ ...live, partitionBy }).partitionBy;
  if (!live.partitionBy || !wanted.partitionBy || keyOf(live.partitionBy) === keyOf(wanted.partitionBy)) return wanted;
  let text = wanted.partitionBy;
  const cursor = new Cursor(text);
  try {
    while (!cursor.isAtEnd) {
      if (!cursor.take("less than", "values in")) cursor.next();
      else if (cursor.sees("("))
        for (const bound of cursor
          .inside()
          .items()
          .map((item) => item.rest())) {
          if (literalValue(bound) !== undefined || /^(\(|maxvalue$|null$)/i.test(bound)) continue;
          const [[value] = []] = await askWithin(session, `SELECT ${bound}`, 1000, session.texts);
          text = text.replace(bound, () => value ?? "NULL");
        }
    }
  } catch (error) {
    if (errorNumber(error) === undefined) throw error;
  }
  return keyOf(text) === keyOf(live.partitionBy) ? { ...wanted, partitionBy: live.partitionBy } : wanted;
}

function losesSomething({ original, aligned, wanted }: Goal, view: SchemaDefinition): boolean {
  const [tables, renamed] = [byName(wanted.tables), new Map(namesBetween(original, aligned).tables)];
  return original.tables.some(({ name, columns }) => {
    const kept = tables.get(name)?.columns;
    if (!view.sql.includes(name)) return false;
    return renamed.has(name)
      ? uses(view, name)
      : kept && columns.some((column) => !named(kept, column.name) && uses(view, name, column.name));
  });
}

/** There are no temporary views. But the optimizer's trace of a prepared query has the query as the server read it. */
async function isSameView(session: Session, live: SchemaDefinition, wanted: SchemaDefinition): Promise<boolean> {
  const [had, has] = [definitionParts(live), definitionParts(wanted)];
  if (!had || !has || !hasSameHead(had, has) || tokenKey(had.implied ?? "") !== tokenKey(has.implied ?? ""))
    return false;
  const readAs = async (query: string): Promise<string | undefined> => {
    if (await prepare(session, quoteText(query))) return undefined;
    const [[trace, missing] = []] = await session.texts(
      "SELECT trace, missing_bytes_beyond_max_mem_size FROM information_schema.optimizer_trace",
    );
    const lines = missing === "0" ? trace?.match(/"expanded_query": .*/g) : undefined;
    return lines?.join("\n").replace(/\/\* select#\d+ \*\/ /g, "");
  };
  await session.execute(
    "SET SESSION optimizer_trace = 'enabled=on', optimizer_trace_max_mem_size = 16777216, optimizer_switch = 'derived_merge=off'",
  );
  try {
    const [one, other] = [await readAs(had.body), await readAs(has.body)];
    return one !== undefined && one === other;
  } finally {
    await session.execute("SET SESSION optimizer_trace = 'enabled=off', optimizer_switch = DEFAULT");
  }
}
