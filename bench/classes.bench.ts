import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { build } from "esbuild";
import { creationSql } from "../lib/engines/postgres/plan/creation";
import { exportDesign } from "../lib/export";
import { compile } from "../lib/schema/compile";
import { fullDesign } from "../lib/testing/export/full-design";
import { modelProject } from "../lib/testing/export/model-project";
import { createDatabase } from "../lib/testing/scratch-database";
import { startServer } from "../lib/testing/server";
import { median } from "./median";

const ROWS = 10_000;
const ROUNDS = 41;

const FILL = `INSERT INTO people (name) VALUES ('Ann');
  INSERT INTO pets (type, name, breed, owner_id)
  SELECT (ARRAY['Pet', 'Dog', 'young dog', 'Cat'])[n % 4 + 1], 'Pet ' || n, 'collie', 1 FROM generate_series(1, ${ROWS}) n`;

/** A user's program. The ways take turns at going first, so that a busy machine slows both alike. */
const PROGRAM = `
import { drizzle } from "drizzle-orm/node-postgres";
import { useDatabase as useForFiles } from "modelwright/model";
import { Pet, pets, useDatabase } from "./db";
import { Pet as PetFile } from "./files";

const db = drizzle(process.argv[2]);
useDatabase(db);
useForFiles(db);
const ways = { rows: () => db.select().from(pets), records: () => Pet.findMany(), files: () => PetFile.findMany() };
const times = { rows: [], records: [], files: [] };
for (let round = 0; round < ${ROUNDS}; round += 1) {
  for (const way of round % 2 ? ["rows", "records", "files"] : ["files", "records", "rows"]) {
    const start = performance.now();
    const loaded = await ways[way]();
    times[way].push(performance.now() - start);
    if (loaded.length !== ${ROWS}) throw new Error("Not all rows were loaded.");
  }
}
await db.$client.end();
console.log(JSON.stringify(times));`;

/** Loading the rows of a family of four classes as records, against a plain Drizzle select. */
export default async function classes(): Promise<void> {
  const [server, project] = [await startServer(), modelProject()];
  try {
    const { url } = await createDatabase(server.url, `${creationSql(compile(fullDesign()))};${FILL}`);
    await project.export(fullDesign());
    for (const { path, text } of exportDesign(fullDesign(), "models")) project.write(`files/${path}`, text);
    project.write("main.js", PROGRAM);
    const outfile = join(project.folder, "main.mjs");
    await build({
      entryPoints: [join(project.folder, "main.js")],
      outfile,
      bundle: true,
      format: "esm",
      packages: "external",
    });
    const times: Record<"rows" | "records" | "files", number[]> = JSON.parse(
      String(execFileSync(process.execPath, [outfile, url])),
    );
    const [rows, records] = [median(times.rows), median(times.records)];
    console.log(
      `Loading ${ROWS.toLocaleString("en-US")} rows, median of ${ROUNDS}: ${rows.toFixed(1)} ms with Drizzle, ${records.toFixed(1)} ms as records`,
    );
    console.log(`  records / rows: ${(records / rows).toFixed(2)} (at most 1.30)`);
    console.log(`  records of model files / rows: ${(median(times.files) / rows).toFixed(2)} (at most 1.30)`);
  } finally {
    project.remove();
    await server.stop();
  }
}
