import type { Association } from "../design/association";
import type { Design } from "../design/design";
import { shortType } from "../design/field-type";
import type { Model } from "../design/model";
import { type Compilation, compilation } from "../schema/compile";
import { primaryKeyOf } from "../schema/schema";
import { columnsOfModel } from "./drizzle/model-columns";

/** The models as a Mermaid entity-relationship diagram. A subclass lists only what it adds; polymorphic lines are dashed. */
export function exportMermaid(design: Design): string {
  const compiled = compilation(design);
  const { lineage } = compiled;
  const readAsOne = new Set(
    design.models.flatMap((model) =>
      model.associations.flatMap((link) => (link.kind === "hasOne" ? link.inverseId : [])),
    ),
  );
  const line = (targetId: string, marks: string, model: Model, label: string): string[] => {
    const target = lineage.model(targetId);
    return target ? [`${quoted(target.name)} ${marks} ${quoted(model.name)} : ${quoted(label)}`] : [];
  };
  const linesOf = (model: Model, link: Association): string[] => {
    const holders = readAsOne.has(link.id) ? "o|" : "o{";
    if (link.kind === "manyToMany") return line(link.targetId, "}o--o{", model, link.name);
    if (link.kind === "polymorphic")
      return link.targetIds.flatMap((id) => line(id, `|o..${holders}`, model, link.name));
    if (link.kind !== "belongsTo") return [];
    const isRequired =
      link.required || compiled.referencesOf(model.id, link)[0]?.columns.every(({ notNull }) => notNull);
    return line(link.targetId, `${isRequired ? "||" : "|o"}--${holders}`, model, link.name);
  };
  const lines = [
    ...design.models.flatMap((model) => entityLines(compiled, model)),
    ...design.models.flatMap((model) => [
      ...line(lineage.parentOf(model)?.id ?? "", "||--o|", model, "inherits"),
      ...model.associations.flatMap((link) => linesOf(model, link)),
    ]),
  ];
  return `${["erDiagram", ...lines.map((each) => `  ${each}`)].join("\n")}\n`;
}

function entityLines(compiled: Compilation, model: Model): string[] {
  const [table, parent] = [compiled.tableOf(model.id), compiled.lineage.parentOf(model)];
  const inherited = new Set(parent && columnsOfModel(compiled, parent).map(({ column }) => column));
  const keys = (table && primaryKeyOf(table)?.columns) ?? [];
  const attributes = columnsOfModel(compiled, model).flatMap(({ column, isLinked }) => {
    if (inherited.has(column)) return [];
    const marks = [keys.includes(column.name) && "PK", isLinked && "FK"].filter(Boolean).join(", ");
    const [type, name] = [word(shortType(column.type)), word(column.name)];
    return [`  ${[type, name, marks, name !== column.name && quoted(column.name)].filter(Boolean).join(" ")}`];
  });
  return attributes.length === 0 ? [quoted(model.name)] : [`${quoted(model.name)} {`, ...attributes, "}"];
}

/** Mermaid has no quotes for a type or an attribute. */
function word(value: string): string {
  const safe = value
    .replaceAll('"', "")
    .replace(/,/g, "-")
    .replace(/[^\p{L}\p{M}\d_()[\]-]/gu, "_");
  return /^\p{L}/u.test(safe) && !/^[PFU]K\b/i.test(safe) ? safe : `_${safe}`;
}

/** Mermaid reads markup, directives and Markdown even inside quotes, so all else goes as a character code. */
function quoted(value: string): string {
  const coded = value.replace(
    /[^\p{L}\p{M}\p{N}_ .-]|(?<=direction) /giu,
    (character) => `#${character.codePointAt(0)};`,
  );
  return `"${coded || " "}"`;
}
