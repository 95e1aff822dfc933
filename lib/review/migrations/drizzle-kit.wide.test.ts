import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { planUpgrade } from "../../engines/postgres";
import { loadSource } from "../../import/source";
import { testDatabase } from "../../testing/database";
import { userProject } from "../../testing/export/project";
import { scratchSessions } from "../../testing/scratch-session";
import { model, sketch } from "../../testing/sketch";
import { writeNextMigration } from ".";

const scratch = scratchSessions();

const code = (labels, more) => `import { sql } from "drizzle-orm";
  import { check, integer, pgEnum, pgTable } from "drizzle-orm/pg-core";
  export const mood = pgEnum("mood", ${JSON.stringify(labels)});
  export const cats = pgTable("cats", { id: integer().primaryKey(), ${more} }, (t) => [check("positive", sql\`\${t.id} > 0\`)]);`;

test("drizzle-kit runs the files that we wrote, from its own code or from a design, and then generates nothing", async () => {
  const { url, database } = await testDatabase();
  const project = userProject();
  onTestFinished(project.remove);
  const out = join(project.folder, "drizzle");
  const configure = (schema) => {
    const config = { dialect: "postgresql", schema, out: "drizzle", casing: "snake_case", dbCredentials: { url } };
    project.write(
      "drizzle.config.ts",
      `// For drizzle-kit\nexport default {\n casing: "snake_case", ...${JSON.stringify(config)} };`,
    );
  };
  const kit = async (command) => expect(await project.complaintsOf("drizzle-kit", command)).toBe("");
  const expectSettled = async (design, scripts) => {
    await kit("migrate");
    expect((await planUpgrade(design, database)).steps).toEqual([]);
    await kit("generate");
    expect(readdirSync(out).filter((name) => name.endsWith(".sql"))).toHaveLength(scripts);
  };

  configure("schema.ts");
  project.write("schema.ts", code(["calm"], ""));
  await kit("generate");
  await kit("migrate");
  project.write("schema.ts", code(["calm", "wild"], 'mood: mood().default("wild"), lives: integer().unique()'));
  const source = join(project.folder, "schema.ts");
  const found = await loadSource(source);
  expect((await writeNextMigration(out, source, found, { scratch })).paths).toEqual([
    ...[expect.stringMatching(/^0001_\w+\.sql$/), "meta/0001_snapshot.json", "meta/_journal.json"],
  ]);
  await expectSettled(found.design, 2);

  const family = sketch(model("Pet", ["name!"]), model("Dog", ["breed!"], { parentId: "Pet" }));
  const design = { ...found.design, models: [...found.design.models, ...family.models] };
  await writeNextMigration(out, "design.json", { kind: "design", design, skipped: [] }, { scratch });
  await project.export(design);
  configure("db/schema.ts");
  await expectSettled(design, 3);
});
