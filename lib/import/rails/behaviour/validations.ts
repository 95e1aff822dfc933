import type { Design } from "../../../design/design";
import { sparse } from "../../../schema/sparse";
import type { Report } from "../report";
import type { Call } from "../ruby/calls";
import { isTruthy, type Options, stringValue, textOf, type Value } from "../ruby/value";
import { type Attributes, addValidation, sortOf } from "./attributes";
import { CHECKS, storedText } from "./checks";
import { enumsOf } from "./enums";

/** One of Rails' validators, such as `length`, with the options that reach it. */
interface Validator {
  kind: string;
  options: Options;
  call: Call;
}

const CONDITIONS = ["if", "unless", "on", "except_on"];
/** The keys of `validates` that are options for all its validators. */
const SHARED = new Set([...CONDITIONS, "allow_nil", "allow_blank", "strict"]);
const RAILS_ONLY = new Set(["absence", "associated", "comparison", "confirmation", "exclusion"]);

export function isValidationWord(name: string): boolean {
  return /^(validate|validates!?|validates_\w+)$/.test(name);
}

/** Puts the validations among these calls on their fields, and lists those that a design cannot hold. */
export function addValidations(calls: readonly Call[], attributes: Attributes, report: Report): void {
  const validators = calls.filter(({ name }) => isValidationWord(name)).flatMap(validatorsOf);
  // What the others mean for a null depends on whether presence is validated.
  const presenceFirst = validators.toSorted((a, b) => Number(b.kind === "presence") - Number(a.kind === "presence"));
  for (const { kind, options, call } of presenceFirst) {
    const translate = CHECKS.get(kind);
    if (!translate) report.omit(call.site, RAILS_ONLY.has(kind) ? `${kind} validation` : "custom validation");
    else if (call.isConditional || CONDITIONS.some((name) => options.has(name)))
      report.omit(call.site, "conditional validation");
    else {
      const isKnown = [...options].every(([name, value]) => name === "message" || value.kind !== "unknown");
      for (const name of call.args.flatMap((arg) => (arg.kind === "list" ? arg.items : [arg]))) {
        const field = isKnown ? attributes.validated(textOf(name) ?? "") : undefined;
        const validations = field && translate(options, attributes.subject(field));
        if (!field || !validations) report.omit(call.site, `${kind} validation`);
        else for (const validation of validations) addValidation(field, { ...validation, ...messageOf(options) });
      }
    }
  }
}

/** An `enum` allows only its stored values. Names that differ from those have no place but the message. */
export function addEnums(calls: readonly Call[], attributes: Attributes, design: Design, report: Report): void {
  for (const call of calls.filter(({ name }) => name === "enum")) {
    const enums = enumsOf(call);
    if (enums.size === 0) report.omit(call.site, "enum");
    for (const [attribute, stored] of enums) {
      const field = call.isConditional ? undefined : attributes.field(attribute);
      const entries = [...(stored ?? [])].filter(([, value]) => value.kind !== "nil");
      const values = entries.map(([, value]) => field && storedText(symbolAsString(value), sortOf(field)));
      if (!field || values.length === 0 || !values.every((value) => value !== undefined)) {
        report.omit(call.site, "enum");
        continue;
      }
      const isRenamed = entries.some(([name], place) => name !== values[place]);
      if (isRenamed) report.omit(call.site, "names of an enum's values");
      const validate = call.options.get("validate");
      if (validate?.kind === "boolean" && validate.value && !field.required) addValidation(field, { kind: "presence" });
      const labels = design.enums.find(({ id }) => field.type.kind === "enum" && id === field.type.enumId)?.labels;
      if (labels?.every(({ name }) => values.includes(name))) continue;
      const named = entries.map(([name], place) => `${values[place]} (${name})`);
      const message = isRenamed && `must be one of ${named.join(", ")}`;
      addValidation(field, { kind: "inclusion", values: [...new Set(values)], ...sparse({ message }) });
    }
  }
}

function validatorsOf(call: Call): Validator[] {
  const { name, options } = call;
  if (name !== "validates" && name !== "validates!")
    return [{ kind: name.replace(/^validates_|_of$/g, ""), options, call }];
  const shared = [...options].filter(([key]) => SHARED.has(key));
  const given = [...options].filter(([key]) => !SHARED.has(key));
  // With no validator in sight, they are in a hash that only Ruby knows.
  if (given.length === 0) return [{ kind: name, options, call }];
  return given
    .filter(([, value]) => isTruthy(value))
    .map(([kind, value]) => ({ kind, options: new Map([...shared, ...ownOptions(value)]), call }));
}

/** `length: 1..9` is short for `length: { in: 1..9 }`, and `format: /a/` for `format: { with: /a/ }`. */
function ownOptions(value: Value): Options {
  if (value.kind === "hash") return value.entries;
  if (value.kind === "boolean") return new Map();
  return new Map([[value.kind === "list" || value.kind === "range" ? "in" : "with", value]]);
}

/** A symbol is a key for translation, and `%{…}` is filled in by Rails. Both get the standard message. */
function messageOf(options: Options): { message?: string } {
  const message = options.get("message");
  return message?.kind === "string" && !message.text.includes("%{") ? { message: message.text } : {};
}

function symbolAsString(value: Value): Value {
  return value.kind === "symbol" ? stringValue(value.text) : value;
}
