import { array, arrow, type Entry, type Expression, object, text } from "../typescript/expression";
import { propertyKey } from "../typescript/identifier";

/**
 * A part of a `ModelDefinition`, as plain data. The export writes it as code, and model files hand it to the runtime.
 * An entry that is undefined is left out.
 */
export type Data = string | number | boolean | null | Named | Data[] | DataObject;
export type DataObject = { [key: string]: Data | undefined };

/** What is no plain value: classes and tables by their names in the code, and a regular expression. */
export type Named =
  { $class: string } | { $classes: string[] } | { $table: string } | { $pattern: string; $flags: string };

/** `true`, or nothing. */
export function flag(condition: unknown): true | undefined {
  return condition ? true : undefined;
}

export function dataExpression(data: Data): Expression {
  if (typeof data === "string") return text(data);
  if (typeof data !== "object" || data === null) return String(data);
  if (Array.isArray(data)) return array(data.map(dataExpression));
  if ("$class" in data) return arrow("()", String(data.$class));
  if ("$classes" in data) return arrow("()", array(data.$classes as string[]));
  if ("$table" in data) return `schemaTables.${data.$table}`;
  // As text, a `RegExp` escapes its slashes and line breaks, so it cannot end its literal early.
  if ("$pattern" in data) return String(new RegExp(String(data.$pattern), String(data.$flags)));
  return object(Object.fromEntries(dataEntries(data).map(({ key, value }) => [key, value])));
}

export function dataEntries(data: DataObject): Entry[] {
  return Object.entries(data).flatMap(([key, value]) =>
    value === undefined ? [] : { key: propertyKey(key), value: dataExpression(value) },
  );
}
