import { shortType } from "../../design/field-type";
import type { ColumnReference, Operand, Operation, References, Span } from "../../sql/reader/references";
import type { Column } from "../schema";
import { converts, type Kind, kindOfType, SIGNATURES, type Signature, spells, widens } from "./signatures";

export interface TypeFault extends Span {
  words: string;
}

/** What the SQL stands in. */
export interface TypingScope {
  columnOf(reference: ColumnReference): Column | undefined;
  isEnum(column: Column): boolean;
  /** Whether the design may have given the operator or function another meaning. */
  isRedefined(name: string): boolean;
}

const NOUNS: Record<Kind, string> = {
  integer: "a number",
  number: "a number",
  text: "text",
  interval: "an interval",
  inet: "an address",
};

/** Finds where SQL uses a column as its type does not allow. What it does not know passes. */
export class Typing {
  private readonly results = new Map<Operation, Kind | undefined | false>();

  constructor(private readonly scope: TypingScope) {}

  faultsIn({ operations, joinColumns }: References): TypeFault[] {
    const joins = joinColumns.flatMap((column, place): Operation[] => {
      const sides = place % 2 === 0 ? joinColumns.slice(place, place + 2) : [];
      const operands = sides.map((side): Operand => ({ kind: "column", column: side }));
      return sides[0] === column ? [{ kind: "operation", name: "=", operands }] : [];
    });
    return [...operations, ...joins].flatMap((operation) => {
      const [read] = this.resultOf(operation) === false ? this.columnsIn(operation) : [];
      if (!read) return [];
      const { reference, column, operand } = read;
      const subject = `${operand.kind === "column" ? "" : "a value of "}${column.name}, which is ${shortType(column.type)},`;
      const other = operation.operands.find((each) => each !== operand);
      return {
        start: reference.start,
        end: reference.end,
        words: this.misuse(operation, subject, other).replace(/,$/, ""),
      };
    });
  }

  /** Why the value cannot be stored in a column of this type, or be a condition where the type is `boolean`. */
  faultAs(value: Operand, type: string): string | undefined {
    const [given, wanted] = [this.kindOf(value), kindOfType(type)];
    const fits =
      !wanted || (value.kind === "text" ? spells(value.value, wanted) : !given || converts(given, wanted, false));
    return fits ? undefined : `gives ${this.describe(value)}, where ${shortType(type)} is needed`;
  }

  private misuse({ name }: Operation, subject: string, other: Operand | undefined): string {
    const second = other && this.describe(other);
    if (name === "=" || name === "<") return `compares ${subject} with ${second}`;
    if (name === "where") return `uses ${subject} as a condition`;
    if (name === "order by") return `sorts or groups by ${subject} and so has no order`;
    if (name === "cast") return `casts ${subject} to ${other?.kind === "typed" && other.type}`;
    if (name === "case") return `has a CASE that gives both ${subject} and ${second}`;
    return /^\w/.test(name)
      ? `gives ${subject} to ${name}`
      : `uses the operator ${name} on ${subject}${second ? ` and ${second}` : ""}`;
  }

  private describe(operand: Operand): string {
    if (operand.kind === "text") return `'${operand.value}'`;
    const column = operand.kind === "column" && this.scope.columnOf(operand.column);
    if (column) return `${column.name} (${shortType(column.type)})`;
    const kind = this.kindOf(operand);
    return kind === undefined ? "another value" : (NOUNS[kind] ?? `a ${kind.replace("enum:", "")}`);
  }

  /** The columns that an operation reads, those that it reads directly first, each with the operand that holds it. */
  private columnsIn({ operands }: Operation): { reference: ColumnReference; column: Column; operand: Operand }[] {
    const direct = operands.flatMap((operand) => {
      const column = operand.kind === "column" && this.scope.columnOf(operand.column);
      return column ? { reference: operand.column, column, operand } : [];
    });
    if (direct.length > 0) return direct;
    return operands.flatMap((operand) =>
      operand.kind === "operation" ? this.columnsIn(operand).map((read) => ({ ...read, operand })) : [],
    );
  }

  private kindOf(operand: Operand): Kind | undefined {
    if (operand.kind === "typed") return kindOfType(operand.type);
    if (operand.kind === "operation") return this.resultOf(operand) || undefined;
    const column = operand.kind === "column" ? this.scope.columnOf(operand.column) : undefined;
    return column && (this.scope.isEnum(column) ? `enum:${column.type}` : kindOfType(column.type));
  }

  /** False if PostgreSQL has no such operation. */
  private resultOf(operation: Operation): Kind | undefined | false {
    if (!this.results.has(operation)) this.results.set(operation, this.workOut(operation));
    return this.results.get(operation);
  }

  private workOut({ name, operands }: Operation): Kind | undefined | false {
    const kinds = operands.map((operand) => this.kindOf(operand));
    const [from, to] = kinds;
    if (this.scope.isRedefined(name)) return undefined;
    if (name === "cast") return from && to ? converts(from, to, true) && to : to;
    // A type that we do not know may bring operators and functions of its own.
    if (kinds.some((kind, place) => kind === undefined && !["text", "null"].includes(operands[place]?.kind ?? "")))
      return undefined;
    const fitting = SIGNATURES.get(name)?.filter(({ takes }) => takes.length === kinds.length || takes.includes("…"));
    if (!fitting?.length) return undefined;
    const results = fitting.flatMap((signature) => resultBy(signature, kinds, operands) ?? []);
    const [first] = results;
    if (first === undefined) return false;
    const isCertain = first !== "?" && (!kinds.includes(undefined) || results.every((result) => widens(first, result)));
    return isCertain ? first : undefined;
  }
}

/** A kind is missing only for NULL or a string, which takes the kind that it is needed as. */
function resultBy({ takes, gives }: Signature, kinds: (Kind | undefined)[], operands: Operand[]): string | undefined {
  const known = kinds.filter((kind) => kind !== undefined);
  const same = known.find((wide) => known.every((kind) => widens(kind, wide)));
  const fits = operands.every((operand, place) => {
    const written = takes[place] ?? "…";
    const wanted = written === "…" ? (takes.at(-2) ?? "") : written;
    const kind = kinds[place];
    const is = (one: Kind): boolean =>
      kind ? widens(kind, one) : operand.kind !== "text" || spells(operand.value, one);
    if (wanted === "any") return true;
    if (wanted === "scalar") return !kind?.endsWith("[]");
    if (wanted === "element")
      return new Set(known.map((each) => each.replace("[]", "").replace("integer", "number"))).size < 2;
    if (wanted === "array") return kind ? kind.endsWith("[]") : is("text[]");
    if (wanted !== "same" && wanted !== "ordered") return is(wanted);
    return known.length === 0 || (same !== undefined && is(same) && (wanted === "same" || same !== "json"));
  });
  return fits ? (gives === "same" ? (same ?? "?") : gives) : undefined;
}
