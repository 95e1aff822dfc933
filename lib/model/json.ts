import { RecordError } from "./errors";
import { loadedResult } from "./handle";
import type { BaseRecord } from "./record";
import { modelOf } from "./registry";
import type { JsonOptions, Row } from "./types";

export function jsonOf(record: BaseRecord, { only, except = [], include = {} }: JsonOptions): Row {
  const model = modelOf(record);
  const relatives = [model, ...(model.family?.kinds.values() ?? [])];
  // A misspelt exception would give away what it was meant to hide.
  for (const name of except) {
    if (!(name in record) && !relatives.some((kind) => kind.fields.has(name)))
      throw new RecordError(`${model.name} has no field "${name}" to leave out.`);
  }
  const json: Row = {};
  for (const [name, field] of model.fields)
    if (!field.hidden && (only?.includes(name) ?? true) && !except.includes(name))
      json[name] = Reflect.get(record, name);
  for (const [name, option] of Object.entries(include)) {
    const result = loadedResult(record, name);
    const options = option === true ? {} : option;
    json[name] = Array.isArray(result)
      ? result.map((other) => other.toJSON(options))
      : (result?.toJSON(options) ?? null);
  }
  return json;
}
