import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Design, emptyDesign } from "../design/design";
import { ModelwrightError, messageOf } from "../design/error";
import { parseDesign, serializeDesign } from "../design/file";
import { mergeBranches } from "../design/merge/branches";
import { tryGit } from "../disk/git";
import { findProblems } from "../schema/problems";
import { followRenames } from "../schema/renames";

export interface MergedFile {
  /** With conflict markers, if there are clashes. */
  text: string;
  /** What both sides changed, each in its own way. */
  clashes: string[];
  /** The errors of the merged design that neither side had, such as two models of one name. */
  problems: string[];
}

/** Merges three design files, as git hands them to a driver. The base is empty where both sides added the file. */
export async function mergeFiles(basePath: string, ourPath: string, theirPath: string): Promise<MergedFile> {
  const ours = parseDesign(await read(ourPath), "Our side of the merge");
  const theirs = parseDesign(await read(theirPath), "Their side of the merge");
  const baseText = await read(basePath);
  const base = baseText.trim() === "" ? emptyDesign(ours.name) : parseDesign(baseText, "The base of the merge");
  const merged = mergeBranches(base, ours, theirs, followRenames);
  const known = new Set([ours, theirs].flatMap(errorsOf));
  const [text, other] = [serializeDesign(merged.ours), serializeDesign(merged.theirs)];
  return {
    text: merged.questions.length === 0 ? text : await withMarkers(text, other),
    clashes: merged.questions.flatMap(({ places }) => places),
    problems: errorsOf(merged.ours).filter((message) => !known.has(message)),
  };
}

function errorsOf(design: Design): string[] {
  return [...new Set(findProblems(design).flatMap(({ severity, message }) => (severity === "error" ? message : [])))];
}

/** Against an empty base, git marks each run of lines in which the two differ. Either side, taken throughout, is a design. */
async function withMarkers(ours: string, theirs: string): Promise<string> {
  const cwd = await mkdtemp(join(tmpdir(), "modelwright-merge-"));
  try {
    for (const [name, text] of Object.entries({ ours, base: "", theirs })) await writeFile(join(cwd, name), text);
    // It exits with the number of conflicts.
    await tryGit(["-c", "merge.conflictStyle=merge", "merge-file", "ours", "base", "theirs"], { cwd });
    const marked = await readFile(join(cwd, "ours"), "utf8");
    return marked === ours ? `<<<<<<< ours\n${ours}=======\n${theirs}>>>>>>> theirs\n` : marked;
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

function read(path: string): Promise<string> {
  return readFile(path, "utf8").catch((error: unknown) => {
    throw new ModelwrightError(`${path} cannot be read: ${messageOf(error)}.`);
  });
}
