import { z } from "zod";
import { cutName, shortHash } from "../../design/naming";
import type { Bridge } from "../../schema/scaffolding";
import { nameKey, type QualifiedName } from "../../schema/schema";

const LEAD = "Modelwright keeps this view for old code, until the next upgrade: ";

const markSchema = z.object({
  table: z.object({ schema: z.string(), name: z.string() }),
  columns: z.array(z.tuple([z.string(), z.string()])),
});

/** The comment by which a bridge is known. It stands on the view, so that it needs no journal and survives a dump. */
export function markOf({ table, columns }: Bridge): string {
  return LEAD + JSON.stringify({ table, columns });
}

export function bridgeMarkedBy(view: QualifiedName, comment = ""): Bridge | undefined {
  if (!comment.startsWith(LEAD)) return undefined;
  try {
    return { view, ...markSchema.parse(JSON.parse(comment.slice(LEAD.length))) };
  } catch {
    return undefined;
  }
}

/** Whether the view has its table's own name, as it does where only columns were renamed. */
export function standsIn({ view, table }: Bridge): boolean {
  return nameKey(view) === nameKey(table);
}

/** The name under which the server has a table. It is another while a bridge stands in for the table. */
export function storedName(bridges: readonly Bridge[] = [], { schema, name }: QualifiedName): QualifiedName {
  if (!bridges.some((bridge) => standsIn(bridge) && nameKey(bridge.table) === nameKey({ schema, name })))
    return { schema, name };
  const whole = `${name}_modelwright_rows`;
  return {
    schema,
    name: cutName(whole) === whole ? whole : `${cutName(name, 37)}_${shortHash(name)}_modelwright_rows`,
  };
}
