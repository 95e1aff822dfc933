import { expect } from "vitest";
import { QUOTE } from "../../sql/dialect";
import { seededRandom } from "../seeded-random";
import { designOf, engineOf, type MakeDatabase, stateOf } from "./trial";

interface Column {
  id: number;
  name: string;
  type: string;
  isRequired: boolean;
  default?: string;
  rule?: "index" | "unique" | "check";
  target?: number;
}

interface Table {
  id: number;
  name: string;
  hasKey: boolean;
  columns: Column[];
}

const TYPES = ["integer", "bigint", "varchar(20)", "varchar(40)", "double"];
const ROWS = [1, 2, 3];

/** Two schemas with rows, the second a few random edits from the first, in SQL that SQLite and MySQL both take. */
function randomPair(
  dialect: "sqlite" | "mysql",
  seed: number,
): { before: string; after: string; renames: string[]; fill: string[]; same: string[] } {
  const random = seededRandom(seed);
  const pick = <Item>(items: Item[]): Item => items[random(items.length)] as Item;
  let count = 0;
  const newColumn = (): Column => ({
    id: ++count,
    name: `c${count}`,
    type: pick(TYPES),
    isRequired: random(3) === 0,
    default: pick([undefined, undefined, "'5'"]),
    rule: pick([undefined, undefined, "index", "unique", "check"]),
  });
  const newTable = (): Table => ({
    id: ++count,
    name: `t${count}`,
    hasKey: random(4) > 0,
    columns: [newColumn(), newColumn(), newColumn()],
  });
  const link = (all: Table[]): void => {
    const target = pick(all);
    if (target.hasKey)
      Object.assign(pick(pick(all).columns), { type: "integer", target: target.id, default: undefined, rule: "index" });
  };
  const old = [newTable(), newTable(), newTable()];
  link(old);
  link(old);
  const next = structuredClone(old);
  const swap = (one: { name: string }, other: { name: string }): void => {
    [one.name, other.name] = [other.name, one.name];
  };
  const edits: ((table: Table, column: Column) => unknown)[] = [
    () => next.push(newTable()),
    (table) => next.length > 1 && next.splice(next.indexOf(table), 1),
    (table) => Object.assign(table, { name: `t${++count}` }),
    (table) => swap(table, pick(next)),
    (table) => table.columns.push({ ...newColumn(), rule: pick([undefined, "index", "check"]) }),
    (table, column) => table.columns.length > 1 && table.columns.splice(table.columns.indexOf(column), 1),
    (_, column) => Object.assign(column, { name: `c${++count}` }),
    (table, column) => swap(column, pick(table.columns)),
    (_, column) => Object.assign(column, { type: pick(TYPES), target: undefined }),
    (_, column) => Object.assign(column, { isRequired: !column.isRequired }),
    (_, column) => Object.assign(column, { default: pick([undefined, "'2'"]) }),
    (_, column) => column.target ?? Object.assign(column, { rule: pick([undefined, "index", "check"]) }),
    (_, column) => Object.assign(column, { target: undefined }),
  ];
  for (let left = 1 + random(7); left > 0; left -= 1) {
    const table = pick(next);
    pick(edits)(table, pick(table.columns));
  }

  const { name: quote } = QUOTE[dialect];
  const sqlOf = (tables: Table[]): string[] =>
    tables.flatMap(({ name, hasKey, columns }) => {
      const parts = [
        ...(hasKey ? ["id integer NOT NULL PRIMARY KEY"] : []),
        ...columns.map(
          (one) =>
            `${one.name} ${one.type}${one.isRequired ? " NOT NULL" : ""}${one.default ? ` DEFAULT ${one.default}` : ""}`,
        ),
        ...columns.flatMap((one) =>
          one.rule === "check" ? `CONSTRAINT k${one.id} CHECK (${quote(one.name)} <> 99)` : [],
        ),
        ...columns.flatMap((one) => {
          const target = tables.find(({ id }) => id === one.target);
          return target
            ? `CONSTRAINT f${one.id} FOREIGN KEY (${one.name}) REFERENCES ${target.name} (id) ON DELETE CASCADE`
            : [];
        }),
      ];
      const indexes = columns.filter(({ rule }) => rule === "index" || rule === "unique");
      return [
        `CREATE TABLE ${name} (${parts.join(", ")})`,
        ...indexes.map(
          (one) => `CREATE ${one.rule === "unique" ? "UNIQUE " : ""}INDEX i${one.id} ON ${name} (${one.name})`,
        ),
      ];
    });
  // A table without a key finds its rows by their other values, so it keeps one column that tells them apart.
  for (const table of [...old, ...next].filter(({ hasKey }) => !hasKey))
    table.columns.push({ id: -table.id, name: "mark", type: "integer", isRequired: false });
  const cell = (column: Column, row: number): string => (row === 3 && !column.isRequired ? "NULL" : `'${row}'`);
  const inserts = old.map(
    ({ name, hasKey, columns }) =>
      `INSERT INTO ${name} VALUES ${ROWS.map((row) => `(${[...(hasKey ? [row] : []), ...columns.map((column) => cell(column, row))].join(", ")})`).join(", ")}`,
  );
  const unchecked = (statements: string[]): string =>
    [
      dialect === "sqlite" ? "PRAGMA foreign_keys = OFF" : "SET foreign_key_checks = 0",
      ...statements,
      dialect === "sqlite" ? "PRAGMA foreign_keys = ON" : "SET foreign_key_checks = 1",
    ].join(";\n");

  const pairs = next.flatMap((table) => old.filter(({ id }) => id === table.id).map((was) => ({ was, table })));
  const staying = pairs.flatMap(({ was, table }) =>
    table.columns.flatMap((column) =>
      was.columns.filter(({ id }) => id === column.id).map((had) => ({ was, table, had, column })),
    ),
  );
  return {
    before: unchecked([...sqlOf(old), ...inserts]),
    after: unchecked(sqlOf(next)),
    renames: [
      ...pairs.filter(({ was, table }) => was.name !== table.name).map(({ was, table }) => `${was.name}=${table.name}`),
      ...staying
        .filter(({ had, column }) => had.name !== column.name)
        .map(({ was, had, column }) => `${was.name}.${had.name}=${column.name}`),
    ],
    fill: next.flatMap((table) =>
      table.columns.filter(({ isRequired }) => isRequired).map(({ name }) => `${table.name}.${name}=3`),
    ),
    same: staying.map(({ table, column }) => `SELECT sum(${column.name} + 0 IN (1, 2)) = 2 FROM ${table.name}`),
  };
}

/** Upgrades with only what is safe, then with all, plans again, reverts both, and undoes the last revert. */
export async function runRandomUpgrade(make: MakeDatabase, dialect: "sqlite" | "mysql", seed: number): Promise<void> {
  const { before, after, renames, fill, same } = randomPair(dialect, seed);
  const [database, built] = [await make(before), await make(after)];
  const [engine, design, start] = [engineOf(database), await designOf(built), await stateOf(database)];
  const about = `${before}\n\n${after}\n\n${renames}`;
  const states = [start];
  for (const choices of [
    { renames, fill },
    { fill, allowDestructive: true },
  ]) {
    const outcome = await engine.applyUpgrade(design, choices);
    expect(outcome.plan.blockers, about).toEqual([]);
    if (outcome.status === "applied" && outcome.applied > 0) states.push(await stateOf(database));
  }
  expect(await database.facts(), about).toEqual(await built.facts());
  for (const query of same) expect(await database.value(query), `${query}\n${about}`).toBe("1");
  expect((await engine.planUpgrade(design)).steps, about).toEqual([]);

  for (const state of states.slice(0, -1).toReversed()) {
    expect(await engine.applyRevert(), about).toMatchObject({ status: "applied", held: 0 });
    expect(await stateOf(database), about).toEqual(state);
  }
  if (states.length === 1) return;
  expect(await engine.applyRevert({ undoRevert: true }), about).toMatchObject({ status: "applied", held: 0 });
  expect(await stateOf(database), about).toEqual(states[1]);
}
