import { RecordError } from "./errors";
import { loadedResult } from "./handle";
import type { BaseRecord } from "./record";
import { type Model, modelOf } from "./registry";
import type { JsonOptions, Row } from "./types";

export function jsonOf(record: BaseRecord, { only, also = [], except = [], include = {} }: JsonOptions): Row {
  const model = modelOf(record);
  const relatives = [model, ...(model.family?.kinds.values() ?? [])];
  // A misspelt exception would give away what it was meant to hide.
  for (const name of except) {
    if (!(name in record) && !relatives.some((kind) => kind.fields.has(name)))
      throw new RecordError(`${model.name} has no field "${name}" to leave out.`);
  }
  const fields = [...model.fields.keys()].filter((name) => only?.includes(name) ?? true);
  const getters = [...(only ?? []), ...also].filter((name) => isOwnValue(record, name));
  const json: Row = {};
  for (const name of [...fields, ...getters])
    if (!isHidden(model, name) && !except.includes(name)) json[name] = withoutBigints(Reflect.get(record, name));
  for (const [name, option] of Object.entries(include)) {
    const result = loadedResult(record, name);
    const options = option === true ? {} : option;
    json[name] = Array.isArray(result)
      ? result.map((other) => other.toJSON(options))
      : (result?.toJSON(options) ?? null);
  }
  return json;
}

/** Names may come from a request, so they must not reach `$state` or `changes`, which hold hidden values. */
function isOwnValue(record: BaseRecord, name: string): boolean {
  const isInner = name.startsWith("$") || ["changes", "savedChanges", "__proto__"].includes(name);
  return !isInner && name in record && typeof Reflect.get(record, name) !== "function";
}

/** A field is hidden too where it is delegated. */
function isHidden({ fields, delegates, associations }: Model, name: string): boolean {
  if (fields.has(name)) return fields.get(name)?.hidden === true;
  return delegates.some((each) => {
    const association = associations.get(each);
    const targets = association?.kind === "pointer" ? association.routes : association ? [association] : [];
    return targets.some(({ target }) => target.fields.get(name)?.hidden);
  });
}

/** `JSON.stringify` refuses a bigint. */
function withoutBigints(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutBigints);
  return typeof value === "bigint" ? String(value) : value;
}
