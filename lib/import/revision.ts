import { ModelwrightError } from "../design/error";
import { git, tryGit } from "../disk/git";
import type { RawFile } from "./files";
import { checkSize, isImportable, unsearchedFolderOf } from "./limits";

/** The revision is there, and has no such file or folder. */
export class NotInRevision extends ModelwrightError {}

/** Whether it has the form `REVISION:PATH`, which a drive letter does not. */
export function isRevision(source: string): boolean {
  return /^[^-:][^:]*:/.test(source) && !/^[a-z]:[\\/]/i.test(source);
}

/** The file or folder that `REVISION:PATH` names in git. The path counts from the current folder, or else from the top. */
export async function readRevision(source: string): Promise<RawFile[]> {
  const [revision, path] = [source.slice(0, source.indexOf(":")), source.slice(source.indexOf(":") + 1)];
  const idOf = async (name: string): Promise<string | undefined> =>
    (await tryGit(["rev-parse", "--verify", "--quiet", name]))?.toString().trim();
  if (!(await idOf(`${revision}^{tree}`)))
    throw new ModelwrightError(
      `${source} cannot be read: there is no such file or folder, and git knows no revision ${revision} here. In CI, fetch it first.`,
    );
  const id = (await idOf(`${revision}:./${path}`)) ?? (await idOf(source));
  if (!id) throw new NotInRevision(`${source} cannot be read: ${revision} has no file or folder ${path}.`);
  const listing = await tryGit(["ls-tree", "-r", "-z", "--long", "--full-tree", id]);
  if (!listing) {
    checkSize(source, Number(await git(["cat-file", "-s", id])), 1);
    return [{ path, bytes: await git(["cat-file", "blob", id]) }];
  }
  const entries = [...listing.toString().matchAll(/100\d{3} blob (\w+) +(\d+)\t([^\0]*)\0/g)].map(
    ([, blob = "", size, name = ""]) => ({ blob, size: Number(size), path: name }),
  );
  const wanted = entries.filter((entry) => isImportable(entry.path));
  const total = wanted.reduce((sum, { size }) => sum + size, 0);
  checkSize(source, total, wanted.length);
  const contents = await git(["cat-file", "--batch"], { input: wanted.map(({ blob }) => `${blob}\n`).join("") });
  let end = 0;
  const files = wanted.map(({ path: name, size }) => {
    // Each comes after a line of its own, and before a line break.
    const start = contents.indexOf("\n", end) + 1;
    end = start + size + 1;
    return { path: name, bytes: contents.subarray(start, start + size) };
  });
  const unsearched = new Set(entries.flatMap((entry) => unsearchedFolderOf(entry.path) ?? []));
  return [...files, ...[...unsearched].map((folder) => ({ path: folder, bytes: new Uint8Array() }))];
}
