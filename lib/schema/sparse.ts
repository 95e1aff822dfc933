type Sparse<Shape> = { [Key in keyof Shape]?: Exclude<Shape[Key], false | null | undefined> };

/** Leaves out what is false, null, undefined, or an empty list or map, as designs and schemas do with optional properties. */
export function sparse<Shape extends object>(shape: Shape): Sparse<Shape> {
  const kept: Record<string, unknown> = {};
  for (const key in shape) {
    const value: unknown = shape[key];
    const isEmpty =
      value === false ||
      value === undefined ||
      value === null ||
      (typeof value === "object" && (Array.isArray(value) ? value : Object.keys(value)).length === 0);
    if (!isEmpty) kept[key] = value;
  }
  return kept as Sparse<Shape>;
}
