import { join } from "node:path";
import * as kit from "drizzle-kit/api";
import Connection from "libsql";
import { expect, onTestFinished, test } from "vitest";
import { plan } from "../..";
import { exportDesign } from "../../export";
import { userProject } from "../../testing/export/project";
import { mysqlDatabase } from "../../testing/mysql/database";
import { FLAVOURS } from "../../testing/mysql/server";
import { importDrizzle } from ".";

const SQLITE = `import { relations, sql } from "drizzle-orm";
import { blob, check, index, int, integer, numeric, primaryKey, real, sqliteTableCreator, sqliteView, text, unique } from "drizzle-orm/sqlite-core";
const table = sqliteTableCreator((name) => \`shop_\${name}\`);
export const users = table("user", (d) => ({
  id: d.text().primaryKey().$defaultFn(() => crypto.randomUUID()),
  email: text("email", { length: 80 }).notNull().unique(),
  role: text({ enum: ["member", "admin"] }).default("member"),
  active: integer({ mode: "boolean" }).notNull().default(true),
  seenAt: integer("seen_at", { mode: "timestamp" }).default(sql\`(unixepoch())\`),
  madeAt: text("made_at").default(sql\`CURRENT_TIMESTAMP\`),
  settings: text({ mode: "json" }).$type<{ dark: boolean }>().default({ dark: true }),
  shout: text().generatedAlwaysAs(sql\`upper(email)\`),
}), (t) => [index("by_email").on(sql\`lower(\${t.email})\`, t.role).where(sql\`\${t.active} = 1\`)]);
export const orders = table("orders", {
  id: int().primaryKey({ autoIncrement: true }),
  userId: text("user_id").notNull().references(() => users.id, { onDelete: "cascade" }),
  total: numeric().default("0.5"), weight: real().default(-1.5), scan: blob(),
}, (t) => [check("positive", sql\`\${t.total} >= 0\`), unique().on(t.userId, t.total)]);
export const lines = table("lines", { orderId: integer().references(() => orders.id), place: integer().notNull() },
  (t) => [primaryKey({ columns: [t.orderId, t.place] })]);
export const emails = sqliteView("emails").as((qb) => qb.select({ email: users.email }).from(users));
export const ordersRelations = relations(orders, ({ one }) => ({ buyer: one(users, { fields: [orders.userId], references: [users.id] }) }));`;

const MYSQL = `import { relations, sql } from "drizzle-orm";
import * as t from "drizzle-orm/mysql-core";
const exactText = t.customType<{ data: string }>({ dataType: () => "VARCHAR(48) COLLATE utf8mb4_bin" });
const role = t.mysqlEnum("role", ["member", "admin"]);
export const users = t.mysqlTable("users", {
  id: t.varchar({ length: 36 }).primaryKey().$defaultFn(() => crypto.randomUUID()),
  email: t.varchar("email", { length: 80 }).notNull().unique(),
  role: role.default("member"), active: t.boolean().notNull().default(true), bio: t.text().default("none"),
  seenAt: t.timestamp("seen_at").defaultNow().onUpdateNow(), madeAt: t.datetime({ fsp: 3 }).default(sql\`CURRENT_TIMESTAMP(3)\`),
  settings: t.json().$type<{ /** At night. */ dark: boolean }>(), token: exactText(), ms: t.bigint({ mode: "number" }).$defaultFn(() => Date.now()), born: t.date(), code: t.char(), digest: t.binary({ length: 16 }),
  shout: t.varchar({ length: 80 }).generatedAlwaysAs(sql\`upper(email)\`, { mode: "stored" }),
}, (table) => [t.index("by_email").on(table.email, table.role).using("btree")]);
export const orders = t.mysqlTable("orders", {
  id: t.bigint({ mode: "bigint", unsigned: true }).autoincrement().primaryKey(),
  userId: t.varchar("user_id", { length: 36 }).notNull().references(() => users.id, { onDelete: "cascade" }),
  total: t.decimal({ precision: 8, scale: 2 }).default("0.50"), weight: t.double().default(-1.5), count: t.decimal(),
}, (table) => [t.check("positive", sql\`\${table.total} >= 0\`)]);
export const lines = t.mysqlTable("lines", { orderId: t.bigint({ mode: "bigint", unsigned: true }).references(() => orders.id), place: t.tinyint() },
  (table) => [t.primaryKey({ columns: [table.orderId, table.place] })]);
export const ordersRelations = relations(orders, ({ one }) => ({ buyer: one(users, { fields: [orders.userId], references: [users.id] }) }));`;

async function imported(text: string, snapshot, migration) {
  const project = userProject();
  onTestFinished(project.remove);
  project.write("schema.ts", text);
  const script: string[] = await migration(
    await snapshot({}),
    await snapshot({ ...(await project.import("schema.ts")) }),
  );
  const { design, skipped } = await importDrizzle([{ path: "schema.ts", text }], "Shop");
  expect(skipped.map(({ text }) => text)).toEqual(["migrations"]);
  expect(design.models.flatMap(({ associations }) => associations.map(({ name }) => name))).toContain("buyer");
  const code = exportDesign(design, "drizzle").find(({ path }) => path === "schema.ts")?.text;
  return { design, code, script: script.join("\n"), folder: project.folder };
}

test("a project for SQLite gives the database that drizzle-kit builds, and keeps its modes and types", async () => {
  const { design, code, script, folder } = await imported(
    SQLITE,
    kit.generateSQLiteDrizzleJson,
    kit.generateSQLiteMigration,
  );
  new Connection(join(folder, "db")).exec(script);
  expect((await plan(design, { db: `sqlite:${join(folder, "db")}` })).steps).toEqual([]);
  for (const kept of [
    '{ mode: "boolean" }',
    '{ mode: "timestamp" }',
    '{ mode: "json" }).$type<{ dark: boolean }>',
    '"member" | "admin"',
    "randomUUID()",
  ])
    expect(code).toContain(kept);
});

test.each(FLAVOURS)("a project for MySQL gives the database that drizzle-kit builds on %s", async (flavour) => {
  const serial =
    flavour === "mysql" ? 'export const visits = t.mysqlTable("visits", { id: t.serial().primaryKey() });' : "";
  const { design, code, script } = await imported(
    MYSQL + serial,
    kit.generateMySQLDrizzleJson,
    kit.generateMySQLMigration,
  );
  expect((await plan(design, { db: (await mysqlDatabase(flavour, script)).url })).steps).toEqual([]);
  for (const kept of ['{ mode: "bigint", unsigned: true }', "$type<{ dark: boolean }>", "Date.now()"])
    expect(code).toContain(kept);
});
