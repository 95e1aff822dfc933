import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { generateDrizzleJson, generateMigration, pushSchema } from "drizzle-kit/api";
import { drizzle } from "drizzle-orm/node-postgres";
import * as core from "drizzle-orm/pg-core";
import pg from "pg";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { emptyDesign } from "../../design/design";
import { creationSql } from "../../engines/postgres/plan/creation";
import { importDatabase, readSchema } from "../../import/database";
import { loadSource } from "../../import/source";
import { compile } from "../../schema/compile";
import { testDatabase } from "../../testing/database";
import { AWKWARD_SCHEMA } from "../../testing/export/awkward-schema";
import { fullDesign } from "../../testing/export/full-design";
import { userProject } from "../../testing/export/project";
import { model, sketch } from "../../testing/sketch";
import { exportDesign } from "..";
import { writeExport } from "../write";

const project = userProject();
afterAll(project.remove);

async function awkwardDatabase() {
  const created = await testDatabase(AWKWARD_SCHEMA);
  return { ...created, design: (await importDatabase(created.database, "Awkward")).design };
}

test("the code passes a strict tsc with its type tests, and a formatter and linter find nothing to change", async () => {
  await project.export(fullDesign());
  await project.export((await awkwardDatabase()).design, "awkward");
  await project.export(emptyDesign("Empty"), "empty");
  await project.export(sketch(model("Lonely", ["name:text"], { abstract: true })), "abstract");
  expect(await project.complaintsOf("biome", "check", "db", "empty")).toBe("");
  expect(await project.complaintsOf("biome", "format", "awkward", "abstract")).toBe("");
  project.copy("custom.ts", "db/custom.ts");
  project.copy("typed-use.ts", "typed-use.ts");
  expect(await project.complaintsOf("tsc")).toBe("");
});

test("in a project on NodeNext, the code compiles, runs on a Node without getBuiltinModule, and imports back", async () => {
  const node = userProject({ module: "nodenext", moduleResolution: "nodenext", noEmit: false, outDir: "out" });
  onTestFinished(node.remove);
  node.write("package.json", '{ "type": "module" }');
  await node.export(fullDesign());
  expect(await node.complaintsOf("biome", "check", "db")).toBe("");
  expect(await node.complaintsOf("tsc", "--rootDir", ".")).toBe("");

  const { url, sql } = await testDatabase(creationSql(compile(fullDesign())));
  node.write(
    "main.js",
    `import { drizzle } from "drizzle-orm/node-postgres";
    delete process.getBuiltinModule;
    const { Person, transaction, useDatabase } = await import("./out/db/index.js");
    const db = drizzle(${JSON.stringify(url)});
    useDatabase(db);
    const undone = () => Person.create({ name: "Bo" }).then(() => Promise.reject(new Error("undo")));
    await Promise.allSettled([transaction(undone), Person.create({ name: "Ann" })]);
    await db.$client.end();`,
  );
  await promisify(execFile)(process.execPath, ["main.js"], { cwd: node.folder });
  expect(await sql("SELECT name FROM people")).toEqual([{ name: "Ann" }]);

  const { design, skipped } = await loadSource(join(node.folder, "db"));
  expect([compile(design), skipped]).toEqual([compile(fullDesign()), []]);
});

test("the bytes do not depend on the layout", () => {
  const moved = { ...fullDesign(), layout: { positions: { Pet: { x: 12, y: 24 } }, unfoldedIds: ["Pet"] } };
  expect(exportDesign(moved, "drizzle")).toEqual(exportDesign(fullDesign(), "drizzle"));
});

test("factories come only on request, and only custom.ts is the user's", () => {
  const files = exportDesign(fullDesign(), "drizzle");
  expect(files.filter(({ path }) => path.includes("factor"))).toEqual([]);
  expect(files.filter(({ keep }) => keep).map(({ path }) => path)).toEqual(["custom.ts"]);
});

test("a design with errors is refused", () => {
  expect(() => exportDesign(sketch(model("Dog", [], { parentId: "Missing" })), "drizzle")).toThrow(
    /cannot be exported.*Dog/,
  );
});

test("the code reads and writes a database of awkward names and types", async () => {
  const { url, design } = await awkwardDatabase();
  const files = exportDesign(design, "drizzle");
  expect(files.filter(({ path, text }) => path.endsWith(".ts") && text.includes("@ts-"))).toEqual([]);
  await project.export(design, "running");
  const code = await project.import("running/index.ts");
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  onTestFinished(() => client.end());
  const db = drizzle(client, { schema: { ...code } });
  code.useDatabase(db);

  const created = await code.Class.create({ constructorValue: 1, proto: 2, saveValue: true, aB: 3, aBValue: 4 });
  expect(created.default).toBe(["a`b$", "{c}\\d'e"].join(""));
  expect((await client.query('SELECT constructor AS a, __proto__ AS b, save, a_b, "aB" FROM class')).rows).toEqual([
    { a: 1, b: 2, save: true, a_b: 3, aB: 4 },
  ]);
  expect((await code.顧客.create({ 番号: 1, имяКлиента: "Ия" })).名前).toBe("名無し");
  const values = {
    mood: 'it\'s "fine"',
    moods: ["ok"],
    year: 2001,
    years: [2002],
    spot: [1, 2],
    object: 7,
    pair: "(1,a)",
    span: "1 day",
  };
  const everything = await code.Everything.create({ ...values, bytes: new Uint8Array([0, 255]) });
  expect(await everything.reload()).toMatchObject(values);
  expect([...everything.bytes]).toEqual([0, 255]);
  await client.query(
    "INSERT INTO readings VALUES (1, '2024-01-01 00:00:00.123456Z'); INSERT INTO alarms SELECT sensor, at FROM readings",
  );
  const [alarm] = await code.Alarm.findMany();
  expect((await (await alarm.reading()).update({ value: 2 })).value).toBe(2);

  for (const [name, table] of Object.entries(db._.schema)) {
    const all = Object.fromEntries(Object.keys(table.relations).map((relation) => [relation, true]));
    if (Object.keys(table.columns).length > 0)
      await expect(db.query[name].findMany({ with: all })).resolves.toBeInstanceOf(Array);
  }
});

test("drizzle-kit builds from the exported tables what we build from the design", async () => {
  const extras = model("Extra", ["code:char(3) unique", "at:timestamp(3)", "tags:text[]", "note:text = it's"], {
    key: { kind: "generated", type: "integer" },
    indexes: [
      {
        id: "a",
        keys: [
          { columnId: "Extra-at", descending: true },
          { columnId: "Extra-code", nulls: "first" },
        ],
        where: "at IS NOT NULL",
      },
      { id: "b", keys: [{ expression: "lower(note)", operatorClass: "text_pattern_ops" }], unique: true },
      { id: "c", keys: [{ columnId: "Extra-tags" }], method: "gin", parameters: { fastupdate: "off" } },
    ],
    constraints: [{ kind: "unique", id: "d", columnIds: ["Extra-at", "Extra-note"], nullsNotDistinct: true }],
  });
  const design = { ...fullDesign(), models: [...fullDesign().models, extras] };
  await project.export(design, "kit");
  const statements = await generateMigration(
    generateDrizzleJson({}),
    generateDrizzleJson({ ...(await project.import("kit/schema.ts")) }),
  );
  const built = async (sql: string) => (await (await testDatabase(sql)).database.withSession(readSchema)).schema;
  const [theirs, ours] = [await built(statements.join("\n")), await built(creationSql(compile(design)))];
  expect(ours.tables).toHaveLength(compile(design).tables.length);
  expect([theirs.tables, theirs.enums]).toEqual([ours.tables, ours.enums]);
});

test("drizzle-kit push leaves the defaults, policies, views, sequences and partitions of a database that we built", async () => {
  const { url, database } = await testDatabase(`
    CREATE SEQUENCE numbers START 100;
    CREATE TABLE notes (id integer PRIMARY KEY, author text NOT NULL, files bytea[]);
    CREATE TABLE usual (
      words text[] DEFAULT '{a,b}', flags boolean[] DEFAULT '{t,f}', counts integer[] DEFAULT '{}', none json DEFAULT '[]',
      settings jsonb DEFAULT '{"a b": [1, 2]}', low integer DEFAULT -1, lower bigint DEFAULT -1, high bigint DEFAULT 5000000000, part float DEFAULT -1.5);
    CREATE TABLE visits (day date NOT NULL) PARTITION BY RANGE (day);
    CREATE TABLE visits_2026 PARTITION OF visits FOR VALUES FROM ('2026-01-01') TO ('2027-01-01');
    CREATE TABLE other_visits PARTITION OF visits DEFAULT;
    ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
    CREATE POLICY "own notes" ON notes USING (author = current_user);
    CREATE POLICY short ON notes AS RESTRICTIVE FOR INSERT TO pg_monitor WITH CHECK (length(author) < 9);
    CREATE VIEW mine WITH (security_invoker = true) AS SELECT id FROM notes;
    CREATE MATERIALIZED VIEW totals AS SELECT count(*) FROM notes`);
  const { design } = await importDatabase(database, "Notes");
  await project.export(design, "push");
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  onTestFinished(() => client.end());
  const code = { ...(await project.import("push/drizzle-kit.ts")) };
  expect((await pushSchema(code, drizzle(client), ["public"], code.tablesFilter)).statementsToExecute).toEqual([]);
  expect((await project.import("push/index.ts")).Usual.build().low).toBe(-1);
  expect((await loadSource(join(project.folder, "push"))).design.definitions).toEqual(design.definitions);

  const files = [new Uint8Array([0, 255]), new Uint8Array([92])];
  await drizzle(client).insert(code.notes).values({ id: 1, author: "Ann", files });
  expect((await client.query("SELECT files[1]::text, files[2]::text AS last FROM notes")).rows).toEqual([
    { files: "\\x00ff", last: "\\x5c" },
  ]);
});

test("a project's own types survive an import and an export, and what does not is listed", async () => {
  project.write(
    "own.ts",
    `import { bigint, jsonb, pgTable, text } from "drizzle-orm/pg-core";
    export const things = pgTable("things", {
      size: bigint({ mode: "bigint" }),
      look: jsonb().$type<{ dark: boolean }>(),
      theme: jsonb().$type<Theme>(),
      slug: text().$defaultFn(() => "a"),
    });`.replace("export const", "type Theme = string;\nexport const"),
  );
  const { design, skipped } = await loadSource(join(project.folder, "own.ts"));
  const [schema] = exportDesign(design, "drizzle");
  expect(schema.text).toContain('bigint("size", { mode: "bigint" })');
  expect(schema.text).toContain('jsonb("look").$type<{ dark: boolean }>()');
  expect(skipped.map(({ reason }) => reason).join()).toMatch(
    /type Theme of things.theme.*\$defaultFn\(\) of things.slug/,
  );
});

test("an export that does not ask for factories leaves those of the last one", async () => {
  await project.export(fullDesign(), "again");
  expect((await writeExport(exportDesign(fullDesign(), "drizzle"), join(project.folder, "again"))).removed).toEqual([]);
  const { dogFactory } = await project.import("again/factories.ts");
  const { Dog, useDatabase } = await project.import("again/index.ts");
  const client = new pg.Client((await testDatabase(creationSql(compile(fullDesign())))).url);
  await client.connect();
  onTestFinished(() => client.end());
  useDatabase(drizzle(client));
  expect((await Dog.create(await dogFactory.attributesWithKeys())).ownerId).toBe(1);
});

test("what push still finds, it finds in a database of its own making too", async () => {
  const { url } = await testDatabase("");
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  onTestFinished(() => client.end());
  const tags = core.text().array().default([]);
  const users = core.pgTable("users", { login: core.text(), tags }, ({ login }) => [
    core.uniqueIndex("logins").on(login),
  ]);
  const posts = core.pgTable("posts", { login: core.text().references(() => users.login) });
  const changes = async (code: Record<string, unknown>) => {
    const { statementsToExecute, apply } = await pushSchema(code, drizzle(client));
    await apply().catch(() => undefined);
    return statementsToExecute;
  };
  await changes({ users });
  await changes({ users, posts });
  expect(await changes({ users, posts })).toEqual([
    expect.stringContaining(`"tags" SET DEFAULT '{}'`),
    expect.stringContaining('CREATE UNIQUE INDEX "logins"'),
  ]);
});
