import { existsSync } from "node:fs";
import { appendFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { basename, dirname, join, posix } from "node:path";
import { ModelwrightError } from "../design/error";
import { git, tryGit } from "../disk/git";
import { DESIGN_FILE } from "../export/drizzle/design-file";
import { DESIGN_KIND } from "../import/kinds";
import { packageFolder } from "../launch/folders.js";

const PROGRAM = "node_modules/modelwright/dist/cli.js";
const WORKFLOW = ".github/workflows/modelwright.yml";

/** Where a repository's top is, and the way from there to the current folder: empty, or ending in a slash. */
export interface Repository {
  top: string;
  prefix: string;
}

export async function findRepository(): Promise<Repository> {
  const [top, prefix = ""] =
    (await tryGit(["rev-parse", "--show-toplevel", "--show-prefix"]))?.toString().split("\n") ?? [];
  if (!top) throw new ModelwrightError("This folder is not in a git repository. Run git init first.");
  return { top, prefix };
}

/** The design files under the current folder, but for the copy that an export keeps. */
export async function findDesigns(): Promise<string[]> {
  const listing = await tryGit(["grep", "--untracked", "-lzF", '"models"', "--", "*.json"]);
  const designs: string[] = [];
  for (const path of listing?.toString().split("\0").filter(Boolean) ?? []) {
    if (basename(path) !== DESIGN_FILE && DESIGN_KIND.isShownBy({ path, text: await readFile(path, "utf8") }))
      designs.push(path);
  }
  return designs;
}

/** git keeps a driver's command out of the repository, so each clone has to name it. */
export async function registerDriver({ prefix }: Repository): Promise<void> {
  // git runs it from the top. A project's own copy keeps its path through updates.
  const program = existsSync(PROGRAM)
    ? prefix + PROGRAM
    : join(packageFolder(), "dist", "cli.js").replaceAll("\\", "/");
  const command = `node ${quoted(program).replaceAll("%", "%%")} merge %O %A %B %P`;
  await git(["config", "merge.modelwright.name", "Modelwright designs"]);
  await git(["config", "merge.modelwright.driver", command]);
}

/** Gives the path of the `.gitattributes` that it added a line to, if it had to. */
export async function assignDriver(design: string): Promise<string | undefined> {
  const known = (await git(["check-attr", "-z", "merge", "--", design])).toString().split("\0")[2];
  if (known === "modelwright") return undefined;
  const path = design.startsWith("../") ? join(dirname(design), ".gitattributes") : ".gitattributes";
  const pattern = `/${design.startsWith("../") ? basename(design) : design}`
    .replace(/[*?[\\]/g, "\\$&")
    .replaceAll(" ", "[[:space:]]");
  const text = await readFile(path, "utf8").catch(() => "");
  await appendFile(path, `${/[^\n]$/.test(text) ? "\n" : ""}${pattern} merge=modelwright\n`);
  return path;
}

/** Writes a job that reviews each pull request, unless there is one. Gives its path from the top, if it did. */
export async function addWorkflow({ top, prefix }: Repository, design: string): Promise<string | undefined> {
  if (existsSync(join(top, WORKFLOW))) return undefined;
  const pathFromTop = posix.join(prefix, design);
  const install = existsSync("pnpm-lock.yaml")
    ? "corepack pnpm install --frozen-lockfile"
    : existsSync("yarn.lock")
      ? "corepack yarn install"
      : "npm ci";
  const text = `# Shows what a pull request does to the database, in the summary of its run.
name: Modelwright
on:
  pull_request:
    paths: [${JSON.stringify(pathFromTop)}]
permissions:
  contents: read
jobs:
  review:
    runs-on: ubuntu-latest
    defaults:
      run:
        working-directory: ${JSON.stringify(prefix || ".")}
    env:
      DESIGN: ${JSON.stringify(design)}
    steps:
      # This is the pull request as merged, whose first parent is the branch that it goes into.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: ${install}
      - run: node_modules/.bin/modelwright diff "HEAD^:$DESIGN" "$DESIGN" --markdown >> "$GITHUB_STEP_SUMMARY"
`;
  await mkdir(dirname(join(top, WORKFLOW)), { recursive: true });
  await writeFile(join(top, WORKFLOW), text);
  return WORKFLOW;
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
