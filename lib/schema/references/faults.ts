import type { Definition, DefinitionKind } from "../../design/definition";
import { statementFault } from "../../design/definition-sql";
import type { Design } from "../../design/design";
import { dialectOf } from "../../design/dialect";
import { hasUnknownExtension } from "../../design/known-types";
import { codeTokensIn } from "../../sql/dialect-tokens";
import { fragmentFault } from "../../sql/fragment";
import { readSql } from "../../sql/reader";
import type { ColumnReference, References, Source, Span, TextReference } from "../../sql/reader/references";
import { codeTokens, isWord } from "../../sql/tokens";
import { ignoreTest } from "../ignored";
import { displayName, qualifiedName, type Schema } from "../schema";
import { catalogOf, keyOf, type SchemaCatalog, sourceOf, type WrittenName } from "./catalog";
import { valuesIn } from "./rewrite";
import type { SqlSite } from "./sites";
import { Typing } from "./typing";
import { writtenSchema } from "./written-names";

/** Something in a piece of SQL that the design does not have, or that is no SQL. */
export interface SqlFault extends Span {
  kind: "syntax" | "column" | "relation" | "function" | "type" | "value" | "misuse";
  /** It continues a sentence whose subject is the SQL: "reads the column title, which posts does not have". */
  words: string;
}

type IsColumn = (reference: ColumnReference) => boolean;

const SYSTEM_COLUMNS = new Set(["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"]);
const BEFORE_TEXT = /([=>|]|\b(like|glob|then|else)|\bin\s*\([^()]*)\s*$/i;
const PLPGSQL_VARIABLE = /^(new|old|found|sqlstate|sqlerrm|tg_.*)$/;
/** The kinds whose whole statement the grammar knows. */
const READ_WHOLE: DefinitionKind[] = ["view", "materializedView", "policy", "trigger", "index", "rule"];
const OVERLOADING: DefinitionKind[] = ["function", "aggregate", "operator"];

/** Finds what can be known to be wrong without a server. Where it is not sure, it says nothing. */
export class SqlChecker {
  private readonly catalog: SchemaCatalog;
  private readonly isWhole: boolean;
  private readonly hasCasts: boolean;
  private readonly ownNames: Set<string>;

  constructor(
    private readonly design: Design,
    schema: Schema,
  ) {
    this.catalog = catalogOf(writtenSchema(design, schema));
    // What an import skipped, or an extension brings, may be the very table that is named.
    this.isWhole = design.gaps.length === 0 && !hasUnknownExtension(design);
    this.hasCasts = design.definitions.some(({ kind }) => kind === "cast");
    this.ownNames = new Set(design.definitions.flatMap(({ kind, name }) => (OVERLOADING.includes(kind) ? name : [])));
  }

  faultsAt({ sql, table, type, definition }: Pick<SqlSite, "sql" | "table" | "type" | "definition">): SqlFault[] {
    if (definition) return this.inDefinition(definition);
    const { value } = readSql(sql);
    const misfit = value && type && this.typing(table ? [sourceOf(table)] : [])?.faultAs(value, type);
    return [
      ...this.inExpression(sql, table),
      ...(misfit ? [fault("misuse", { start: 0, end: sql.length }, misfit)] : []),
    ];
  }

  /** For an expression, or the keys of an exclusion or a partitioning. Without a table, its columns go unchecked. */
  inExpression(sql: string, table?: WrittenName): SqlFault[] {
    const { dialect } = this.design;
    const references = readSql(sql, dialect);
    const shape = fragmentFault(sql, dialect);
    if (shape) return [shapeFault(sql, references, `one expression, but ${shape}`)];
    if (dialect) return this.inDialect(sql, references, table ? [sourceOf(table)] : [], table !== undefined);
    return references.mistake
      ? [syntaxFault(sql, references.mistake)]
      : this.faultsOf(references, table ? [sourceOf(table)] : [], () => table !== undefined);
  }

  inDefinition(definition: Pick<Definition, "kind" | "schema" | "name" | "sql">): SqlFault[] {
    const { kind, sql } = definition;
    const { dialect } = this.design;
    const references = readSql(sql, dialect);
    const { mistake, body } = references;
    const shape = statementFault(kind, sql, dialect);
    if (shape) return [shapeFault(sql, references, `one statement, but ${shape}`)];
    if (dialect) return this.inDialect(sql, references, [], kind === "view");
    if (mistake) return READ_WHOLE.includes(kind) ? [syntaxFault(sql, mistake)] : [];
    const faults = this.faultsOf(references, [], () => kind !== "domain");
    if (!body) return faults;
    const { variables, makesTables } = body;
    const isColumn: IsColumn = ({ token, qualifier, scope }) =>
      !qualifier && scope.sources.length > 0 && !variables.has(token.value) && !PLPGSQL_VARIABLE.test(token.value);
    const inBody = this.catalog.rowsAround(definition).flatMap((rows) => this.faultsOf(body, rows, isColumn));
    return [...faults, ...inBody.filter((fault) => !makesTables || fault.kind !== "relation")];
  }

  /** The grammar is PostgreSQL's, so SQL of SQLite or MySQL that it cannot read may still be right. */
  private inDialect(sql: string, references: References, around: Source[], hasNoVariables: boolean): SqlFault[] {
    if (references.mistake) return [];
    // Both let a query use its own output names, and SQLite takes a name in double quotes for a text if there is no such column.
    const isColumn: IsColumn = ({ token }) =>
      hasNoVariables &&
      !codeTokensIn(dialectOf(this.design), sql).some(
        (one, at, all) => isWord(all[at - 1], "as") && one.value.toLowerCase() === token.value,
      ) &&
      !(sql[token.start] === '"' && BEFORE_TEXT.test(sql.slice(0, token.start)));
    const virtual = this.design.definitions.flatMap(({ kind, name }) =>
      kind === "virtualTable" ? `${name.toLowerCase()}_` : [],
    );
    const isBuiltIn = ({ schema, name }: WrittenName): boolean =>
      schema !== undefined ||
      name === "dual" ||
      ["sqlite_", "pragma_", ...virtual].some((start) => name.startsWith(start));
    const known = {
      ...references,
      relations: references.relations.filter((relation) => !isBuiltIn(relation)),
      columns: references.columns.filter(({ token }) => !/^(_?rowid_?|oid)$/.test(token.value)),
    };
    return this.faultsOf(known, around, isColumn);
  }

  /** `isColumn` says whether a name that no table has must be a column, and not a variable or an argument. */
  private faultsOf(references: References, around: Source[], isColumn: IsColumn): SqlFault[] {
    const { relations, columns, joinColumns, functions, types, texts } = references;
    const deleted = (names: (WrittenName & Span)[], kind: "function" | "type", kinds: DefinitionKind[]): SqlFault[] =>
      names
        .filter((name) => this.isDeleted(name, kinds))
        .map((name) => fault(kind, name, `uses the ${kind} ${name.name}, which is deleted`));
    return [
      ...relations
        .filter((relation) => this.lacks(relation))
        .map((name) =>
          fault("relation", name, `names ${displayName(qualifiedName(name))}, which the design does not have`),
        ),
      ...[...columns, ...joinColumns].flatMap((column) => this.columnFault(column, around, isColumn) ?? []),
      ...deleted(functions, "function", ["function", "aggregate"]),
      ...deleted(types, "type", ["domain", "type"]),
      ...texts.flatMap((text) => this.valueFault(text, around) ?? []),
      ...(this.typing(around)?.faultsIn(references) ?? []).map((misuse) => fault("misuse", misuse, misuse.words)),
    ];
  }

  /** A cast, or an extension that we do not know, may make any use of a column right. SQLite and MySQL convert unasked. */
  private typing(around: Source[]): Typing | undefined {
    if (!this.isWhole || this.hasCasts || this.design.dialect) return undefined;
    return new Typing({
      columnOf: (reference) => {
        const meant = this.catalog.resolve(reference, around);
        return meant.kind === "column" ? meant.origin : undefined;
      },
      isEnum: (column) => this.catalog.enumOf(column) !== undefined,
      isRedefined: (name) => this.ownNames.has(name),
    });
  }

  private lacks(relation: WrittenName): boolean {
    const name = qualifiedName(relation);
    const isOurs =
      this.isWhole && !["pg_catalog", "information_schema"].includes(name.schema) && !name.name.startsWith("pg_");
    return (
      isOurs && !this.catalog.relation(name) && !this.isTransitionTable(name.name) && !ignoreTest(this.design)(name)
    );
  }

  /** A trigger's `REFERENCING NEW TABLE AS name` gives its function a table that no schema has. */
  private isTransitionTable(name: string): boolean {
    return this.design.definitions.some(
      ({ kind, sql }) =>
        kind === "trigger" &&
        codeTokens(sql).some((token, place, all) => token.value === name && isWord(all[place - 1], "as", "table")),
    );
  }

  private isDeleted(name: WrittenName, kinds: DefinitionKind[]): boolean {
    const isMeant = (other: WrittenName & { kind: DefinitionKind }): boolean =>
      kinds.includes(other.kind) && keyOf(other) === keyOf(name);
    return this.design.removedDefinitions.some(isMeant) && !this.design.definitions.some(isMeant);
  }

  private columnFault(reference: ColumnReference, around: Source[], isColumn: IsColumn): SqlFault | undefined {
    const { token, qualifier } = reference;
    const meant = this.catalog.resolve(reference, around);
    if (meant.kind === "ambiguous")
      return fault("column", token, `reads the column ${token.value}, which two of its tables have`);
    if (!("isCertain" in meant) || !meant.isCertain || SYSTEM_COLUMNS.has(token.value)) return undefined;
    if (meant.kind === "outside" && !isColumn(reference)) return undefined;
    if (meant.kind === "outside" && qualifier)
      return fault("column", qualifier, `reads a column of ${qualifier.name}, which is not among its tables`);
    const [only, second] =
      meant.kind === "missing"
        ? [meant.source]
        : [...reference.scope.sources, ...around].filter((source) => !source.needsQualifier);
    const owner = second ? undefined : (only?.relation?.name ?? only?.name);
    const lacking = owner ? `${owner} does not have` : "none of its tables has";
    return fault("column", token, `reads the column ${token.value}, which ${lacking}`);
  }

  private valueFault({ token, type, column }: TextReference, around: Source[]): SqlFault | undefined {
    const meant = column && this.catalog.resolve(column, around);
    const origin = meant?.kind === "column" ? meant.origin : undefined;
    const cast = type && this.catalog.schema.enums.find((other) => keyOf(other) === keyOf(type));
    const owner = cast ?? (origin && this.catalog.enumOf(origin));
    const known = owner?.labels.map(({ name }) => name) ?? origin?.storedValues?.map(({ value }) => value);
    const stray = known && valuesIn(token.value).find((value) => value !== "" && !known.includes(value));
    if (stray === undefined) return undefined;
    const words = owner
      ? `has the value '${stray}', which is no label of ${owner.name}`
      : `compares ${origin?.name} with '${stray}', which no model there is stored as`;
    return fault("value", token, words);
  }
}

function fault(kind: SqlFault["kind"], { start, end }: Span, words: string): SqlFault {
  return { kind, start, end, words };
}

function shapeFault(sql: string, { mistake }: References, words: string): SqlFault {
  return fault(
    "syntax",
    mistake ? syntaxFault(sql, mistake) : { start: 0, end: sql.length },
    `must be exactly ${words}`,
  );
}

function syntaxFault(sql: string, { start, end }: Span): SqlFault {
  const last = codeTokens(sql).at(-1) ?? { start, end };
  return start < end
    ? fault("syntax", { start, end }, `cannot be read from “${sql.slice(start, end).slice(0, 30)}” on`)
    : fault("syntax", last, "ends too soon");
}
