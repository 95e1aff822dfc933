import { type Design, emptyDesign } from "../design/design";
import { parseType } from "../design/field-type";
import type { Model } from "../design/model";

const TYPES = ["text", "integer", "boolean", "timestamptz", "numeric(9,2)", "varchar(80)"];

/**
 * Models of twelve fields, with three belongs-to for every two, and no positions. Always the same for one count.
 * As in real schemas, most links stay within a neighbourhood of models, and one in ten goes anywhere.
 */
export function largeDesign(count: number): Design {
  let seed = 1;
  const random = (below: number): number => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  const models = Array.from(
    { length: count },
    (_, place): Model => ({
      id: `m${place}`,
      name: `Model${place}`,
      fields: Array.from({ length: 12 }, (_unused, number) => ({
        id: `m${place}-f${number}`,
        name: `field_${number}`,
        type: parseType(TYPES[number % TYPES.length] ?? "text"),
      })),
      associations: [],
      indexes: [],
      constraints: [],
    }),
  );
  for (let link = 0; link < count * 1.5; link += 1) {
    const from = 1 + (link % (count - 1));
    const to = random(10) === 0 ? random(from) : Math.max(0, from - 1 - random(20));
    models[from]?.associations.push({ kind: "belongsTo", id: `a${link}`, name: `link_${link}`, targetId: `m${to}` });
  }
  return { ...emptyDesign(`${count} models`), models };
}
