import { basename, dirname } from "node:path";
import { sidesOf } from "../design/conflict-markers";
import { type Design, emptyDesign } from "../design/design";
import { ModelwrightError } from "../design/error";
import { parseDesign } from "../design/file";
import { mergeBranches, type Question } from "../design/merge/branches";
import { tryGit } from "../disk/git";
import { followRenames } from "../schema/renames";

/** A merge that git left unfinished in a design's file. */
export interface GitMerge {
  /** What git calls the two sides. */
  labels: [ours: string, theirs: string];
  /** Those that are still open. */
  questions: Question[];
}

/** Merges all that it can of a file with conflict markers. Where the sides truly clash, the design has ours. */
export async function readConflictedFile(path: string, text: string): Promise<{ design: Design; merge: GitMerge }> {
  const marked = sidesOf(text);
  const staged = async (stage: number): Promise<Design | undefined> =>
    designIn((await tryGit(["show", `:${stage}:./${basename(path)}`], { cwd: dirname(path) }))?.toString());
  // The file has what the user mended by hand since. But a merge by lines can leave sides that are no designs.
  let [ours, theirs] = [designIn(marked.ours), designIn(marked.theirs)];
  if (!ours || !theirs) [ours, theirs] = [await staged(2), await staged(3)];
  if (!ours || !theirs)
    throw new ModelwrightError(
      `${path} has git's conflict markers, but its two sides are not whole designs, and git has no copy of them. Take one side, as with git checkout --ours, or merge again after modelwright init.`,
    );
  // With no common ancestor, what only one side has counts as added, so nothing is lost.
  const base = (await staged(1)) ?? designIn(marked.base) ?? emptyDesign(ours.name);
  const merged = mergeBranches(base, ours, theirs, followRenames);
  return { design: merged.ours, merge: { labels: marked.labels, questions: merged.questions } };
}

function designIn(text: string | undefined): Design | undefined {
  try {
    return text === undefined ? undefined : parseDesign(text);
  } catch (error) {
    if (error instanceof ModelwrightError) return undefined;
    throw error;
  }
}
