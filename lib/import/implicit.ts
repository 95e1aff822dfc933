import type { Adoption } from "../design/adoption";
import type { Design } from "../design/design";
import { derivedId } from "../design/id";
import type { Model } from "../design/model";
import { compile } from "../schema/compile";

/** What a kind of source has no words for, or what its own migrations do not keep. */
export type ImplicitDetail =
  "labelOrder" | "listNulls" | "spelling" | "counter" | "keyName" | "uniqueForm" | "deferral" | "padding" | "bigint";

/** The entries for a design's `adopt` that leave these things as the database has them. */
export function adoptionsOf({ models, enums }: Design, ...details: ImplicitDetail[]): Record<string, Adoption> {
  const adoptions: Record<string, Adoption> = {};
  const leave = (what: ImplicitDetail, parts: { id: string }[], adoption: Adoption): void => {
    if (details.includes(what)) for (const { id } of parts) adoptions[id] = { ...adoptions[id], ...adoption };
  };
  const fields = models.flatMap((model) => model.fields);
  const keys = models.flatMap(({ id, key }) =>
    !key || (key.kind === "generated" && key.type !== "uuid") ? { id: derivedId(id, "key") } : [],
  );
  leave("labelOrder", enums, { labelOrder: true });
  leave(
    "listNulls",
    fields.filter(({ type }) => type.array),
    { nulls: true },
  );
  leave(
    "spelling",
    fields.filter((field) => field.default?.kind === "expression"),
    { spelling: true },
  );
  leave("counter", [...keys, ...fields.filter(({ generation }) => generation)], { counter: true });
  leave(
    "keyName",
    models.filter(hasUnnamedKey).map(({ id }) => ({ id: derivedId(id, "primary") })),
    { keyName: true },
  );
  leave("uniqueForm", models.flatMap(uniqueRulesOf), { uniqueForm: true });
  const links = models.flatMap(({ associations }) => associations.filter(({ kind }) => kind === "belongsTo"));
  leave(
    "deferral",
    links.map(({ id }) => ({ id: derivedId(id, "foreign") })),
    { deferral: true },
  );
  leave(
    "padding",
    fields.filter(({ type }) => type.kind === "sql" && type.name === "varchar" && type.limit !== undefined),
    { padding: true },
  );
  leave(
    "bigint",
    fields.filter(({ type }) => type.kind === "sql" && type.name === "bigint"),
    { size: true },
  );
  return adoptions;
}

/** Lets each constraint whose name a tool made up keep the one that it has in the database. It changes the design in place. */
export function adoptRuleNames(design: Design, isMadeUp: (name: string) => boolean): void {
  for (const { name, origin } of compile(design).tables.flatMap(({ constraints }) => constraints)) {
    if (!origin || !isMadeUp(name)) continue;
    design.adopt ??= {};
    design.adopt[origin.id] = { ...design.adopt[origin.id], ruleName: true };
  }
}

function hasUnnamedKey({ key }: Model): boolean {
  return key?.kind === "columns" ? key.name === undefined : key?.kind !== "none";
}

function uniqueRulesOf({ fields, indexes, constraints }: Model): { id: string }[] {
  return [
    ...fields.flatMap(({ id, unique }) => (unique ? { id: derivedId(id, "index") } : [])),
    ...indexes.filter(({ unique }) => unique),
    ...constraints.filter(({ kind }) => kind === "unique"),
  ];
}
