import { posix } from "node:path";
import type { Gap } from "../../../design/design";
import { bearingOn } from "../../../design/gap";
import type { OnProgress, SourceFile } from "../../imported";
import { counting } from "../../progress";
import type { Program } from "../code/program";
import { isKind, type Path, type Step, type Value } from "../code/value";

/** How the steps of a path make something, as in `snakeCase.schema("billing").table.withRLS(…)`. */
interface Maker {
  /** `table` for `pgTable` too. */
  kind: string;
  /** The last of those steps. */
  step: Step;
  /** The call that makes its schema. */
  schema?: Step;
  /** The function of a `pgTableCreator`. */
  rename?: Value;
  casing?: Value;
  /** Its schema is marked as someone else's. */
  isForeign: boolean;
}

/** Something that Drizzle's code declares at the top of a file. */
export interface Declaration extends Maker {
  variable: string;
  path: Path;
}

const CASINGS = new Map([
  ["snakeCase", "snake_case"],
  ["camelCase", "camelCase"],
]);

/** `prefix` is that of the dialect which is read, such as `pg`. */
function makerOf({ steps }: Path, prefix: string): Maker | undefined {
  const rest = steps.slice(0, 5);
  const take = (...names: string[]): Step | undefined =>
    names.includes(rest[0]?.name ?? "") ? rest.shift() : undefined;
  const cased = take(...CASINGS.keys());
  const schema = take(`${prefix}Schema`, "schema");
  const isForeign = take("existing") !== undefined;
  const creator = take(`${prefix}TableCreator`);
  const [first, second] = rest;
  if (!first || (creator && first.name !== "" && first.name !== "withRLS")) return undefined;
  return {
    kind: creator
      ? "table"
      : first.name.replace(new RegExp(`^${prefix}(.)`), (_, letter: string) => letter.toLowerCase()),
    step: second?.name === "withRLS" ? second : first,
    schema,
    rename: creator?.args?.[0],
    casing: CASINGS.get(cased?.name ?? "") ?? (schema ?? creator)?.args?.[1],
    isForeign,
  };
}

export function declarationsOf(
  program: Program,
  files: SourceFile[],
  prefix: string,
  onProgress?: OnProgress,
): Declaration[] {
  const found = new Map<Step, Declaration>();
  const values = Array.from(counting(files, "Parsing files", onProgress), (file) => program.valuesOf(file));
  for (const [variable, path] of values.flat()) {
    if (!isKind(path, "path")) continue;
    const maker = makerOf(path, prefix);
    if (!maker?.step.args || found.has(maker.step)) continue;
    found.set(maker.step, { ...maker, variable, path: maker.kind === "table" ? tablePath(path, maker.step) : path });
  }
  return mainFolderFirst([...found.values()]);
}

/** Projects keep drafts and generated copies of some tables. Of two with one name, that among more declarations counts. */
function mainFolderFirst(declarations: Declaration[]): Declaration[] {
  const folderOf = ({ step }: Declaration): string => posix.dirname(step.site.file.path);
  const counts = new Map<string, number>();
  for (const folder of declarations.map(folderOf)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  return declarations.toSorted((one, other) => (counts.get(folderOf(other)) ?? 0) - (counts.get(folderOf(one)) ?? 0));
}

/** Without what a variable took from the table, as in `const key = pgTable(…).id`. */
function tablePath({ steps }: Path, step: Step): Path {
  const end = steps.indexOf(step) + 1;
  return { kind: "path", steps: steps.slice(0, steps[end]?.name === "enableRLS" ? end + 1 : end) };
}

const CALL = /(?<![\w.$])([\w$]+(?:\s*\.[\w$]+)*)\((?=\s*(?:["'`]([^"'`$]+)["'`]\s*,)?)/g;

/** A table in a loop or behind a condition is never reached, and one made by another package's function is not known for one. */
export function unreachedTables(program: Program, file: SourceFile, prefix: string, reached: Set<string>): Gap[] {
  const tree = program.treeOf(file);
  if (!tree) return [];
  const usesDrizzle = /["'](npm:)?drizzle-orm[^"']*\/\w+-core["']/.test(file.text);
  const callees = new Map<string, Value>();
  return [...file.text.matchAll(CALL)].flatMap(({ index, 1: callee = "", 2: name }) => {
    if (reached.has(`${file.path}:${index}`)) return [];
    if (!callees.has(callee)) callees.set(callee, program.valueAt(file, callee.split(/\s*\./)));
    const value = callees.get(callee);
    const steps = isKind(value, "path") ? value.steps.concat(asCalled(value)) : [];
    const maker = makerOf({ kind: "path", steps }, prefix);
    const isTable = maker?.kind === "table" && maker.step === steps.at(-1) && !maker.step.args;
    const isStrange =
      usesDrizzle && name !== undefined && isKind(value, "unknown") && /table(\.withRLS)?$/i.test(callee);
    if (!isTable && !isStrange) return [];
    if (tree.comments?.some(({ start = 0, end = 0 }) => start <= index && index < end)) return [];
    const schema = maker?.schema?.args?.[0] ?? "public";
    const isNamed = name !== undefined && typeof schema === "string" && !maker?.rename;
    const cause = isTable
      ? "no constant at the top of a file is known to hold it"
      : `${callee} is not among these files`;
    return {
      file: file.path,
      line: file.text.slice(0, index).split("\n").length,
      text: file.text.slice(index, index + 80).split("\n")[0] ?? "",
      reason: `This table was skipped, because ${cause}.`,
      ...(isNamed && bearingOn("table", { schema, name })),
    };
  });
}

/** What a `pgTableCreator` gives is called as it is, which is a step with no name. */
function asCalled({ steps }: Path): Step[] {
  const last = steps.at(-1);
  return last?.name.endsWith("TableCreator") && last.args ? [{ name: "", site: last.site }] : [];
}
