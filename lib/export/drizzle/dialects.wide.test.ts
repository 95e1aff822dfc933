import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import type { Design } from "../../design/design";
import { importModels } from "../../import/models";
import { loadSource } from "../../import/source";
import { importSql } from "../../import/sql";
import { convertDialect } from "../../schema/conversion";
import { DIALECT_SCHEMAS } from "../../testing/export/dialect-schemas";
import { DRIVERS } from "../../testing/export/drivers";
import { fullDesign } from "../../testing/export/full-design";
import { withoutIds } from "../../testing/export/model-files";
import { modelProject } from "../../testing/export/model-project";
import { exportDesign } from "..";

describe.each(["sqlite", "mysql"] as const)("a design for %s", (dialect) => {
  const project = modelProject({ types: [], lib: ["es2022", "dom"] });
  const designs: Record<string, Design> = { full: convertDialect(fullDesign(), dialect).design };
  beforeAll(async () => {
    const { design, skipped } = await importSql([{ path: "all.sql", text: DIALECT_SCHEMAS[dialect] }], "All", {
      dialect,
    });
    expect(skipped).toEqual([]);
    designs.all = design;
    for (const [name, each] of Object.entries(designs)) {
      await project.export(each, `drizzle/${name}`);
      for (const { path, text } of exportDesign(each, "models")) project.write(`models/${name}/${path}`, text);
    }
  });
  afterAll(project.remove);
  const reimported = async (name: string) => (await loadSource(join(project.folder, "drizzle", name))).design;

  test("gives code that passes a strict tsc and a formatter, with no other dialect in it", async () => {
    expect(await project.complaintsOf("tsc")).toBe("");
    expect(await project.complaintsOf("biome", "check", "drizzle")).toBe("");
    const code = exportDesign(designs.full, "drizzle").map(({ text }) => text);
    expect([...new Set(code.join().match(/drizzle-orm\/[\w-]+/g))]).toEqual([`drizzle-orm/${dialect}-core`]);
  });

  test("comes back whole from both formats", async () => {
    for (const [name, design] of Object.entries(designs)) {
      expect(await reimported(name)).toEqual({ ...design, layout: { positions: {} } });
      expect(withoutIds(importModels(exportDesign(design, "models"), "").design)).toEqual(withoutIds(design));
    }
  });

  test.each(Object.keys(DRIVERS[dialect]))("writes and reads a record of each table on %s", async (driver) => {
    const { db, close } = await DRIVERS[dialect][driver](DIALECT_SCHEMAS[dialect], {});
    onTestFinished(async () => void (await close()));
    (await project.import("drizzle/all/index.ts")).useDatabase(db);
    const records = [];
    for (const factory of Object.values(await project.import("drizzle/all/factories.ts")))
      records.push(await factory.create());
    for (const record of records) expect(record.toJSON()).toEqual((await record.reload()).toJSON());
    const own =
      dialect === "sqlite" ? { bare: "plain", data: {}, bytes: Buffer.from([0, 255]) } : { note: "none", mood: "sad" };
    expect(records.find((record) => "twice" in record).toJSON()).toMatchObject({
      ...own,
      said: "it's",
      low: -1,
      twice: -2,
      flag: true,
      seen: expect.any(Date),
    });
  });

  test("takes over an edit of schema.ts, and nothing else changes", async () => {
    const column =
      dialect === "sqlite" ? 'integer("added", { mode: "timestamp" })' : 'int("added", { unsigned: true })';
    for (const [name, design] of Object.entries(designs)) {
      const path = `drizzle/${name}/schema.ts`;
      const code = readFileSync(join(project.folder, path), "utf8");
      project.write(path, code.replace(/^ +id: .*,$/m, `$&\nadded: ${column},`));
      const edited = await reimported(name);
      const added = edited.models.flatMap(({ fields }) => fields).filter((field) => field.name === "added");
      expect(added).toMatchObject([
        dialect === "sqlite" ? { mode: "timestamp" } : { type: { name: "int", unsigned: true } },
      ]);
      const without = edited.models.map((model) => ({
        ...model,
        fields: model.fields.filter((field) => field !== added[0]),
      }));
      expect(without).toEqual(design.models);
    }
  });
});
