import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { ModelwrightError, messageOf } from "../../design/error";
import { exportDesign } from "../../export";
import { writeExport } from "../../export/write";
import type { Detected } from "../../import/files";
import { packageFolder } from "../../launch/folders.js";

export interface Snapshot {
  /** Whether it is drizzle-kit 1.0's. */
  isRelease1: boolean;
  content: Record<string, unknown>;
}

const CONFIGS = ["ts", "js", "json", "mts", "mjs"].map((ending) => `drizzle.config.${ending}`);

/**
 * The snapshot against which `drizzle-kit generate` finds nothing. It compares texts, in a format that each release
 * changes, so the project's own drizzle-kit makes it: from the source if that is Drizzle code, and else from our export.
 */
export async function takeSnapshot(
  folder: string,
  source: string,
  { kind, design, knowsModels }: Detected,
): Promise<Snapshot> {
  const kit = join("node_modules", "drizzle-kit", "bin.cjs");
  const project = homeOf(resolve(folder), [kit]) ?? homeOf(process.cwd(), [kit]) ?? homeOf(packageFolder(), [kit]);
  if (!project)
    throw new ModelwrightError(
      `${folder} is drizzle-kit's, which has to make the snapshot, and it is not installed here. Run npm install first.`,
    );
  const work = await mkdtemp(join(tmpdir(), "modelwright-snapshot-"));
  try {
    await symlink(join(project, "node_modules"), join(work, "node_modules"), "junction");
    const isOwnCode = kind === "drizzle" && existsSync(source);
    const home = isOwnCode ? homeOf(resolve(folder), CONFIGS) : undefined;
    const config = home && CONFIGS.map((name) => join(home, name)).find((path) => existsSync(path));
    if (!isOwnCode) await writeExport(exportDesign(design, "drizzle"), join(work, "db"));
    const code = isOwnCode ? resolve(source) : join(work, "db");
    const schema = knowsModels || !isOwnCode ? join(code, "schema.ts") : code;
    const settings = config
      ? "...own"
      : `dialect: "postgresql", schema: ${JSON.stringify(schema.replaceAll("\\", "/"))}`;
    const text = `export default { ${settings}, out: ${JSON.stringify(join(work, "out"))} };`;
    await writeFile(
      join(work, "config.ts"),
      `${config ? `import own from ${JSON.stringify(config)};` : ""}\n${text}\n`,
    );
    const said = await promisify(execFile)(
      process.execPath,
      [join(project, kit), "generate", "--config", join(work, "config.ts")],
      { cwd: home ?? work, maxBuffer: Infinity },
    ).then(({ stdout, stderr }) => stderr || stdout, messageOf);
    const written = await readdir(join(work, "out"), { recursive: true }).catch(() => []);
    const path = written.find((name) => name.endsWith("snapshot.json"));
    if (!path)
      throw new ModelwrightError(
        `drizzle-kit made no snapshot, so nothing was written. It said: ${said.trim().slice(-600)}`,
      );
    const content = JSON.parse(await readFile(join(work, "out", path), "utf8"));
    return { isRelease1: !path.startsWith("meta"), content };
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

/** The nearest folder, from this one upwards, that has one of the paths. */
function homeOf(folder: string, paths: string[]): string | undefined {
  if (paths.some((path) => existsSync(join(folder, path)))) return folder;
  return dirname(folder) === folder ? undefined : homeOf(dirname(folder), paths);
}
