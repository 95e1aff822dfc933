import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { importSql } from "../../import/sql";
import { followRenames } from "../../schema/renames";
import { userFolder } from "../../testing/command-line";
import { testDatabase } from "../../testing/database";
import { dumpOf } from "../../testing/dump";
import { scratchSessions } from "../../testing/scratch-session";
import { model, sketch } from "../../testing/sketch";
import { writeNextMigration } from ".";
import { CONVENTIONS, nextVersion } from "./conventions";

const START = 'CREATE TABLE maps (id int PRIMARY KEY, "N m" text, old int);\n';
const scratch = scratchSessions();

function migrations(files: Record<string, string>) {
  const folder = join(userFolder({}).folder, "m");
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const write = async (source, options = {}) => {
    const found =
      typeof source === "string"
        ? await importSql([{ path: "a.sql", text: source }], "Test", { session: await scratch() })
        : { design: source, skipped: [] };
    return writeNextMigration(folder, "a.sql", { kind: "sql", ...found }, { scratch, ...options });
  };
  return { folder, write, read: (path) => readFileSync(join(folder, path), "utf8") };
}

test.for([
  [{ "sql/V1.9__a.sql": START, "V1.10__b.sql": "" }, [/^V1\.11__add_map_scale\.sql$/]],
  [{ "V1__a.sql": START, "U1__a.sql": "DROP TABLE maps" }, [/^V2__/, /^U2__/]],
  [{ "0_init/migration.sql": START }, [/^\d{14}_add_map_scale\/migration\.sql$/, /^migration_lock\.toml$/]],
  [{ "009_a.sql": START }, [/^010_add_map_scale\.sql$/]],
  [{ "000001_a.up.sql": START, "000001_a.down.sql": "DROP TABLE maps" }, [/^000002_.*\.up\.sql$/, /\.down\.sql$/]],
  [{ "00001_a.sql": `-- +goose Up\n${START}-- +goose Down\nDROP TABLE maps;` }, [/^00002_/]],
] as const)("the next file follows the folder's convention, and is the last: %o", async ([files, expected]) => {
  const { write } = migrations(files);
  const wanted = START.replace("old int", "old int, scale int");
  expect((await write(wanted)).paths).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  expect(await write(wanted)).toMatchObject({ paths: [], review: { steps: [] }, failures: [] });
});

test("dbmate's down half undoes its up half, renames too, and a drop is written only when approved", async () => {
  const { write, read } = migrations({
    "20240101000000_a.sql": `-- migrate:up\n${START}-- migrate:down\nDROP TABLE maps;`,
  });
  const wanted = "CREATE TABLE charts (id bigint PRIMARY KEY, name text); CREATE VIEW atlas AS SELECT name FROM charts";
  expect(await write(START.replace("old", "older"))).toMatchObject({ paths: [], review: { likelyRenames: [{}] } });
  const { paths, review } = await write(wanted, { renames: ["maps=charts", 'maps."N m"=name'] });
  expect(review.steps.flatMap(({ held, id }) => (held ? id : []))).toEqual(["dropColumn charts.old"]);
  const [up, down] = read(paths[0]).split("-- migrate:down");
  const database = await testDatabase(`${START} INSERT INTO maps VALUES (1, 'Alps', 7)`);
  const before = await dumpOf(database);
  await database.sql(up);
  expect(await database.sql("SELECT name, old FROM charts")).toEqual([{ name: "Alps", old: 7 }]);
  await database.sql(down);
  expect(await dumpOf(database)).toEqual(before);
  expect(await database.sql("SELECT * FROM maps")).toEqual([{ id: 1, "N m": "Alps", old: 7 }]);

  const approved = await write(wanted, { allowDestructive: true, name: "Drop the old!" });
  expect(approved.paths[0] > paths[0] && approved.paths[0]).toMatch(/^\d{14}_drop_the_old\.sql$/);
  expect(read(approved.paths[0])).toMatch(
    /DROP COLUMN old;\s+-- migrate:down\n-- This brings back the schema, and not/,
  );
});

test("the rows of a renamed subclass are moved by one migration, and not by each later one", async () => {
  const { write, read } = migrations({});
  const first = sketch(model("Pet"), model("Dog", [], { parentId: "Pet" }));
  const second = followRenames(first, sketch(model("Pet"), model("Hound", [], { id: "Dog", parentId: "Pet" })));
  expect((await write(first)).paths).toEqual(["0001_create_pet_and_more.sql"]);
  expect(read((await write(second)).paths[0])).toContain("UPDATE pets SET type = 'Hound'");
  expect(await write(second)).toMatchObject({ paths: [], review: { steps: [] } });
});

test("a view that was written by hand goes only if the source could have had it", async () => {
  const { folder } = migrations({ "1.sql": `${START}CREATE VIEW atlas AS SELECT id FROM maps` });
  const found = await importSql([{ path: "a.sql", text: START }], "Test", { session: await scratch() });
  const stepsFrom = async (kind) =>
    (await writeNextMigration(folder, "", { ...found, kind }, { scratch })).review.steps;
  expect([await stepsFrom("prisma"), await stepsFrom("sql")]).toMatchObject([[], [{ held: true }]]);
});

test("a folder of another tool, or a choice against the folder's own, is refused", async () => {
  const wanted = sketch(model("Pet"));
  await expect(migrations({ "2024-01-01-000000_a/up.sql": START }).write(wanted)).rejects.toThrow(/is no migration of/);
  await expect(migrations({ "V1__a.sql": START }).write(wanted, { tool: "dbmate" })).rejects.toThrow(/for flyway/);
  const { folder, write } = migrations({ "meta/_journal.json": "<<<<<<< HEAD\n" });
  await expect(write(wanted)).rejects.toThrow(/not as drizzle-kit writes it/);
  expect(existsSync(join(folder, "0000_create_pet.sql"))).toBe(false);
});

test("a version that is a time never goes back", () => {
  const next = (path) => nextVersion(CONVENTIONS.plain, [{ path, text: "" }], new Date("2030-05-06T07:08:09Z"));
  expect(["20240101000000_a.sql", "20990101000000_a.sql", "1700000000_a.sql", "12.sql"].map(next)).toEqual([
    ...["20300506070809", "20990101000001", "1904281689", "13"],
  ]);
});

test("saying who may create in the schema public takes nobody's use of it", async () => {
  const { write } = migrations({ "1.sql": `${START}GRANT USAGE ON SCHEMA public TO PUBLIC` });
  const { review } = await write(`${START}GRANT ALL ON SCHEMA public TO PUBLIC`);
  expect(review.steps.map(({ sql }) => sql)).toEqual(["GRANT CREATE ON SCHEMA public TO PUBLIC;"]);
});
