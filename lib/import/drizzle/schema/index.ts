import { posix } from "node:path";
import { toCamelCase, toSnakeCase } from "drizzle-orm/casing";
import type { Gap } from "../../../design/design";
import { cutName } from "../../../design/naming";
import {
  displayName,
  type EnumType,
  nameKey,
  type QualifiedName,
  type Schema,
  type SchemaDefinition,
} from "../../../schema/schema";
import type { OnProgress, SourceFile } from "../../imported";
import { counting } from "../../progress";
import { isCode } from "../code/modules";
import { Program } from "../code/program";
import { isKind, listOf, type Path, type Step, textOf, Unreadable } from "../code/value";
import { policyDefinition, sequenceDefinition, viewDefinition } from "./definitions";
import { gapAt, Reading, stepNamed } from "./reading";
import { type Relation, relationsOf } from "./relations";
import { startTable } from "./table";

export interface ReadCode {
  schema: Schema;
  relations: Relation[];
  /** What may hide a part of the schema. */
  gaps: Gap[];
  /** What else was skipped. */
  notes: Gap[];
}

/** Something that Drizzle's code declares, such as `billing.table(…)`. `kind` is `table` for `pgTable` too. */
interface Declaration {
  kind: string;
  variable: string;
  path: Path;
  step: Step;
}

/** The physical schema that Drizzle code declares, as drizzle-kit would build it. */
export function readCode(given: SourceFile[], onProgress?: OnProgress): ReadCode {
  const files = given.filter(isCode).sort((one, other) => (one.path < other.path ? -1 : 1));
  const program = new Program(files);
  const reading = new Reading(program.evaluator, casingOf(files));
  const entries = files.filter(({ text }) => /drizzle-orm|(table|enum)\s*\(/i.test(text));
  const declarations = declarationsOf(program, entries, onProgress);
  const taken = new Set<string>();
  const each = <Result>(
    kind: string,
    read: (declaration: Declaration, named: QualifiedName) => Result | undefined,
  ): Result[] =>
    declarations
      .filter((declaration) => declaration.kind === kind)
      .flatMap((declaration) => {
        const result = reading.attempt(
          `The ${kind.replace("View", " view")} ${declaration.variable}`,
          declaration.step.site,
          () => {
            const named = qualifiedNameOf(reading, declaration);
            if (taken.has(nameKey(named))) throw new Unreadable(`${displayName(named)} is declared twice`);
            taken.add(nameKey(named));
            return read(declaration, named);
          },
        );
        return result === undefined ? [] : [result];
      });

  const enums = each("enum", (declaration, named) => enumOf(reading, declaration, named));
  const unfinished = each("table", ({ variable, path, step }, named) =>
    startTable(reading, variable, named, path, step),
  );
  const definitions = [
    ...each("sequence", ({ step }, named) => sequenceDefinition(named, step.args?.[1])),
    ...["view", "materializedView"].flatMap((kind) =>
      each(kind, ({ path }, named) => viewDefinition(reading, named, kind !== "view", path.steps)),
    ),
    ...Array.from(counting(unfinished, "Reading tables", onProgress), (finish) => finish()).flat(),
    ...declarations.flatMap((declaration) =>
      declaration.kind === "policy" ? (linkedPolicy(reading, declaration) ?? []) : [],
    ),
  ];
  const reached = new Set(
    declarations.flatMap(({ kind, step: { site } }) =>
      kind === "table" ? `${site.file.path}:${site.node.start}` : [],
    ),
  );
  const gaps = [
    ...program.faults,
    ...reading.gaps.splice(0),
    ...entries.flatMap((file) => unreachedTables(program, file, reached)),
  ];
  const relations = declarations.flatMap(({ kind, variable, step }) =>
    kind === "relations" ? (reading.attempt(variable, step.site, () => relationsOf(reading, step)) ?? []) : [],
  );
  const unsupported = declarations.flatMap(({ kind, step }) => {
    if (kind === "role" && step.args) return [gapAt(step.site, "Roles are not part of a design.")];
    return kind === "defineRelations"
      ? [gapAt(step.site, "defineRelations is not read. The foreign keys give the associations.")]
      : [];
  });
  const tables = [...reading.tables.values()].map(({ table }) => table);
  return { schema: { tables, enums, definitions }, relations, gaps, notes: [...reading.gaps, ...unsupported] };
}

function declarationsOf(program: Program, files: SourceFile[], onProgress?: OnProgress): Declaration[] {
  const found = new Map<Step, Declaration>();
  const values = Array.from(counting(files, "Parsing files", onProgress), (file) => program.valuesOf(file));
  for (const [variable, path] of values.flat()) {
    if (!isKind(path, "path")) continue;
    const [first, second, third] = path.steps;
    const isMadeByFirst = first?.name === "pgSchema" || first?.name === "pgTableCreator";
    const maker = isMadeByFirst ? second : first;
    const next = isMadeByFirst ? third : second;
    const step = next?.name === "withRLS" ? next : maker;
    if (!maker || !step?.args || found.has(step)) continue;
    const kind =
      maker.name === "" ? "table" : maker.name.replace(/^pg(.)/, (_, letter: string) => letter.toLowerCase());
    found.set(step, { kind, variable, path: kind === "table" ? tablePath(path, step) : path, step });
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

function qualifiedNameOf(
  reading: Reading,
  {
    path: {
      steps: [first],
    },
    step,
  }: Declaration,
): QualifiedName {
  const name = first?.name === "pgTableCreator" ? reading.settled(first.args?.[0], step.args?.[0]) : step.args?.[0];
  const schema = first?.name === "pgSchema" ? textOf(first.args?.[0], "the name of its schema") : "public";
  return { schema: cutName(schema), name: cutName(textOf(name, "its name")) };
}

function enumOf(reading: Reading, { variable, step }: Declaration, named: QualifiedName): EnumType {
  const given = step.args?.[1];
  const labels = listOf(given instanceof Map ? [...given.values()] : given, "its list of labels").map((label) => ({
    name: textOf(label, "a label"),
  }));
  const type = { origin: { id: variable, label: variable }, ...named, labels };
  reading.enums.set(step, type);
  return type;
}

function linkedPolicy(reading: Reading, { variable, path, step }: Declaration): SchemaDefinition | undefined {
  const link = stepNamed(path.steps, "link");
  return (
    link &&
    reading.attempt(`The policy ${variable}`, step.site, () => {
      const table = reading.tableOf(link.args?.[0])?.table;
      if (!table) throw new Unreadable("its table is not one of these files'");
      table.rowSecurity = true;
      return policyDefinition(reading, table, step);
    })
  );
}

/** A `pgTable` in a loop or behind a condition is never reached, and must not vanish without a word. */
function unreachedTables(program: Program, file: SourceFile, reached: Set<string>): Gap[] {
  const tree = program.treeOf(file);
  if (!tree || !/["']drizzle-orm\/pg-core["']/.test(file.text)) return [];
  return [...file.text.matchAll(/(?<![\w.$])pgTable\(/g)]
    .filter(
      ({ index }) =>
        !reached.has(`${file.path}:${index}`) &&
        !tree.comments?.some(({ start = 0, end = 0 }) => start <= index && index < end),
    )
    .map(({ index }) => ({
      file: file.path,
      line: file.text.slice(0, index).split("\n").length,
      text: file.text.slice(index, index + 80).split("\n")[0] ?? "",
      reason: "This table was skipped, because no constant at the top of a file is known to hold it.",
    }));
}

/** The `casing` of drizzle.config.ts or of the call to `drizzle()`. */
function casingOf(files: SourceFile[]): (key: string) => string {
  const casing = files
    .map(({ text }) => text.includes("drizzle") && /^(?!\s*\/\/).*\bcasing:\s*["'](\w+)["']/m.exec(text)?.[1])
    .find(Boolean);
  return casing === "snake_case" ? toSnakeCase : casing === "camelCase" ? toCamelCase : (key) => key;
}
