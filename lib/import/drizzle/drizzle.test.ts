import { existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { generateDrizzleJson, generateMigration } from "drizzle-kit/api";
import { expect, onTestFinished, test } from "vitest";
import { planUpgrade } from "../../engines/postgres";
import { creationSql } from "../../engines/postgres/plan/creation";
import { SCHEMA_HEADER } from "../../export/drizzle/header";
import { compile } from "../../schema/compile";
import { findProblems } from "../../schema/problems";
import { displayName } from "../../schema/schema";
import { testDatabase } from "../../testing/database";
import { userProject } from "../../testing/export/project";
import { readSchema } from "../database";
import { importFiles } from "../files";
import { importDrizzle } from ".";

const filesOf = (texts: Record<string, string>) => Object.entries(texts).map(([path, text]) => ({ path, text }));
const HEAD =
  'import { relations, sql } from "drizzle-orm";\nimport { index, integer, pgTable, text } from "drizzle-orm/pg-core";\n';
/** Without the note on migrations that every import ends with. */
const importCode = async (texts: Record<string, string>) => {
  const { design, skipped } = await importDrizzle(filesOf(texts), "Test");
  return { design, skipped: skipped.slice(0, -1) };
};
const importOne = (text: string) => importCode({ "schema.ts": HEAD + text });

const SHOP = {
  "drizzle.config.ts":
    'import { defineConfig } from "drizzle-kit";\nexport default defineConfig({ casing: "snake_case" });',
  "db/shared/index.ts": 'export * from "./columns";\nexport { Tier as Level } from "./tier";',
  "db/shared/tier.ts": 'export enum Tier { Free = "free", Paid = "paid" }',
  "db/shared/columns.ts": `
    import * as pg from "drizzle-orm/pg-core";
    const PREFIX = "shop";
    export const createTable = pg.pgTableCreator((name) => \`\${PREFIX}_\${name}\`);
    export const stamps = { createdAt: pg.timestamp({ withTimezone: true, precision: 3 }).defaultNow().notNull() };
    export function money(name: string, { scale = 2 } = {}) {
      const precision = 7 + scale;
      return pg.numeric(name, { precision, scale });
    }
    export const words = pg.customType<{ data: string }>({ dataType() { return "tsvector"; } });`,
  "db/schema.ts": `
    import { and, count, desc, eq, isNull, type SQL, sql } from "drizzle-orm";
    import { type AnyPgColumn, bigserial, boolean, check, foreignKey, index, integer, jsonb, pgEnum, pgPolicy, pgSchema,
      pgSequence, pgView, primaryKey, serial, text, unique, uniqueIndex, uuid, varchar } from "drizzle-orm/pg-core";
    import { createTable, Level, money, stamps, words } from "./shared";
    const STATES = ["open", "closed"] as const;
    export const billing = pgSchema("billing");
    export const tier = pgEnum("Tier", Level);
    export const state = billing.enum("state", [...STATES, "lost"]);
    export const tickets = pgSequence("tickets", { startWith: 100, increment: 2 });
    export const users = createTable("user", (d) => ({
      id: d.uuid().primaryKey().defaultRandom(),
      emailAddress: varchar({ length: 80 }).notNull().unique(),
      invitedBy: uuid("inviter").references((): AnyPgColumn => users.id, { onDelete: "set null" }),
      tier: tier().default(Level.Free),
      tags: text().array().default(["a", "b c"]),
      settings: jsonb().$type<object>().default({ dark: true, sizes: [1] }),
      token: text().$defaultFn(() => crypto.randomUUID()),
      slug: text().$defaultFn(() => Math.random().toString(36)),
      active: boolean().default(true),
      search: words().generatedAlwaysAs((): SQL => sql\`to_tsvector('english', \${users.emailAddress})\`),
      ...stamps,
    }), (t) => ({
      lower: uniqueIndex("user_lower").on(sql\`lower(\${t.emailAddress})\`).where(sql\`\${t.active}\`),
      recent: index("user_recent").on(t.createdAt.desc(), t.tier),
      search: index("user_search").using("gin", t.search),
    }));
    export const orders = billing.table("orders", {
      number: serial(),
      year: integer().generatedAlwaysAsIdentity({ startWith: 2000 }),
      userId: uuid().notNull().references(() => users.id),
      state: state().notNull(),
      total: money("total").default("0.00"),
      balance: integer().default(-1),
    }, (t) => [
      primaryKey({ columns: [t.number, t.year] }),
      check("positive", sql\`\${t.total} >= \${sql.raw("0")}\`),
      unique().on(t.userId, t.state),
      index().on(t.userId),
      pgPolicy("open_only", { for: "select", to: "public", using: sql\`\${t.state} = 'open'\` }),
    ]);
    export const lines = billing.table("lines", { id: bigserial({ mode: "number" }).primaryKey(), number: integer(), year: integer() },
      (t) => [foreignKey({ columns: [t.number, t.year], foreignColumns: [orders.number, orders.year] }).onUpdate("cascade")]);
    export const emails = pgView("emails", { emailAddress: text() }).as(sql\`select \${users.emailAddress} from \${users}\`);
    export const active = pgView("active").as((qb) => qb.select().from(lines).where(and(eq(lines.year, 2000), isNull(lines.number))));
    export const buyers = pgView("buyers").as((qb) => qb
      .select({ who: users.emailAddress, orders: count(orders.number).as("orders"), spent: sql<number>\`sum(\${orders.total})\`.mapWith(Number).as("spent") })
      .from(users).leftJoin(orders, eq(orders.userId, users.id)).groupBy(users.emailAddress).orderBy(desc(users.emailAddress)).limit(5));`,
};

test("a project's code gives the database that drizzle-kit builds by running it", async () => {
  const { design, skipped } = await importCode(SHOP);
  expect(skipped.map(({ reason }) => reason)).toEqual([
    "The $defaultFn() of shop_user.slug is not kept in the design.",
  ]);
  expect(design.models.flatMap(({ fields }) => fields).filter((field) => field.defaultFn)).toMatchObject([
    { name: "token", defaultFn: "uuid" },
  ]);
  expect(findProblems(design).filter(({ severity }) => severity === "error")).toEqual([]);
  const project = userProject();
  onTestFinished(project.remove);
  for (const [path, text] of Object.entries(SHOP)) {
    mkdirSync(dirname(join(project.folder, path)), { recursive: true });
    project.write(path, text);
  }
  const snapshot = generateDrizzleJson(
    { ...(await project.import("db/schema.ts")) },
    undefined,
    undefined,
    "snake_case",
  );
  const statements = await generateMigration(generateDrizzleJson({}), snapshot);
  const built = async (sql: string) => (await (await testDatabase(sql)).database.withSession(readSchema)).schema;
  const ours = await built(creationSql(compile(design)));
  expect(ours.tables).toHaveLength(3);
  expect(ours).toEqual(await built(statements.join("\n")));
});

test("the helpers for Neon and Supabase give the policies that drizzle-kit makes of them", async () => {
  const code = `import { sql } from "drizzle-orm";
    import { pgPolicy, pgTable, text, uuid } from "drizzle-orm/pg-core";
    import * as neon from "drizzle-orm/neon";
    import { authUid, realtimeTopic, supabaseAuthAdminRole } from "drizzle-orm/supabase";
    export const notes = pgTable("notes", { owner: text(), editor: uuid() }, (t) => [
      neon.crudPolicy({ role: neon.authenticatedRole, read: true, modify: neon.authUid(t.owner) }),
      ...neon.crudPolicy({ role: [neon.anonymousRole, "authenticated"], read: false, modify: null }),
      pgPolicy("edits", { to: supabaseAuthAdminRole, using: sql\`\${t.editor} = \${authUid} and \${realtimeTopic} = 'a'\` }),
    ]);`;
  const project = userProject();
  onTestFinished(project.remove);
  project.write("schema.ts", code);
  const snapshot = generateDrizzleJson({ ...(await project.import("schema.ts")) });
  const host = `DO $$ DECLARE name text; BEGIN FOREACH name IN ARRAY '{authenticated,anonymous,supabase_auth_admin}'::text[] LOOP
      BEGIN EXECUTE 'CREATE ROLE ' || name; EXCEPTION WHEN duplicate_object OR unique_violation THEN END; END LOOP; END $$;
    CREATE SCHEMA auth; CREATE FUNCTION auth.uid() RETURNS uuid RETURN NULL::uuid;
    CREATE FUNCTION auth.user_id() RETURNS text RETURN ''; CREATE SCHEMA realtime; CREATE FUNCTION realtime.topic() RETURNS text RETURN '';`;
  const { database } = await testDatabase(
    host + (await generateMigration(generateDrizzleJson({}), snapshot)).join("\n"),
  );
  const { design, skipped } = await importCode({ "schema.ts": code });
  expect([skipped, design.definitions.length]).toEqual([[], 6]);
  expect((await planUpgrade(design, database)).steps).toEqual([]);
});

test("a table is listed wherever it hides, and a rule that cannot be read names its table", async () => {
  const { design } = await importOne(`import { pgSchema, pgTableCreator, uuid } from "drizzle-orm/pg-core";
    import { authUsers } from "drizzle-orm/supabase";
    import { auditedTable, tenantPolicy } from "a-package";
    const app = pgSchema("app"), table = pgTableCreator((name) => name);
    export const rooms = table("rooms", { id: uuid().references(() => authUsers.id) }, (table) => [tenantPolicy(), index().on(table.id.desc())]);
    export const all = { a: app.table("a", {}), b: pgTable.withRLS("b", {}), c: table("c", {}) };
    export const d = auditedTable("d", {});`);
  expect(design.gaps.map(({ line, part, tables }) => `${line} ${part} ${tables?.map(displayName)}`)).toEqual([
    ...["7 key rooms", "7 table rooms", "8 table app.a", "8 table b", "8 undefined undefined", "9 table d"],
  ]);
});

test("relations name the associations, and add those that have no foreign key", async () => {
  const { design, skipped } = await importOne(`
    export const users = pgTable("users", { id: integer().primaryKey(), nick: text("display_name") });
    export const posts = pgTable("posts", { id: integer().primaryKey(), by: integer().references(() => users.id), editorId: integer() });
    export const tags = pgTable("tags", { id: integer().primaryKey() });
    export const postRelations = relations(posts, ({ one }) => ({
      author: one(users, { fields: [posts.by], references: [users.id], relationName: "wrote" }),
      editor: one(users, { fields: [posts.editorId], references: [users.id], relationName: "edited" }),
    }));
    export const again = relations(posts, ({ one }) => ({ author: one(users, { fields: [posts.by], references: [users.id] }) }));
    export const userRelations = relations(users, (helpers) => ({
      editedPosts: helpers.many(posts, { relationName: "edited" }),
      writings: helpers.many(posts, { relationName: "wrote" }),
      tags: helpers.many(tags),
    }));`);
  const [user, post] = design.models;
  expect(post.associations).toMatchObject([{ name: "author" }, { name: "editor", foreignKey: false }]);
  expect(user.associations).toMatchObject([
    { name: "writings", inverseId: post.associations[0].id },
    { name: "edited_posts", inverseId: post.associations[1].id },
  ]);
  expect(user.fields[1]).toMatchObject({ name: "nick", column: "display_name" });
  expect([skipped, design.gaps]).toMatchObject([[{ line: 15, reason: expect.stringContaining("users.tags") }], []]);
});

test("drizzle-kit's migrations decide the tables, and the code alone leaves what it cannot say", async () => {
  const code = `${HEAD}import { pgEnum } from "drizzle-orm/pg-core";
    export const size = pgEnum("size", ["s", "m", "l"]);
    export const people = pgTable("people", { id: integer().primaryKey(), nick: text("display_name") });`;
  const first = `CREATE TYPE size AS ENUM ('s', 'l', 'm'); CREATE TABLE users (id int PRIMARY KEY, display_name text);
    ALTER TABLE users RENAME TO people; CREATE INDEX by_hand ON people (display_name);`;
  const { database } = await testDatabase(first);
  const project = {
    "db/schema.ts": code,
    "out/0000_first.sql": first,
    "out/0001_never_listed.sql": "DROP TABLE people",
    "out/meta/_journal.json": JSON.stringify({ dialect: "postgresql", entries: [{ tag: "0000_first" }] }),
  };
  const { design, skipped } = await importFiles(
    Object.entries(project).map(([path, text]) => ({ path, bytes: Buffer.from(text) })),
    "Test",
  );
  expect((await planUpgrade(design, database)).steps).toEqual([]);
  expect(design.models[0].fields[1]).toMatchObject({ name: "nick" });
  expect(skipped).toMatchObject([
    { file: "out/0001_never_listed.sql" },
    { reason: expect.stringMatching(/differ in .*by_hand/) },
  ]);

  const copied = await importDrizzle(filesOf({ ...project, "db/schema.ts": `${SCHEMA_HEADER}\n${code}` }), "Test");
  expect(copied.skipped.map(({ reason }) => reason)).toEqual([
    expect.stringContaining("part of an export"),
    expect.stringContaining("1 file was not read"),
    expect.stringMatching(/differ in .*by_hand/),
  ]);

  const alone = await importCode({ "schema.ts": code });
  expect((await planUpgrade(alone.design, database)).steps).toMatchObject([
    { destructive: true, summary: expect.stringContaining("Remove index") },
  ]);
});

test("what only running the code would tell is listed with its line, and the rest is imported", async () => {
  const { design } = await importOne(`import { more, slug } from "a-package";
    export const posts = pgTable("posts", {
      id: integer().primaryKey(),
      slug: slug(),
      ...more,
      lang: text().default(process.env.LANG),
    }, (t) => [index().on(t.slug)]);
    for (const name of ["a", "b"]) pgTable(name, {});
    // export const old = pgTable("old", {});`);
  expect(compile(design).tables.map(({ columns }) => columns.map(({ name }) => name))).toEqual([["id", "lang"]]);
  expect(design.gaps.map(({ file, line }) => `${file}:${line}`)).toEqual(
    [6, 7, 8, 9, 10].map((line) => `schema.ts:${line}`),
  );
  expect(design.gaps.map(({ part, tables }) => tables && `${part} ${tables[0].name}`)).toEqual([
    ...["column posts", "column posts", "default posts", "index posts", undefined],
  ]);
  expect(design.gaps[2].reason).toBe(
    "The default of posts.lang was skipped, because its default is only known when the code runs.",
  );
});

test("imports through an alias, and goes on past a file that does not parse", async () => {
  const { design, skipped } = await importCode({
    "src/db/names.ts": 'export const NAME = "people";',
    "src/db/people.ts": `${HEAD}import { NAME } from "@/db/names";\nexport default pgTable(NAME, { id: integer() });`,
    "src/db/broken.ts": `${HEAD}export const = ;`,
  });
  expect(design.models.map(({ name }) => name)).toEqual(["Person"]);
  expect(skipped).toMatchObject([{ file: "src/db/broken.ts", line: 3 }]);
});

test("of a table declared twice, takes the one in the main folder and lists the other", async () => {
  const { design, skipped } = await importCode({
    "a-draft.ts": `${HEAD}export const users = pgTable("users", { draft: text() });`,
    "db/schema.ts": `${HEAD}export const users = pgTable("users", { name: text() }), posts = pgTable("posts", {});`,
  });
  expect(design.models[0].fields).toMatchObject([{ name: "name" }]);
  expect(skipped).toMatchObject([{ file: "a-draft.ts", reason: expect.stringContaining("declared twice") }]);
});

test("never runs the code, and ends whatever it holds", async () => {
  const project = userProject();
  onTestFinished(project.remove);
  const trace = join(project.folder, "ran");
  const { design } = await importOne(`import { writeFileSync } from "node:fs";
    const ran = writeFileSync(${JSON.stringify(trace)}, "");
    const endless = () => endless();
    const a = b, b = a;
    export const t = pgTable("t", { id: integer(), x: endless(), y: a, z: text().default(ran) });`);
  expect([design.gaps.length, existsSync(trace)]).toEqual([3, false]);
  await expect(importOne('const twice = (s) => twice(s + s); const x = twice("a");')).rejects.toThrow("steps");
});

test.each([
  ['import { singlestoreTable } from "drizzle-orm/singlestore-core";', "is for SingleStore"],
  ["", "declare no Drizzle table"],
  ["export const t = pgTable(", "schema.ts, line 3"],
])("says why %j gives nothing", async (text, words) => {
  await expect(importOne(text)).rejects.toThrow(words);
});
