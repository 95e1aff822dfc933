import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { cp, mkdtemp, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { z } from "zod";
import { ModelwrightError } from "../../design/error";
import { exportDesign } from "../../export";
import { writeExport } from "../../export/write";
import type { Detected } from "../../import/files";
import { packageFolder } from "../../launch/folders.js";

export interface Snapshot {
  /** Whether it is drizzle-kit 1.0's. */
  isRelease1: boolean;
  content: Record<string, unknown>;
}

/** Runs `drizzle-kit generate` into a folder, and gives what it printed. */
type Generate = (out: string, ...flags: string[]) => Promise<string>;

const KIT = join("node_modules", "drizzle-kit", "package.json");
const CONFIGS = ["ts", "js", "json", "mts", "mjs"].map((ending) => `drizzle.config.${ending}`);
/** It asks about schemas, then tables, then columns and so on. */
const MOST_ROUNDS = 16;

const replySchema = z.looseObject({
  status: z.string(),
  unresolved: z.array(z.looseObject({ type: z.string(), kind: z.string(), entity: z.array(z.string()) })).optional(),
});

/**
 * The snapshot against which `drizzle-kit generate` finds nothing. It compares texts, in a format that each release
 * changes, so the project's own drizzle-kit makes it: from the source if that is Drizzle code, and else from our export.
 */
export async function takeSnapshot(folder: string, source: string, found: Detected): Promise<Snapshot> {
  const work = await mkdtemp(join(tmpdir(), "modelwright-snapshot-"));
  try {
    const generate = await generatorIn(work, folder, source, found);
    const [fresh, copy] = [join(work, "fresh"), join(work, "copy")];
    const whole = await snapshotMadeIn(fresh, () => generate(fresh));
    if (whole.content.type !== "base" || (await snapshotsIn(folder)).length === 0) return whole;
    // From 1.0 on, each snapshot but the first holds only what changed.
    await cp(folder, copy, { recursive: true });
    return await snapshotMadeIn(copy, () => generateNext(generate, copy));
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

async function generatorIn(work: string, folder: string, source: string, found: Detected): Promise<Generate> {
  const project = [resolve(folder), process.cwd(), packageFolder()].map((start) => homeOf(start, [KIT])).find(Boolean);
  if (!project)
    throw new ModelwrightError(
      `${folder} is drizzle-kit's, which has to make the snapshot, and it is not installed here. Run npm install first.`,
    );
  const program = join(project, KIT, "..", JSON.parse(await readFile(join(project, KIT), "utf8")).bin["drizzle-kit"]);
  await symlink(join(project, "node_modules"), join(work, "node_modules"), "junction");
  const isOwnCode = found.kind === "drizzle" && existsSync(source);
  const home = isOwnCode ? homeOf(resolve(folder), CONFIGS) : undefined;
  const own = home && CONFIGS.map((name) => join(home, name)).find((path) => existsSync(path));
  const code = isOwnCode ? resolve(source) : join(work, "db");
  if (!isOwnCode) await writeExport(exportDesign(found.design, "drizzle"), code);
  const schema = (isOwnCode && !found.knowsModels ? code : join(code, "schema.ts")).replaceAll("\\", "/");
  const start = own
    ? `import own from ${JSON.stringify(own)};`
    : `const own = ${JSON.stringify({ dialect: found.design.dialect ?? "postgresql", schema })};`;
  const config = join(work, "config.ts");
  return async (out, ...flags) => {
    await writeFile(config, `${start}\nexport default { ...(own.default ?? own), out: ${JSON.stringify(out)} };\n`);
    const words = [program, "generate", "--config", config, ...flags];
    return new Promise((done) => {
      execFile(process.execPath, words, { cwd: home ?? work, maxBuffer: Infinity }, (_failure, printed, complaint) =>
        done(printed + complaint),
      ).stdin?.end();
    });
  };
}

/** Only its snapshot is kept, so whatever may have been renamed is said to be new. */
async function generateNext(generate: Generate, out: string): Promise<string> {
  const hints: object[] = [];
  let said = "";
  for (let round = 0; round < MOST_ROUNDS; round += 1) {
    await writeFile(`${out}.json`, JSON.stringify(hints));
    said = await generate(out, "--output", "json", "--hints-file", `${out}.json`);
    const { data: reply } = replySchema.safeParse(JSON.parse(/^\{"status".*\}$/m.exec(said)?.[0] ?? "null"));
    if (reply?.status === "no_changes") return generate(out, "--custom");
    if (!reply?.unresolved) break;
    for (const { type, kind, entity } of reply.unresolved)
      hints.push({ type: type === "rename_or_create" ? "create" : type, kind, entity });
  }
  return said;
}

async function snapshotMadeIn(out: string, make: () => Promise<string>): Promise<Snapshot> {
  const earlier = await snapshotsIn(out);
  const said = await make();
  const path = (await snapshotsIn(out)).find((name) => !earlier.includes(name));
  if (!path)
    throw new ModelwrightError(
      `drizzle-kit made no snapshot, so nothing was written. It said:\n${said.trim().slice(0, 1000)}`,
    );
  return { isRelease1: !path.startsWith("meta"), content: JSON.parse(await readFile(join(out, path), "utf8")) };
}

async function snapshotsIn(folder: string): Promise<string[]> {
  const paths = await readdir(folder, { recursive: true }).catch(() => []);
  return paths.filter((path) => path.endsWith("snapshot.json"));
}

/** The nearest folder, from this one upwards, that has one of the paths. */
function homeOf(folder: string, paths: string[]): string | undefined {
  if (paths.some((path) => existsSync(join(folder, path)))) return folder;
  return dirname(folder) === folder ? undefined : homeOf(dirname(folder), paths);
}
