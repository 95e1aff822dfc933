import { posix } from "node:path";
import { parse } from "@babel/parser";
import type { File, Node } from "@babel/types";
import type { SourceFile } from "../../imported";

const EXTENSION = /\.[cm]?[jt]sx?$/;

export function isCode({ path }: SourceFile): boolean {
  return EXTENSION.test(path) && !/(^|\/)node_modules\/|\.(d|test|spec)\.[cm]?[jt]sx?$/.test(path);
}

/** Throws a `SyntaxError` with a `loc`. */
export function parseFile({ path, text }: SourceFile): File {
  // Without JSX where it cannot be, since `<T>value` is then a cast.
  const plugins = /\.[cm]?ts$/.test(path)
    ? (["typescript", "decorators-legacy"] as const)
    : (["typescript", "jsx"] as const);
  const tree = parse(text, { sourceType: "module", plugins: [...plugins], attachComment: false });
  slim(tree.program);
  return tree;
}

/** About half of a tree is positions, raw texts and spare room in lists. Of those, only a node's first line is read. */
function slim(root: Node): void {
  const places: Node["loc"][] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    const line = node.loc?.start.line ?? 0;
    while (places.length <= line) places.push(undefined);
    places[line] ??= node.loc;
    node.loc = places[line];
    if (node.extra) node.extra = undefined;
    for (const key of Object.keys(node)) {
      const held: unknown = Reflect.get(node, key);
      if (Array.isArray(held)) {
        Reflect.set(node, key, held.slice());
        for (const item of held) if (isNode(item)) waiting.push(item);
      } else if (isNode(held)) waiting.push(held);
    }
  }
}

function isNode(value: unknown): value is Node {
  return typeof value === "object" && value !== null && "type" in value;
}

/** Finds the files that imports name. */
export class Resolver {
  private readonly byStem = new Map<string, SourceFile>();
  /** The stems, by their last part. */
  private readonly byEnd = new Map<string, string[]>();

  constructor(files: SourceFile[]) {
    for (const file of files) {
      const stem = posix.normalize(file.path).replace(EXTENSION, "");
      this.byStem.set(stem, file);
      const folder = posix.basename(stem) === "index" ? posix.dirname(stem) : undefined;
      if (folder !== undefined && !this.byStem.has(folder)) this.byStem.set(folder, file);
    }
    for (const stem of this.byStem.keys())
      this.byEnd.set(posix.basename(stem), [...(this.byEnd.get(posix.basename(stem)) ?? []), stem]);
  }

  resolve(from: SourceFile, specifier: string): SourceFile | undefined {
    const stem = specifier.replace(EXTENSION, "").replace(/\/$/, "");
    if (stem.startsWith(".")) return this.byStem.get(posix.join(posix.dirname(from.path), stem));
    // An alias such as `@/db/enums` ends as the file's path does. Of several, the one nearest the importer wins.
    const parts = stem.split("/");
    const alike = this.byEnd.get(posix.basename(stem)) ?? [];
    const nearness = (path: string): number => [...path].findIndex((letter, place) => letter !== from.path[place]);
    for (let start = /^[@~#$]/.test(stem) ? 1 : 0; start < parts.length; start += 1) {
      const tail = parts.slice(start).join("/");
      const matches = alike.filter((path) => `/${path}`.endsWith(`/${tail}`));
      const [best] = matches.sort((one, other) => nearness(other) - nearness(one));
      if (best !== undefined) return this.byStem.get(best);
    }
    return undefined;
  }
}
