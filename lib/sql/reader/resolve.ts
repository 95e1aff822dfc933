import type { ColumnReference, NameReference, Output, Scope, Source } from "./references";

/** A column as a query sees it. `origin` is whatever the catalog wants to know it again by, and it survives `SELECT *`. */
export interface KnownColumn<Origin> {
  name: string;
  origin?: Origin;
}

export interface ColumnList<Origin> {
  columns: KnownColumn<Origin>[];
  /** False if it may have others too. */
  isComplete: boolean;
}

/** The columns of a table or view, or nothing for one that it does not know. */
export type Catalog<Origin> = (relation: Pick<NameReference, "schema" | "name">) => ColumnList<Origin> | undefined;

export type Resolution<Origin> =
  | { kind: "column"; source: Source; origin?: Origin }
  /** A whole row, as in `row_to_json(posts)`. */
  | { kind: "row"; source: Source }
  | { kind: "output" | "ambiguous" }
  /** Its source is there, and lacks it or, if not `isCertain`, has columns that the catalog does not know. */
  | { kind: "missing"; source: Source; isCertain: boolean }
  /** No source of the text's own has it, or, if not `isCertain`, none is known to. */
  | { kind: "outside"; isCertain: boolean };

/** Looks a column up as PostgreSQL does: in the innermost query that has it. */
export function resolveColumn<Origin>(
  {
    token: { value: name },
    qualifier,
    scope,
    outputs,
  }: Pick<ColumnReference, "token" | "qualifier" | "scope" | "outputs">,
  catalog: Catalog<Origin>,
): Resolution<Origin> {
  if (qualifier) {
    const source = findSource(qualifier, scope);
    if (!source) return { kind: "outside", isCertain: true };
    const { columns, isComplete } = columnsOfSource(source, catalog);
    const column = columns.find((candidate) => candidate.name === name);
    return column
      ? { kind: "column", source, origin: column.origin }
      : { kind: "missing", source, isCertain: isComplete };
  }
  const isOutput = outputs?.names.includes(name);
  if (isOutput && outputs?.comeFirst) return { kind: "output" };
  let isCertain = true;
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    const matches = level.sources.flatMap((source) => {
      if (source.needsQualifier) return [];
      const { columns, isComplete } = columnsOfSource(source, catalog);
      isCertain &&= isComplete;
      const column = columns.find((candidate) => candidate.name === name);
      return column ? [{ kind: "column" as const, source, origin: column.origin }] : [];
    });
    const [first, second] = matches;
    if (first) return second && level.joined !== "all" && !level.joined.includes(name) ? { kind: "ambiguous" } : first;
    if (isOutput) return { kind: "output" };
  }
  const source = findSource({ name }, scope);
  return source ? { kind: "row", source } : { kind: "outside", isCertain };
}

export function findSource({ schema, name }: Pick<NameReference, "schema" | "name">, scope: Scope): Source | undefined {
  const isMeant = (source: Source): boolean =>
    source.name === name && (schema === undefined || (source.relation?.schema ?? "public") === schema);
  return scope.sources.find(isMeant) ?? (scope.parent && findSource({ schema, name }, scope.parent));
}

const UNKNOWN: ColumnList<never> = { columns: [], isComplete: false };

/** `open` has the sources on the way here, since a recursive query reads itself. */
export function columnsOfSource<Origin>(
  source: Source,
  catalog: Catalog<Origin>,
  open: Source[] = [],
): ColumnList<Origin> {
  const { relation, outputs, columnAliases } = source;
  if (open.includes(source)) return UNKNOWN;
  const own =
    (relation ? catalog(relation) : outputs && columnsOfOutputs(outputs, catalog, [...open, source])) ?? UNKNOWN;
  if (columnAliases.length === 0) return own;
  // Where some columns are unknown, so is which of the known ones an alias replaces.
  const rest = own.isComplete ? own.columns.slice(columnAliases.length) : [];
  return { columns: [...columnAliases.map((name) => ({ name })), ...rest], isComplete: own.isComplete };
}

function columnsOfOutputs<Origin>(
  outputs: Output[],
  catalog: Catalog<Origin>,
  open: Source[] = [],
): ColumnList<Origin> {
  const lists = outputs.flatMap((output): ColumnList<Origin>[] => {
    if ("sources" in output) return output.sources.map((source) => columnsOfSource(source, catalog, open));
    return [output.name === undefined ? UNKNOWN : { columns: [{ name: output.name }], isComplete: true }];
  });
  return { columns: lists.flatMap(({ columns }) => columns), isComplete: lists.every(({ isComplete }) => isComplete) };
}
