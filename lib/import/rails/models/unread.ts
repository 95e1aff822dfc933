import type { App } from "../ruby/app";
import type { CallNode } from "../ruby/syntax";
import { lineOf } from "./classes";
import { type Family, membersOf } from "./families";

export function reportUnread(
  words: ReadonlySet<string>,
  families: readonly Family[],
  app: App,
  as: "skip" | "gap",
): void {
  const { inModelFiles, nearby } = unreadCalls((name) => words.has(name), families, app);
  for (const { site } of [...inModelFiles, ...nearby])
    app.report[as](site, "No model was seen to declare this. It may take running Ruby, or a file that is missing.");
}

/**
 * The calls of these names that no model was seen to make: those in a concern that nothing includes,
 * in a method that only Ruby would call, or in a class whose parent is missing.
 */
export function unreadCalls(
  isWanted: (name: string) => boolean,
  families: readonly Family[],
  { program }: App,
): { inModelFiles: CallNode[]; nearby: CallNode[] } {
  const classes = [...new Set(families.flatMap(membersOf).flatMap(lineOf))];
  const calls = classes.flatMap((modelClass) => modelClass.calls);
  const inBlocks = calls.filter(({ name }) => name === "schema").flatMap((call) => call.inside());
  const read = new Set([...calls, ...inBlocks].map(({ node }) => node));
  const modelFiles = new Set([...classes, ...calls].map(({ site }) => site.file));
  // Elsewhere the same words mean other things: serializers and admin pages have a has_many too.
  const isNearby = (file: string): boolean => /(^|\/)(models|concerns)\//.test(file) || !file.includes("/");
  // So do `index` and `key` on a list or a hash.
  const declares = ({ receiver, name, args }: CallNode): boolean =>
    args.length > 0 && (!receiver || receiver.kind === "self" || name.includes("_"));
  const unread = program.calls(isWanted).filter((call) => !read.has(call) && declares(call));
  return {
    inModelFiles: unread.filter(({ site }) => modelFiles.has(site.file)),
    nearby: unread.filter(({ site }) => !modelFiles.has(site.file) && isNearby(site.file)),
  };
}
