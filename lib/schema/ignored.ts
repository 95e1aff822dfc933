import type { Design } from "../design/design";
import { displayName, type QualifiedName } from "./schema";

/** Tests a table or enum against a design's `ignore` list, in which `*` stands for any text. */
export function ignoreTest({ ignore }: Design): (item: QualifiedName) => boolean {
  const patterns = ignore.map((glob) => {
    const parts = glob.split(/\*+/).map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
    return new RegExp(`^${parts.join(".*")}$`, "s");
  });
  return (item) =>
    patterns.some((pattern) => pattern.test(displayName(item)) || pattern.test(`${item.schema}.${item.name}`));
}
