import type { Gap } from "../../../design/design";
import type { Dialect } from "../../../design/dialect";
import { bearingOn } from "../../../design/gap";
import { DRIZZLE_DIALECTS } from "../../../export/drizzle/dialects";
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
import { listOf, textOf, Unreadable } from "../code/value";
import { type Declaration, declarationsOf, unreachedTables } from "./declarations";
import { policyDefinition, sequenceDefinition, viewDefinition } from "./definitions";
import { gapAt, Reading, stepNamed } from "./reading";
import { definedRelations, type Relation, relationsOf } from "./relations";
import type { Release } from "./release";
import { startTable } from "./table";

export interface ReadCode {
  schema: Schema;
  relations: Relation[];
  /** What may hide a part of the schema. */
  gaps: Gap[];
  /** What else was skipped. */
  notes: Gap[];
  /** The names of the constraints that the code leaves unnamed. */
  madeUpNames: ReadonlySet<string>;
  typings: Reading["typings"];
}

/** What is declared, and has no place in a design. */
const UNREAD = new Map([
  ["role", "Roles are not part of a design."],
  ["procedure", "drizzle-kit compiles this to PL/pgSQL. Import the folder with the migrations to have it."],
  ["pgTable", "This table is PostgreSQL's."],
  ["mysqlTable", "This table is MySQL's."],
  ["sqliteTable", "This table is SQLite's."],
]);

/** The physical schema that Drizzle code declares, as drizzle-kit would build it. */
export function readCode(given: SourceFile[], release: Release, dialect: Dialect, onProgress?: OnProgress): ReadCode {
  const files = given.filter(isCode).sort((one, other) => (one.path < other.path ? -1 : 1));
  const program = new Program(files);
  const reading = new Reading(program.evaluator, casingOf(files), release, dialect);
  const { prefix } = DRIZZLE_DIALECTS[dialect];
  const entries = files.filter(({ text }) => /drizzle-orm|(table|enum|withRLS)\s*\(/i.test(text));
  const declarations = declarationsOf(program, entries, prefix, onProgress);
  const taken = new Set<string>();
  const each = <Result>(
    kind: string,
    read: (declaration: Declaration, named: QualifiedName) => Result | undefined,
  ): Result[] =>
    declarations
      .filter((declaration) => declaration.kind === kind)
      .flatMap((declaration) => {
        const what = `The ${kind.replace("View", " view")} ${declaration.variable}`;
        const { site } = declaration.step;
        const named = reading.attempt(what, site, () => {
          const name = qualifiedNameOf(reading, declaration);
          if (taken.has(nameKey(name))) throw new Unreadable(`${displayName(name)} is declared twice`);
          taken.add(nameKey(name));
          return name;
        });
        const bearing = named && kind === "table" ? bearingOn("table", named) : {};
        const result = named && reading.attempt(what, site, () => read(declaration, named), bearing);
        return result === undefined ? [] : [result];
      });

  // On MySQL an enum is a column.
  const enums = dialect !== "postgres" ? [] : each("enum", (declaration, named) => enumOf(reading, declaration, named));
  const unfinished = each("table", (declaration, named) => startTable(reading, declaration, named));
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
    ...entries.flatMap((file) => unreachedTables(program, file, prefix, reached)),
  ];
  const relations = declarations.flatMap(({ kind, variable, step }) =>
    /^(relations|defineRelations(Part)?)$/.test(kind)
      ? (reading.attempt(variable, step.site, () =>
          (kind === "relations" ? relationsOf : definedRelations)(reading, step),
        ) ?? [])
      : [],
  );
  const unsupported = declarations.flatMap(({ kind, step, path, isForeign }) => {
    if (isForeign && kind === "table")
      return gapAt(step.site, "Its schema is marked as existing, so the table is left alone.");
    const reason = UNREAD.get(kind);
    return reason && !stepNamed(path.steps, "existing") ? gapAt(step.site, reason) : [];
  });
  const tables = [...reading.tables.values()].flatMap(({ table, isForeign }) => (isForeign ? [] : table));
  const notes = [...reading.gaps, ...reading.notes, ...unsupported];
  return {
    schema: { ...(dialect !== "postgres" && { dialect }), tables, enums, definitions },
    relations,
    gaps,
    notes,
    madeUpNames: reading.madeUpNames,
    typings: reading.typings,
  };
}

function qualifiedNameOf(reading: Reading, { step, schema, rename }: Declaration): QualifiedName {
  const name = rename === undefined ? step.args?.[0] : reading.settled(rename, step.args?.[0]);
  const home = schema && reading.dialect === "postgres" ? textOf(schema.args?.[0], "the name of its schema") : "public";
  return { schema: reading.cut(home), name: reading.cut(textOf(name, "its name")) };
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
  const table = reading.tableOf(link?.args?.[0])?.table;
  const read = (): SchemaDefinition => {
    if (!table) throw new Unreadable("its table is not one of these files'");
    table.rowSecurity = true;
    return policyDefinition(reading, table, step);
  };
  return link && reading.attempt(`The policy ${variable}`, step.site, read, table && bearingOn("policy", table));
}

/** The `casing` of drizzle.config.ts or of the call to `drizzle()`. */
function casingOf(files: SourceFile[]): string | undefined {
  return files
    .map(({ text }) =>
      text.includes("drizzle") ? /^(?!\s*\/\/).*\bcasing:\s*["'](\w+)["']/m.exec(text)?.[1] : undefined,
    )
    .find(Boolean);
}
