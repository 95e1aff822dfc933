import type { Gap } from "../design/design";
import { counted, listed } from "../design/inflection";

const MOST_NAMED = 20;

/** One entry for all the files that an import leaves out for one cause. A folder's path ends in a slash. */
export function unreadFiles(files: { path: string }[], cause: string): Gap[] {
  const paths = files.map(({ path }) => path);
  const [first] = paths;
  if (first === undefined) return [];
  const what = counted(paths.length, first.endsWith("/") ? "folder" : "file");
  const reason = `${what} ${paths.length === 1 ? "was" : "were"} not read: ${cause}.`;
  return [{ file: first, text: listed(paths, MOST_NAMED), reason }];
}
