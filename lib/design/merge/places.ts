import type { Design } from "../design";
import { partsOf } from "../parts";
import type { Path } from "./values";

/** The value at each step of the path. Past the end of what the design has, they are undefined. */
export function valuesAlong(design: Design, path: Path): unknown[] {
  let value: unknown = design;
  return path.map((key) => {
    value = Array.isArray(value) ? value.find((item) => item?.id === key) : Object(value)[key];
    return value;
  });
}

export function isPosition(path: Path): boolean {
  return path[0] === "layout" && path.at(-2) === "positions";
}

/** "Person.email", from `["models", id, "fields", id, "required"]`. A position goes by the name of its box. */
export function describePlace(design: Design, path: Path): string {
  const [first, last] = [path[0], path.at(-1)];
  if (isPosition(path)) return partsOf(design).find(({ id }) => id === last)?.name ?? "a note";
  if (first === "layout" && path.includes("notes")) return "a note";
  const values = valuesAlong(design, path);
  const names = values.flatMap((value, step) => {
    const { id, name } = Object(value);
    return typeof name === "string" && id === path[step] ? name : [];
  });
  if (names.length === 0) return `the design's ${first}`;
  const isOrder = last === "fields" || last === "labels";
  return isOrder ? `the order of the ${last} of ${names.join(".")}` : names.join(".");
}
