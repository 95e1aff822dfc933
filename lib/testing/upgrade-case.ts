import { readFileSync } from "node:fs";
import type { Choices } from "../upgrade/plan";

/**
 * A before-and-after case. `expect` is `nothing` (an empty plan), `upgraded`, `held` or `blocked`.
 * `says` has words that the blockers must hold, and each line of `then` is a query that must give true.
 */
export interface UpgradeCase {
  name: string;
  about: string;
  expect: string;
  flags?: string;
  says?: string;
  /** The oldest server that can run it. */
  since?: string;
  /** A pattern for the objects of the dump that differ from those built from `after.sql`. */
  leaves?: string;
  /** The same, for those that PostgreSQL has no way to bring back as they were. */
  revertLeaves?: string;
  before?: string;
  "after.sql": string;
  then?: string;
}

/** The cases of a file, each after a line `=== name`. */
export function readCases(path: string | URL): UpgradeCase[] {
  const sections = (text: string, marker: RegExp) => {
    const [head = "", ...parts] = text.split(marker);
    return { head, named: parts.flatMap((part, place) => (place % 2 === 0 ? [[part, parts[place + 1] ?? ""]] : [])) };
  };
  return sections(readFileSync(path, "utf8"), /^=== (\S+)\n/m).named.map(([name, text = ""]) => {
    const { head, named } = sections(text, /^--- (\S+)\n/m);
    const fields = [...head.matchAll(/^(\w+): (.*)$/gm)].map(([, key, value]) => [key, value]);
    return Object.fromEntries([["name", name], ...fields, ...named]);
  });
}

export function choicesOf(flags = ""): Choices {
  const words = [...flags.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map(
    (match) => match[1] ?? match[2] ?? match[3] ?? "",
  );
  const valuesOf = (flag: string) => words.filter((_, place) => words[place - 1] === flag);
  return {
    allowDestructive: words.includes("--allow-destructive"),
    online: words.includes("--online"),
    renames: valuesOf("--rename"),
    using: valuesOf("--using"),
    fill: valuesOf("--fill"),
  };
}
