import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { emptyDesign } from "../design/design";
import { renamePart } from "../design/edit/rename";
import { partsOf } from "../design/parts";
import { ModelFiles } from "../import/models/edit/files";
import { packageFolder } from "../launch/folders";
import { followRenames } from "../schema/renames";
import { testDatabase } from "../testing/database";
import { manualBlocks, modelProject } from "../testing/export/model-project";

test("the manual's Next.js app takes a new field and a rename, and keeps its values", {
  timeout: 600_000,
}, async () => {
  const { url, sql } = await testDatabase();
  const project = modelProject();
  onTestFinished(project.remove);
  // Next bundles a linked package, and follows no link out of its root.
  const installed = join(project.folder, "node_modules/modelwright");
  rmSync(installed);
  for (const name of ["dist", "package.json"])
    cpSync(join(packageFolder(), name), join(installed, name), { recursive: true });
  rmSync(join(project.folder, "tsconfig.json"));
  for (const { path, text } of manualBlocks()) if (path) project.write(path, text);
  const forTest = ', turbopack: { root: "/" }, typescript: { ignoreBuildErrors: true } };';
  project.write("next.config.js", project.read("next.config.js").replace(" };", forTest));
  project.write("app/layout.tsx", 'export default ({ children }) => <html lang="en"><body>{children}</body></html>;');

  const next = join(project.folder, "node_modules/next/dist/bin/next");
  const options = {
    cwd: project.folder,
    env: { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1", DATABASE_URL: url },
  };
  const pageAfterRestart = async () => {
    await promisify(execFile)(process.execPath, [next, "build"], options);
    const server = spawn(process.execPath, [next, "start", "--hostname", "127.0.0.1", "--port", "0"], options);
    const closed = once(server, "close");
    let output = "";
    const address = new Promise<string>((resolve, reject) => {
      for (const stream of [server.stdout, server.stderr])
        stream.on("data", (chunk) => {
          output += chunk;
          if (output.includes("Ready")) resolve(/http:\/\/127[\d.:]+/.exec(output)[0]);
        });
      closed.then(() => reject(new Error(output)));
    });
    try {
      const html = await (await fetch(await address)).text();
      return JSON.parse(/<pre>(.*?)<\/pre>/.exec(html)?.[1].replaceAll("&quot;", '"') ?? JSON.stringify(output));
    } finally {
      server.kill("SIGKILL");
      await closed;
    }
  };

  expect(await pageAfterRestart()).toMatchObject([{ type: "Dog", name: "Rex", breed: "collie" }]);
  expect(await sql("SELECT name FROM dogs")).toEqual([{ name: "Rex" }]);

  const byHand = project.read("db/pet.ts").replace("\n\n  greet", '\n  colour = field.text({ default: "brown" });$&');
  project.write("db/pet.ts", byHand);
  expect(await pageAfterRestart()).toMatchObject([{ name: "Rex", colour: "brown" }]);
  await sql("UPDATE pets SET colour = 'black'");

  const files = new ModelFiles(join(project.folder, "db"));
  const design = files.parse(files.read(), emptyDesign("Vet"));
  const { id } = partsOf(design).find(({ name }) => name === "colour");
  const { changed } = await files.write(followRenames(design, renamePart(design, id, "coat")), files.read(), design);
  expect([changed, project.read("db/pet.ts")]).toEqual([
    ["pet.ts"],
    byHand.replace(
      'colour = field.text({ default: "brown" })',
      'coat = field.text({ default: "brown", formerly: "colour" })',
    ),
  ]);
  expect(await pageAfterRestart()).toMatchObject([{ name: "Rex", coat: "black" }]);
});
