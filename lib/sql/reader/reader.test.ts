import { loadModule, parseSync, scanSync } from "libpg-query";
import { beforeAll, expect, test } from "vitest";
import { randomSql } from "../../testing/random-sql";
import { seededRandom } from "../../testing/seeded-random";
import { COLUMN_WORDS, FUNCTION_WORDS, RESERVED_WORDS } from "../keywords";
import { renameColumns } from "../mentions";
import { tokenize } from "../tokens";
import { readSql } from "./index";

const TEXTS = Number(process.env.MODELWRIGHT_SEEDS ?? 25) * 80;
const STATEMENTS = {
  e: "SELECT WHERE ",
  exclusion: "ALTER TABLE pets ADD EXCLUDE ",
  partition: "CREATE TABLE pets () PARTITION BY ",
  definition: "",
};
type Kind = keyof typeof STATEMENTS;

beforeAll(() => loadModule());

function postgresTree(kind: Kind, sql: string) {
  try {
    const [only, second] = parseSync(STATEMENTS[kind] + sql).stmts ?? [];
    const select = only?.stmt && "SelectStmt" in only.stmt ? only.stmt.SelectStmt : undefined;
    const isMore = select && Object.keys(select).join() !== "whereClause,limitOption,op";
    return second || isMore ? undefined : only;
  } catch {
    return undefined;
  }
}

/** The columns and tables in PostgreSQL's own tree. Those that have a place in the text are given with it. */
function postgresReading(kind: Kind, sql: string, tree: unknown) {
  const found = { columns: [] as string[], placed: [] as number[], relations: [] as string[] };
  const place = (bytes: number) => Buffer.from(sql).toString("utf8", 0, bytes - STATEMENTS[kind].length).length;
  JSON.stringify(tree, (key, node) => {
    if (key === "typmods" || key === "lockingClause" || key === "opclassopts") return undefined;
    const name = key === "ColumnRef" ? node.fields.at(-1).String?.sval : undefined;
    if (name !== undefined) found.placed.push(place(node.location));
    if (name !== undefined) found.columns.push(name);
    if ((key === "IndexElem" || key === "PartitionElem") && node.name) found.columns.push(node.name);
    if (key === "including") for (const { String: text } of node) found.columns.push(text.sval);
    const isRead = kind === "definition" ? key !== "view" && key !== "rel" : key === "RangeVar";
    if (isRead && node?.relname) found.relations.push(node.relname);
    return node;
  });
  return found;
}

/** Drops, repeats or swaps a token, which finds what the generator's author did not think of. */
function mutated(sql: string, random: (below: number) => number) {
  const words = tokenize(sql).map(({ start, end }) => sql.slice(start, end));
  const other = words[random(words.length)];
  words.splice(random(words.length), random(2), ...(random(3) ? [other] : []));
  return words.join(" ");
}

test.each(["e", "exclusion", "partition", "definition"] as const)(
  "the reader finds what PostgreSQL's parser finds: %s",
  (kind) => {
    const count = kind === "e" ? TEXTS : TEXTS / 10;
    let accepted = 0;
    for (let seed = 1; seed <= count; seed += 1) {
      const random = seededRandom(seed);
      const written = randomSql(kind, random, 3 + (seed % 6));
      for (const sql of kind === "definition" ? [written] : [written, mutated(written, random)]) {
        const [ours, tree] = [readSql(sql), postgresTree(kind, sql)];
        if (!tree) continue;
        accepted += 1;
        const theirs = postgresReading(kind, sql, tree);
        expect(ours.mistake, sql).toBeUndefined();
        // In PostgreSQL's tree, the columns that a definition writes to or lists are plain strings.
        if (kind !== "definition")
          expect(ours.columns.map(({ token }) => token.value).sort(), sql).toEqual(theirs.columns.sort());
        expect(
          ours.columns.map(({ start }) => start),
          sql,
        ).toEqual(expect.arrayContaining(theirs.placed));
        // PostgreSQL tells a WITH query from a table only after parsing.
        if (/\bwith\b/i.test(sql)) continue;
        expect(ours.relations.map(({ name }) => name).sort(), sql).toEqual(theirs.relations.sort());
      }
    }
    expect(accepted).toBeGreaterThan(count * (kind === "definition" ? 0.5 : 0.8));
  },
);

test("a rename changes the columns in PostgreSQL's tree, and nothing else", () => {
  const shape = (tree: unknown, rename = (name: string) => name) =>
    JSON.stringify(tree, (key, node) => {
      if (/location$|^stmt_len$|list_(start|end)$/.test(key)) return undefined;
      if (key === "typmods") return shape(node);
      const last = key === "ColumnRef" ? node.fields.at(-1).String : undefined;
      return last ? [node.fields.slice(0, -1), rename(last.sval)] : node;
    });
  let changed = 0;
  for (let seed = 1; seed <= TEXTS / 2; seed += 1) {
    const sql = randomSql("e", seededRandom(seed), 3 + (seed % 4));
    const tree = postgresTree("e", sql);
    if (!tree || /SELECT|TABLE|VALUES|xmlforest|xmlattributes/.test(sql)) continue;
    const newName = (name: string) => (seed % 2 ? `new_${name}` : `New ${name}`);
    const names = postgresReading("e", sql, tree).columns;
    const renamed = renameColumns(sql, new Map(names.map((name) => [name, newName(name)])));
    expect(shape(postgresTree("e", renamed)), `${sql} became ${renamed}`).toBe(shape(tree, newName));
    changed += Number(renamed !== sql);
  }
  expect(changed).toBeGreaterThan(TEXTS / 10);
});

test("each keyword is in the class that PostgreSQL gives it", () => {
  const classes = {
    RESERVED_KEYWORD: RESERVED_WORDS,
    TYPE_FUNC_NAME_KEYWORD: FUNCTION_WORDS,
    COL_NAME_KEYWORD: COLUMN_WORDS,
  };
  for (const [name, words] of Object.entries(classes))
    expect(scanSync([...words].join(" ")).tokens.filter(({ keywordName }) => keywordName !== name)).toEqual([]);
});

test("a mistake has a place, and the columns around it are still found", () => {
  const { mistake, columns } = readSql("price > AND lower(title) = 'a'");
  expect(mistake).toEqual({ start: 8, end: 11 });
  expect(columns.map(({ token }) => token.value)).toEqual(["price", "title"]);
  expect(readSql("price >").mistake).toEqual({ start: 7, end: 7 });
});

test("brackets of any depth do not overflow the stack", () => {
  const nested = (depth: number) => readSql(`${"(".repeat(depth)}a${" + 1)".repeat(depth)}`);
  expect(nested(150).mistake).toBeUndefined();
  expect(nested(1500).columns).toHaveLength(1);
});
