import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createMysqlDatabase } from "../lib/testing/mysql/scratch-database";
import { FLAVOURS, findMysqlProgram, startMysql } from "../lib/testing/mysql/server";
import { CLI, medianSeconds, type Run, timed } from "./process";

const [TABLES, ROUNDS] = [500, 5];
const KIT = join("node_modules", "drizzle-kit", "bin.cjs");

/** Whole processes with nothing to change: `plan` against `drizzle-kit push`, on a database that the latter has built. */
export default async function benchmark(): Promise<void> {
  // Under node_modules the schema finds drizzle-orm.
  mkdirSync(join("node_modules", ".cache"), { recursive: true });
  const folder = mkdtempSync(join("node_modules", ".cache", "engines-"));
  try {
    const file = resolve(folder, "bench.db");
    await compare("SQLite", "sqlite", { ours: `sqlite:${file}`, theirs: `file:${file}` }, folder);
    for (const flavour of FLAVOURS) {
      if (!findMysqlProgram(flavour, `${flavour}d`)) {
        console.log(`${flavour} is not installed`);
        continue;
      }
      const server = await startMysql(flavour);
      try {
        const { url } = await createMysqlDatabase(flavour, server.url);
        await compare(flavour, "mysql", { ours: url, theirs: url }, folder);
      } finally {
        await server.stop();
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function compare(
  label: string,
  dialect: "sqlite" | "mysql",
  urls: Record<"ours" | "theirs", string>,
  folder: string,
): Promise<void> {
  const [schema, design] = [join(folder, `${label}.ts`), join(folder, `${label}.json`)];
  writeFileSync(schema, drizzleSchema(dialect));
  const push = (): Promise<Run> =>
    timed(process.execPath, [KIT, "push", "--dialect", dialect, "--schema", schema, "--url", urls.theirs]);
  await push();
  await timed(process.execPath, [CLI, "import", urls.ours, "--out", design]);
  const [plans, pushes]: [Run[], Run[]] = [[], []];
  for (let round = 0; round < ROUNDS; round += 1) {
    // With --check, a plan that is not empty fails the benchmark.
    plans.push(await timed(process.execPath, [CLI, "plan", design, "--db", urls.ours, "--check"]));
    const run = await push().catch(() => undefined);
    if (!run?.stdout.includes("No changes detected")) {
      console.log(
        `${TABLES} tables on ${label}: plan ${medianSeconds(plans).toFixed(2)} s. drizzle-kit push fails, or changes what it has just built`,
      );
      return;
    }
    pushes.push(run);
  }
  const [ours, theirs] = [medianSeconds(plans), medianSeconds(pushes)];
  console.log(
    `${TABLES} tables on ${label}: plan ${ours.toFixed(2)} s, drizzle-kit push ${theirs.toFixed(2)} s: ratio ${(ours / theirs).toFixed(2)} (at most 0.33)`,
  );
}

/** Tables of ten columns, each with a key, a foreign key, an index, a unique index and defaults. */
function drizzleSchema(dialect: "sqlite" | "mysql"): string {
  const [int, short] =
    dialect === "sqlite" ? ["core.integer()", "core.text()"] : ["core.int()", "core.varchar({ length: 20 })"];
  const key =
    dialect === "sqlite" ? `${int}.primaryKey({ autoIncrement: true })` : `${int}.autoincrement().primaryKey()`;
  const table = (number: number): string => `
export const t${number} = core.${dialect}Table("table_${number}", {
  id: ${key}, parent_id: ${int}.references(() => t${Math.floor(number / 2)}.id), code: ${short}.notNull(),
  title: ${short}.default("untitled"), price: ${int}, stock: ${int}.default(1), rank: ${int}.notNull().default(5),
  details: core.text(), due_on: ${short}, created_at: ${short}.notNull(),
}, (t) => [core.index("parent_${number}").on(t.parent_id), core.uniqueIndex("code_${number}").on(t.code)]);`;
  return `import * as core from "drizzle-orm/${dialect}-core";${Array.from({ length: TABLES }, (_, number) => table(number)).join("")}\n`;
}
