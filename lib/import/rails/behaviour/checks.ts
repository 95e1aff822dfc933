import type { Validation } from "../../../design/validation";
import { sparse } from "../../../schema/sparse";
import { isFalse, isTruthy, type Options, textsOf, type Value } from "../ruby/value";
import { translatePattern } from "./pattern";

/** What a column holds, as far as a validation cares. */
export type Sort = "text" | "label" | "whole" | "fraction" | "boolean" | "scalar" | "list" | "other";

/** The column that one of Rails' validators looks at. */
export interface Subject {
  sort: Sort;
  /** No null gets past it: the column is NOT NULL, or its presence is validated. */
  isFilled: boolean;
  /** Nor does a blank text. */
  isPresent: boolean;
  /** The ids of the columns that a name in `scope:` stands for. */
  columnIdsOf(name: string): string[] | undefined;
}

/** The design's validations that accept the same values as one of Rails' validators. Nothing where there are none such. */
type Translate = (options: Options, subject: Subject) => Validation[] | undefined;

const PRESENCE: Validation = { kind: "presence" };

export const CHECKS: ReadonlyMap<string, Translate> = new Map([
  ["presence", presence],
  ["uniqueness", uniqueness],
  ["length", length],
  ["size", length],
  ["numericality", numericality],
  ["format", format],
  ["inclusion", inclusion],
  ["acceptance", acceptance],
]);

function presence(options: Options, { sort }: Subject): Validation[] | undefined {
  // To Ruby, false and an empty hash are blank too.
  return allowsNull(options) || sort === "boolean" || sort === "other" ? undefined : [PRESENCE];
}

function uniqueness(options: Options, subject: Subject): Validation[] | undefined {
  // Rails takes a second null for a duplicate, and the design does not. That is nearer than no validation at all.
  if (exemptsBlankText(options, subject) || options.has("conditions")) return undefined;
  const names = options.has("scope") ? textsOf(options.get("scope")) : [];
  const scopeIds = names?.flatMap((name) => subject.columnIdsOf(name) ?? [undefined]);
  if (!scopeIds?.every((id) => id !== undefined)) return undefined;
  const ignoreCase = subject.sort === "text" && isFalse(options.get("case_sensitive"));
  return [{ kind: "uniqueness", ...sparse({ scopeIds, ignoreCase }) }];
}

function length(options: Options, subject: Subject): Validation[] | undefined {
  if ((subject.sort !== "text" && subject.sort !== "list") || options.has("tokenizer")) return undefined;
  const bounds = boundsOf(options, { minimum: "min", maximum: "max", is: "both" }, true);
  if (!bounds || Object.values(bounds).some((bound) => !Number.isSafeInteger(bound))) return undefined;
  const refusesEmpty = (bounds.min ?? 0) > 0;
  if (refusesEmpty && (!passesNull(options, subject) || exemptsBlankText(options, subject))) return undefined;
  return [{ kind: "length", ...bounds }];
}

function numericality(options: Options, subject: Subject): Validation[] | undefined {
  const isWhole = subject.sort === "whole";
  if (!isWhole && (subject.sort !== "fraction" || isTruthy(options.get("only_integer")))) return undefined;
  if (["odd", "even", "other_than"].some((name) => options.has(name))) return undefined;
  const bounds = boundsOf(options, NUMBER_BOUNDS, isWhole);
  if (!bounds) return undefined;
  const range: Validation[] = Object.keys(bounds).length > 0 ? [{ kind: "range", ...bounds }] : [];
  return passesNull(options, subject) ? range : [PRESENCE, ...range];
}

function format(options: Options, subject: Subject): Validation[] | undefined {
  const given = options.get("with") ?? options.get("without");
  const source = given?.kind === "pattern" && subject.sort === "text" ? translatePattern(given) : undefined;
  if (given?.kind !== "pattern" || source === undefined) return undefined;
  const ignoreCase = given.flags.includes("i");
  const wanted = options.has("with") ? source : `^(?![^]*(?:${source}))`;
  // Rails matches a null as an empty text.
  if (!passesNull(options, subject) && !new RegExp(wanted, "u").test("")) return undefined;
  const pattern = exemptsBlankText(options, subject) ? `^\\s*$|${wanted}` : wanted;
  return [{ kind: "format", pattern, ...sparse({ ignoreCase }) }];
}

function inclusion(options: Options, subject: Subject): Validation[] | undefined {
  const given = options.get("in") ?? options.get("within");
  if (given?.kind === "range") return numericality(options, subject);
  if (given?.kind !== "list" || exemptsBlankText(options, subject)) return undefined;
  const items = given.items.filter(({ kind }) => kind !== "nil");
  const values = items.map((item) => storedText(item, subject.sort));
  if (values.length === 0 || !values.every((value) => value !== undefined)) return undefined;
  const listed: Validation[] = subject.sort === "boolean" && values.length > 1 ? [] : [{ kind: "inclusion", values }];
  if (items.length < given.items.length || passesNull(options, subject)) return listed;
  return values.some((value) => value.trim() === "") ? undefined : [PRESENCE, ...listed];
}

function acceptance(options: Options, { sort, isFilled }: Subject): Validation[] | undefined {
  const accepted = options.get("accept");
  if (sort !== "boolean" || (accepted && !(accepted.kind === "boolean" && accepted.value))) return undefined;
  // Unlike the other validators, this one lets a null pass unless it is told not to.
  const refusesNull = isFilled || isFalse(options.get("allow_nil"));
  return [refusesNull ? { kind: "acceptance" } : { kind: "inclusion", values: ["true"] }];
}

/** A Ruby value as text, if a column of this sort can be equal to it. A symbol never equals a string. */
export function storedText(value: Value, sort: Sort): string | undefined {
  if (value.kind === "string") return sort === "text" || sort === "label" ? value.text : undefined;
  if (value.kind === "number") return sort === "whole" && /^-?\d+$/.test(value.text) ? value.text : undefined;
  return value.kind === "boolean" && sort === "boolean" ? String(value.value) : undefined;
}

function allowsNull(options: Options): boolean {
  return isTruthy(options.get("allow_nil")) || isTruthy(options.get("allow_blank"));
}

/** The design's validations let a null pass. That makes no difference where Rails does too, or where none gets this far. */
function passesNull(options: Options, { isFilled }: Subject): boolean {
  return isFilled || allowsNull(options);
}

function exemptsBlankText(options: Options, { sort, isPresent }: Subject): boolean {
  return isTruthy(options.get("allow_blank")) && (sort === "text" || sort === "list") && !isPresent;
}

type Side = "min" | "max" | "both" | "above" | "below";

const NUMBER_BOUNDS: Record<string, Side> = {
  greater_than: "above",
  greater_than_or_equal_to: "min",
  equal_to: "both",
  less_than: "below",
  less_than_or_equal_to: "max",
};

/** A design's bounds are allowed values, so one that is excluded can be said only of whole numbers. */
function boundsOf(
  options: Options,
  sides: Record<string, Side>,
  isWhole: boolean,
): { min?: number; max?: number } | undefined {
  const range = options.get("in") ?? options.get("within");
  if (range && range.kind !== "range") return undefined;
  const given: [Side, Value | undefined][] = [
    ...Object.entries(sides).map(([name, side]): [Side, Value | undefined] => [side, options.get(name)]),
    ["min", range?.from],
    [range?.excludesEnd ? "below" : "max", range?.to],
  ];
  let [min, max] = [-Infinity, Infinity];
  for (const [side, value] of given) {
    if (value === undefined || value.kind === "nil") continue;
    const bound = value.kind === "number" ? Number(value.text) : Number.NaN;
    if (!Number.isFinite(bound) || (!isWhole && (side === "above" || side === "below"))) return undefined;
    if (side === "above") min = Math.max(min, Math.floor(bound) + 1);
    if (side === "below") max = Math.min(max, Math.ceil(bound) - 1);
    if (side === "min" || side === "both") min = Math.max(min, bound);
    if (side === "max" || side === "both") max = Math.min(max, bound);
  }
  return sparse({ min: Number.isFinite(min) && min, max: Number.isFinite(max) && max });
}
