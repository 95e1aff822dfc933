import type { ReferentialAction } from "../../design/association";
import type { Deferrable } from "../../design/rule";
import type { Column, Constraint, ForeignKey, Index, IndexKey, QualifiedName, Sequence } from "../../schema/schema";
import { sequenceFor } from "../../schema/sequence";
import { bracketed } from "../../sql/fragment";
import { quoteName, quoteNames, quoteQualified, quoteText } from "../../sql/quote";
import { codeTokens } from "../../sql/tokens";

/** Joins the parts that are there. */
export function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

/** A column as CREATE TABLE and ADD COLUMN take it. A serial column's sequence has to exist first. */
export function columnClause(table: QualifiedName, column: Column): string {
  const { generation } = column;
  const given = defaultOf(table, column);
  return words(
    quoteName(column.name),
    typeClause(column),
    generation?.kind === "identity" && identityClause(table, column, generation),
    generation?.kind === "expression" &&
      `GENERATED ALWAYS AS ${bracketed(generation.expression)} ${generation.virtual ? "VIRTUAL" : "STORED"}`,
    given !== undefined && `DEFAULT ${defaultClause(given)}`,
    column.notNull && (generation?.kind !== "identity" || column.details?.notNullName) && notNullClause(column),
  );
}

export function notNullClause({ details }: Column): string {
  return words(details?.notNullName && `CONSTRAINT ${quoteName(details.notNullName)}`, "NOT NULL");
}

export function typeClause({ type, collation }: Pick<Column, "type" | "collation">): string {
  return words(type, collation && `COLLATE ${collation}`);
}

/** The column's default as SQL, with a serial column's spelled out. */
export function defaultOf(table: QualifiedName, column: Column): string | undefined {
  if (column.default?.toUpperCase() === "NULL") return undefined;
  if (column.default !== undefined || column.generation?.kind !== "serial") return column.default;
  return `nextval(${quoteText(quoteQualified({ schema: table.schema, name: column.generation.sequence.name }))}::regclass)`;
}

/** Anything but a constant or a plain call gets brackets, so that no part of it reads as another clause. */
export function defaultClause(expression: string): string {
  const [first, ...rest] = codeTokens(expression);
  const tail = expression.slice(first?.end).trim();
  return rest.length === 0 || (first?.kind === "word" && bracketed(tail) === tail) ? expression : bracketed(expression);
}

export function identityClause(
  table: QualifiedName,
  column: Column,
  { always, sequence }: { always?: true; sequence: Sequence },
): string {
  const name = `SEQUENCE NAME ${quoteQualified({ schema: table.schema, name: sequence.name })}`;
  // Left to itself the server picks the same name, unless it has to cut it.
  const isNamedByServer = sequence.name === `${table.name}_${column.name}_seq`;
  const options = words(!isNamedByServer && name, sequenceClauses(sequence));
  return words(`GENERATED ${always ? "ALWAYS" : "BY DEFAULT"} AS IDENTITY`, options && `(${options})`);
}

/** The options in which a sequence differs from `from`, or else from a plain one of its type. */
export function sequenceClauses(sequence: Sequence, from?: Sequence): string {
  const plain = from ?? sequenceFor("", { name: "", type: sequence.type }, { increment: sequence.increment });
  return words(
    sequence.increment !== (from?.increment ?? "1") && `INCREMENT BY ${sequence.increment}`,
    sequence.min !== plain.min && `MINVALUE ${sequence.min}`,
    sequence.max !== plain.max && `MAXVALUE ${sequence.max}`,
    sequence.start !== plain.start && `START WITH ${sequence.start}`,
    sequence.cache !== plain.cache && `CACHE ${sequence.cache}`,
    sequence.cycle !== plain.cycle && (sequence.cycle ? "CYCLE" : "NO CYCLE"),
  );
}

/** All of CREATE INDEX that follows the table. */
export function indexClause(index: Index): string {
  return words(
    index.method && `USING ${quoteName(index.method)}`,
    `(${index.keys.map(indexKeyClause).join(", ")})`,
    index.include && `INCLUDE (${quoteNames(index.include)})`,
    index.nullsNotDistinct && "NULLS NOT DISTINCT",
    index.parameters && `WITH (${parametersClause(index.parameters)})`,
    index.where && `WHERE ${bracketed(index.where)}`,
  );
}

export function indexKeyClause(key: IndexKey): string {
  return words(
    "column" in key ? quoteName(key.column) : bracketed(key.expression),
    key.collation && `COLLATE ${key.collation}`,
    key.operatorClass,
    key.descending && "DESC",
    key.nulls && `NULLS ${key.nulls.toUpperCase()}`,
  );
}

export function parametersClause(parameters: Record<string, string>): string {
  const names = Object.keys(parameters).sort();
  return names.map((name) => `${parameterName(name)} = ${quoteText(parameters[name] ?? "")}`).join(", ");
}

/** The clauses of ALTER TABLE that lead from some storage parameters to others. */
export function parameterClauses(from: Record<string, string> = {}, to: Record<string, string> = {}): string[] {
  if (parametersClause(from) === parametersClause(to)) return [];
  const gone = Object.keys(from).filter((name) => !Object.hasOwn(to, name));
  return [
    ...(gone.length > 0 ? [`RESET (${gone.map(parameterName).join(", ")})`] : []),
    ...(Object.keys(to).length > 0 ? [`SET (${parametersClause(to)})`] : []),
  ];
}

export function parameterName(name: string): string {
  return name.split(".").map(quoteName).join(".");
}

/** All of ADD CONSTRAINT that follows the name, but for NOT VALID. */
export function constraintClause(constraint: Constraint): string {
  switch (constraint.kind) {
    case "primaryKey":
    case "unique":
      return words(
        constraint.kind === "unique" ? "UNIQUE" : "PRIMARY KEY",
        constraint.nullsNotDistinct && "NULLS NOT DISTINCT",
        `(${words(quoteNames(constraint.columns), constraint.withoutOverlaps && "WITHOUT OVERLAPS")})`,
        constraint.include && `INCLUDE (${quoteNames(constraint.include)})`,
        constraint.parameters && `WITH (${parametersClause(constraint.parameters)})`,
        deferrableClause(constraint.deferrable),
      );
    case "foreignKey":
      return foreignKeyClause(constraint);
    case "check":
      return words(
        `CHECK ${bracketed(constraint.expression)}`,
        constraint.noInherit && "NO INHERIT",
        constraint.notEnforced && "NOT ENFORCED",
      );
    case "exclusion":
      return `EXCLUDE ${constraint.definition}`;
  }
}

export function deferrableClause(deferrable: Deferrable | undefined): string | undefined {
  return deferrable && (deferrable === "deferred" ? "DEFERRABLE INITIALLY DEFERRED" : "DEFERRABLE");
}

const ACTIONS: Record<ReferentialAction, string> = {
  restrict: "RESTRICT",
  cascade: "CASCADE",
  setNull: "SET NULL",
  setDefault: "SET DEFAULT",
};

function foreignKeyClause(key: ForeignKey): string {
  const list = (columns: string[]): string =>
    columns
      .map((column, place) => words(key.period && place === columns.length - 1 && "PERIOD", quoteName(column)))
      .join(", ");
  return words(
    `FOREIGN KEY (${list(key.columns)}) REFERENCES ${quoteQualified(key.target)} (${list(key.targetColumns)})`,
    key.matchFull && "MATCH FULL",
    key.onUpdate && `ON UPDATE ${ACTIONS[key.onUpdate]}`,
    key.onDelete && `ON DELETE ${ACTIONS[key.onDelete]}`,
    key.onDelete && key.onDeleteColumns && `(${quoteNames(key.onDeleteColumns)})`,
    deferrableClause(key.deferrable),
    key.notEnforced && "NOT ENFORCED",
  );
}
