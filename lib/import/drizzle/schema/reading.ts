import type { Gap } from "../../../design/design";
import type { Field } from "../../../design/field";
import type { Bearing } from "../../../design/gap";
import { underscore } from "../../../design/inflection";
import { cutName } from "../../../design/naming";
import type { EnumType, QualifiedName, Table } from "../../../schema/schema";
import { type Dialect, QUOTE, type Quoting } from "../../../sql/dialect";
import { quoteQualified } from "../../../sql/quote";
import type { Evaluator } from "../code/evaluator";
import { isKind, type Path, type Site, type Step, Unreadable, unreadable, type Value } from "../code/value";
import type { Release } from "./release";

/** A table as the code declares it. The origins of the table and its columns hold their names in the code. */
export interface DeclaredTable {
  table: Table;
  path: Path;
  /** The call that makes it. */
  step: Step;
  /** Column names, by property. */
  names: Map<string, string>;
  /** It is a host's, or in a schema that is marked as existing: code may name it, and nothing makes it. */
  isForeign: boolean;
}

/** What the code says of a column's type in TypeScript, and what to say if the design cannot hold that. */
export interface Typing {
  given: Pick<Field, "typescript" | "exact" | "defaultFn" | "mode">;
  note: Gap;
}

/** What is known while a project's Drizzle code is read. */
export class Reading {
  readonly tables = new Map<Step, DeclaredTable>();
  readonly enums = new Map<Step, EnumType>();
  readonly gaps: Gap[] = [];
  /** What acts in Drizzle alone, and so hides nothing of the database. */
  readonly notes: Gap[] = [];
  /** By table and column. */
  readonly typings = new Map<string, Typing>();
  readonly madeUpNames = new Set<string>();

  constructor(
    readonly evaluator: Evaluator,
    /** That of the project, for the columns that the code leaves unnamed. */
    readonly casing: string | undefined,
    readonly release: Release,
    readonly dialect: Dialect,
  ) {}

  get quote(): Quoting {
    return QUOTE[this.dialect];
  }

  /** PostgreSQL alone cuts a long name. */
  cut(name: string): string {
    return this.dialect === "postgres" ? cutName(name) : name;
  }

  /** With its schema, where it needs one. */
  sqlNameOf(named: QualifiedName): string {
    return this.dialect === "postgres" ? quoteQualified(named) : this.quote.name(named.name);
  }

  /** Notes a gap, and gives nothing, when `read` finds the code unreadable. */
  attempt<Result>(what: string, site: Site, read: () => Result, bearing?: Bearing): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.gaps.push({ ...gapAt(error.site ?? site, `${what} was skipped, because ${error.message}.`), ...bearing });
      return undefined;
    }
  }

  /** Drizzle takes many things either as they are or from a function. */
  settled(value: Value, ...args: Value[]): Value {
    return isKind(value, "closure")
      ? this.evaluator.call(value, args, { file: value.scope.file, node: value.node })
      : value;
  }

  tableOf(value: Value): DeclaredTable | undefined {
    if (!isKind(value, "path")) return undefined;
    return value.steps.map((step) => this.tables.get(step)).find(Boolean) ?? hostTableOf(value);
  }

  /** For `users.id.desc()`: the table, the column's name, and the steps after it. */
  columnOf(value: Value): { table: Table; name: string; rest: Step[] } {
    const declared = this.tableOf(value);
    if (!declared || !isKind(value, "path")) throw unreadable(value, "one of its columns");
    const [key, ...rest] = value.steps
      .slice(value.steps.indexOf(declared.step) + 1)
      .filter(({ name }) => name !== "enableRLS");
    const name = declared.names.get(key?.name ?? "");
    if (name === undefined) throw new Unreadable(`${declared.table.name} has no column ${key?.name}`, key?.site);
    return { table: declared.table, name, rest };
  }
}

/** The tables that `drizzle-orm/supabase` declares, with the properties of their columns. */
const HOST_TABLES = new Map([
  ["authUsers", "auth users id email phone emailConfirmedAt phoneConfirmedAt lastSignInAt createdAt updatedAt"],
  ["realtimeMessages", "realtime messages id topic extension"],
]);

function hostTableOf({ steps: [step] }: Path): DeclaredTable | undefined {
  const [schema, name, ...keys] = HOST_TABLES.get(step?.name ?? "")?.split(" ") ?? [];
  if (!step || !schema || !name) return undefined;
  return {
    table: { schema, name, columns: [], indexes: [], constraints: [] },
    path: { kind: "path", steps: [step] },
    step,
    names: new Map(keys.map((key) => [key, underscore(key)])),
    isForeign: true,
  };
}

export function gapAt({ file, node }: Site, reason: string): Gap {
  const start = node.start ?? 0;
  const text = file.text
    .slice(start, Math.min(node.end ?? start, start + 200))
    .replace(/\s+/g, " ")
    .slice(0, 80);
  return { file: file.path, line: node.loc?.start.line ?? 1, text, reason };
}

export function stepNamed(steps: Step[], ...names: string[]): Step | undefined {
  return steps.findLast((step) => names.includes(step.name));
}
