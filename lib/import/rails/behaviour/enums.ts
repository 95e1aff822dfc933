import type { Call } from "../ruby/calls";
import { type Options, textOf, type Value } from "../ruby/value";

/** What an `enum` call declares: by attribute, each name with the value that is stored for it. Nothing for those that only Ruby knows. */
export function enumsOf({ args, options }: Call): Map<string, Options | undefined> {
  const [attribute, given] = args;
  // Before Rails 7, each key is an attribute, and options start with an underscore.
  if (attribute === undefined) {
    const declared = [...options].filter(([name]) => !name.startsWith("_"));
    return new Map(declared.map(([name, values]) => [name, storedValues(values)]));
  }
  const name = textOf(attribute);
  return new Map(name === undefined ? [] : [[name, storedValues(given ?? { kind: "hash", entries: options })]]);
}

/** A list stores each name as its place. */
function storedValues(values: Value): Options | undefined {
  if (values.kind === "hash") return values.entries;
  const names = values.kind === "list" ? values.items.map(textOf) : [undefined];
  if (!names.every((name) => name !== undefined)) return undefined;
  return new Map(names.map((name, place) => [name, { kind: "number", text: String(place) }]));
}
