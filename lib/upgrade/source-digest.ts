import { createHash } from "node:crypto";
import type { Design } from "../design/design";
import { compilation } from "../schema/compile";
import { referenceRowsOf } from "../schema/data/reference-rows";

const digests = new WeakMap<Design, string>();

/** Equal for two sources of one schema, whatever their format. Former names count, since a design that renames something back has seen the release between. */
export function sourceDigest(design: Design): string {
  const known = digests.get(design);
  if (known !== undefined) return known;
  const bare = (part: object): string => JSON.stringify(part, (key, value) => (key === "origin" ? undefined : value));
  const compiled = compilation(design);
  const { tables, enums, definitions } = compiled.schema;
  const rows = referenceRowsOf(compiled).map(({ table, set }) => [table.name, set]);
  const steps = (design.dataSteps ?? []).flatMap((step) => (step.kind === "sql" ? [[step.name]] : []));
  const texts = [...tables, ...enums, ...definitions, ...rows, ...steps].map(bare);
  const all = JSON.stringify([texts.sort(), Object.values(design.formerNames).flat().sort()]);
  const digest = createHash("sha256").update(all).digest("base64url").slice(0, 22);
  digests.set(design, digest);
  return digest;
}
