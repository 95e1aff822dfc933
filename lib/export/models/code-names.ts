import type { Definition } from "../../design/definition";
import type { Design } from "../../design/design";
import { underscore } from "../../design/inflection";
import { Lineage } from "../../design/lineage";
import { RESERVED_PROPERTIES } from "../drizzle/names";
import { camelName, KEYWORDS, pascalName, Scope } from "../typescript/identifier";
import { STEP_ENDING } from "./data";
import type { CodeNames } from "./references";

/** What model files import, or use as globals. */
const TOP_LEVEL =
  `Model ToMany Array Date Error JSON Number Object Promise Record String Symbol Uint8Array URL belongsTo
  enumeration field hasMany hasOne manyToMany models polymorphic register`.split(/\s+/);

/** A name for each part. Those in `kept`, which the files have already, stay. */
export function codeNamesOf(design: Design, kept: CodeNames = new Map()): CodeNames {
  const names: CodeNames = new Map(kept);
  const lineage = new Lineage(design.models);
  const keptOf = (parts: { id: string }[]): string[] => parts.flatMap(({ id }) => names.get(id) ?? []);
  const claim = (scope: Scope, id: string, name: string, ending: string): void => {
    if (!names.has(id)) names.set(id, scope.claim([name, name + ending]));
  };
  const top = new Scope([...KEYWORDS, ...TOP_LEVEL, ...keptOf([...design.models, ...design.enums])]);
  for (const { id, name } of design.models) claim(top, id, pascalName(name), "Model");
  for (const { id, name } of design.enums) claim(top, id, camelName(name), "Enum");
  for (const root of design.models.filter((model) => !lineage.parentOf(model))) {
    for (const model of [root, ...lineage.descendantsOf(root)]) {
      const line = [model, ...lineage.ancestorsOf(model), ...lineage.descendantsOf(model)];
      const base = lineage.baseOf(model);
      const key = base && [base, ...lineage.ancestorsOf(base)].find((each) => each.key)?.key;
      const scope = new Scope([
        ...RESERVED_PROPERTIES,
        ...keptOf(line.flatMap(({ fields, associations }) => [...fields, ...associations])),
        ...(base && (key?.kind ?? "generated") === "generated" ? ["id"] : []),
        ...(line.some(({ timestamps }) => timestamps) ? ["createdAt", "updatedAt"] : []),
      ]);
      for (const { id, name } of model.fields) claim(scope, id, camelName(name), "Value");
      for (const { id, name, kind } of model.associations)
        claim(scope, id, camelName(name), /many/i.test(kind) ? "Records" : "Record");
    }
  }
  const files = new Scope(keptOf(design.definitions).map((path) => path.replace(/\.sql$/, "")));
  for (const definition of design.definitions)
    if (!names.has(definition.id)) names.set(definition.id, `${files.claim([stemOf(definition)])}.sql`);
  const steps = design.dataSteps?.filter((step) => step.kind === "sql") ?? [];
  const stepFiles = new Scope(keptOf(steps).map((path) => path.replace(STEP_ENDING, "")));
  for (const { id, name } of steps)
    if (!names.has(id)) names.set(id, stepFiles.claim([fileStem(name, "step")]) + STEP_ENDING);
  return names;
}

/** A name that every file system takes, and that differs from the others by more than case. */
export function fileStem(name: string, fallback: string): string {
  return (
    underscore(name)
      .match(/[a-z\d]+/g)
      ?.join("-")
      .slice(0, 80)
      .replace(/-$/, "") ?? fallback
  );
}

function stemOf({ kind, name, on }: Definition): string {
  return `${fileStem(`${kind === "index" ? "" : (on ?? "")} ${name}`, "unnamed")}.${fileStem(kind, "")}`;
}
