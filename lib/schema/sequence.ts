import type { SequenceOptions } from "../design/field";
import { cutName, defaultObjectName } from "../design/naming";
import type { Sequence } from "./schema";

const LIMITS: Record<Sequence["type"], { min: string; max: string }> = {
  smallint: { min: "-32768", max: "32767" },
  integer: { min: "-2147483648", max: "2147483647" },
  bigint: { min: "-9223372036854775808", max: "9223372036854775807" },
};

export function isSequenceType(type: string): type is Sequence["type"] {
  return Object.hasOwn(LIMITS, type);
}

/** Fills in what PostgreSQL would for the sequence of this column. */
export function sequenceFor(
  table: string,
  column: { name: string; type: string },
  options: SequenceOptions = {},
): Sequence {
  const type = options.type ?? (isSequenceType(column.type) ? column.type : "bigint");
  const increment = options.increment ?? "1";
  const ascends = !increment.startsWith("-");
  const min = options.min ?? (ascends ? "1" : LIMITS[type].min);
  const max = options.max ?? (ascends ? LIMITS[type].max : "-1");
  return {
    name: options.name === undefined ? defaultObjectName(table, [column.name], "seq") : cutName(options.name),
    type,
    start: options.start ?? (ascends ? min : max),
    increment,
    min,
    max,
    cache: options.cache ?? "1",
    ...(options.cycle && { cycle: true }),
  };
}

/** The fewest options from which `sequenceFor` gives this sequence. */
export function sequenceOptionsOf(
  table: string,
  column: { name: string; type: string },
  sequence: Sequence,
): SequenceOptions {
  let options: SequenceOptions = {};
  // Each default depends only on the options before it.
  for (const key of ["name", "type", "increment", "min", "max", "start", "cache", "cycle"] as const) {
    if (sequenceFor(table, column, options)[key] !== sequence[key]) options = { ...options, [key]: sequence[key] };
  }
  return options;
}
