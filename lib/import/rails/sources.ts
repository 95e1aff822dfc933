import type { SourceFile } from "../imported";
import { checkTablesIn } from "../limits";
import type { RubySource } from "./ruby/parse";
import { partsOfDump } from "./schema-rb/parts";

/** Classes in these folders are not the app's models, even where they inherit from ActiveRecord. */
const FOREIGN_FOLDER =
  /^(?:(?!(?:app|lib)\/)[^/]+\/)*(?:spec|test|features|vendor|node_modules|tmp)\/|(?:^|\/)(?:db\/[^/]+|migrate)\//;

export interface Sources {
  ruby: SourceFile[];
  /** Of a large schema.rb, `ruby` has only the first part. */
  laterParts: RubySource[];
  structures: SourceFile[];
  hasMigrations: boolean;
}

/** Picks what matters from the files of an app, in a fixed order. */
export function sortSources(files: readonly SourceFile[]): Sources {
  const sorted = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  // Only what lies below the files' common folder counts: the app itself may be kept in a folder named tmp.
  const root = commonFolder(sorted[0]?.path ?? "", sorted.at(-1)?.path ?? "");
  const own = sorted.filter(({ path }) => !FOREIGN_FOLDER.test(path.slice(root.length)));
  const nearestFirst = (a: SourceFile, b: SourceFile): number => depthOf(a.path) - depthOf(b.path);
  const ruby = own.filter(({ path }) => /\.rb$/i.test(path));
  for (const file of ruby) checkTablesIn(file.path, [file], /^[ \t]*create_table[ (]+["':]/gm);
  const parts = ruby.map((file) => partsOfDump(file));
  return {
    ruby: parts.flatMap((list) => list.slice(0, 1)),
    laterParts: parts.flatMap((list) => list.slice(1)),
    structures: own.filter(({ path }) => /structure\.sql$/i.test(path)).sort(nearestFirst),
    hasMigrations: sorted.some(({ path }) => /(^|\/)migrate\//.test(path)),
  };
}

export function depthOf(path: string): number {
  return path.split("/").length;
}

function commonFolder(first: string, last: string): string {
  let length = 0;
  while (length < first.length && first[length] === last[length]) length += 1;
  return first.slice(0, first.slice(0, length).lastIndexOf("/") + 1);
}
