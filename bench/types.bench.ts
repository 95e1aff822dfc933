import { execFileSync } from "node:child_process";
import { join } from "node:path";
import type { Design } from "../lib/design/design";
import { exportDesign } from "../lib/export";
import { link } from "../lib/testing/export/full-design";
import { modelProject } from "../lib/testing/export/model-project";
import { model, sketch } from "../lib/testing/sketch";
import { median } from "./median";

const MODELS = 200;
const ROUNDS = 5;
const FIELDS = [
  "name:text!",
  "code:varchar(20) unique",
  "size:integer! = 0",
  "price:numeric(8,2)",
  "active:boolean",
  "day:date",
  "data:jsonb",
  "tags:text[]",
];

/** Each model has eight fields and timestamps, and belongs to an earlier one, which has many of it. */
function design(): Design {
  const models = Array.from({ length: MODELS }, (_, place) => model(`Thing${place}`, FIELDS, { timestamps: true }));
  for (const [place, child] of models.entries()) {
    const parent = models[Math.floor((place - 1) / 2)];
    if (!parent) continue;
    child.associations.push(link(`${child.id}.owner`, { kind: "belongsTo", targetId: parent.id }));
    parent.associations.push(
      link(`${parent.id}.parts${place}`, { kind: "hasMany", targetId: child.id, inverseId: `${child.id}-owner` }),
    );
  }
  return sketch(...models);
}

/** Checking 200 model files, against checking their plain Drizzle tables. Each is written to and read from once. */
export default async function types(): Promise<void> {
  const project = modelProject({ declaration: false, types: ["node"] });
  try {
    const each = (line: (place: number) => string): string =>
      Array.from({ length: MODELS }, (_, place) => line(place)).join("\n");
    for (const { path, text } of exportDesign(design(), "models")) project.write(`models/db/${path}`, text);
    project.write(
      "models/use.ts",
      `import * as db from "./db";\n${each((n) => `await db.Thing${n}.create({ name: "a" }); (await db.Thing${n}.findMany({ where: { size: 1 } }))[0]?.name.length;`)}`,
    );
    const schema = exportDesign(design(), "drizzle")[0]?.text ?? "";
    const tables = [...schema.matchAll(/^export const (\w+)/gm)].map(([, name]) => `schema.${name}`);
    project.write("tables/schema.ts", schema);
    project.write(
      "tables/use.ts",
      `import { eq } from "drizzle-orm";\nimport { drizzle } from "drizzle-orm/node-postgres";\nimport * as schema from "./schema";\nconst db = drizzle("");\n${each(
        (n) =>
          `await db.insert(${tables[n]}).values({ name: "a" }); (await db.select().from(${tables[n]}).where(eq(${tables[n]}.size, 1)))[0]?.name.length;`,
      )}`,
    );
    const times = { tables: [] as number[], models: [] as number[] };
    for (let round = 0; round < ROUNDS; round += 1) {
      for (const way of round % 2 ? (["tables", "models"] as const) : (["models", "tables"] as const)) {
        project.write(`${way}/tsconfig.json`, '{ "extends": "../tsconfig.json" }');
        const start = performance.now();
        execFileSync(join(project.folder, "node_modules/.bin/tsc"), ["--project", way], {
          cwd: project.folder,
          stdio: "inherit",
        });
        times[way].push(performance.now() - start);
      }
    }
    const [plain, models] = [median(times.tables), median(times.models)];
    console.log(
      `tsc on ${MODELS} models, median of ${ROUNDS}: ${plain.toFixed(0)} ms as Drizzle tables, ${models.toFixed(0)} ms as model files`,
    );
    console.log(`  model files / tables: ${(models / plain).toFixed(2)} (at most 2.00)`);
  } finally {
    project.remove();
  }
}
