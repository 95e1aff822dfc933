import { keyOf } from "../steps/keys";
import type { Rename } from "../steps/step";
import type { Footprint } from "./footprint";
import { renamedNames } from "./held-names";

export function renameFootprint(rename: Rename): Partial<Footprint> {
  const { object, owner, from, to } = rename;
  const names = renamedNames(rename, to);
  // A name aside is free from the start.
  const moves = { frees: renamedNames(rename, from), takes: rename.purpose ? [] : names };
  if (object === "table" || object === "enum") {
    const makes = [keyOf[object](to), keyOf.renamed(keyOf[object](to)), keyOf.mention(to.name)];
    return { ...moves, reads: [keyOf.schema(to.schema)], makes, releases: [keyOf.schema(from.schema)] };
  }
  const reads = owner ? [object === "label" ? keyOf.renamed(keyOf.enum(owner)) : keyOf.table(owner)] : [];
  const makes = names.map(keyOf.renamed);
  if (object === "column") makes.push(...names);
  if (object === "label" && owner) makes.push(keyOf.enum(owner), keyOf.mention(owner.name));
  if (object === "sequence") makes.push(keyOf.mention(to.name));
  return { ...moves, reads, makes };
}
