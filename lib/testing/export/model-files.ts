import type { Design } from "../../design/design";
import { partsOf } from "../../design/parts";
import type { SourceFile } from "../../import/imported";
import { changesFor } from "../../import/models/edit";

/** The files after an edit in place. */
export function editedFiles(files: SourceFile[], held: Design, design: Design): SourceFile[] {
  const texts = new Map([
    ...files.map(({ path, text }) => [path, text] as const),
    ...changesFor(files, held, design).files,
  ]);
  return [...texts].flatMap(([path, text]) => (text === undefined ? [] : { path, text }));
}

/**
 * The design with each id replaced by where its part stands, and without what means nothing: the order of models and
 * enums, empty options, notes on parts that are gone, and the former names of derived indexes, which go by their columns.
 */
export function withoutIds(design: Design): unknown {
  const byName = <Part extends { name: string }>(parts: Part[]) =>
    parts.toSorted((one, other) => one.name.localeCompare(other.name));
  const models = byName(design.models).map(({ options, ...model }) => ({
    ...model,
    rows: model.rows?.map(({ values }) => ({ values })),
    ...(JSON.stringify(options ?? {}) !== "{}" && { options }),
  }));
  const formerNames = Object.fromEntries(
    Object.entries(design.formerNames).filter(([id]) => id.split(".")[1] !== "index"),
  );
  const plain = { ...design, models, enums: byName(design.enums), formerNames, adopt: design.adopt ?? {} };
  const places = new Map(partsOf(plain).map(({ id }, place) => [id, `@${place}`]));
  const placed = (id: string) =>
    id
      .split(".")
      .map((part) => places.get(part) ?? part)
      .join(".");
  const walk = (value: unknown, key: string): unknown => {
    if (Array.isArray(value)) return value.map((item) => walk(item, key));
    if (typeof value === "string") return /^id$|Ids?$|^include$|^typeFrom$/.test(key) ? placed(value) : value;
    if (typeof value !== "object" || value === null) return value;
    const isMap = /^(formerNames|answers|adopt|positions|values)$/.test(key);
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [isMap ? placed(name) : name, walk(item, isMap ? "" : name)]),
    );
  };
  return walk(JSON.parse(JSON.stringify(plain)), "");
}
