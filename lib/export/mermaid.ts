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
  const lines = [
    ...design.models.flatMap((model) => entityLines(compiled, model)),
    ...mermaidLines(design, compiled).map(({ text }) => text),
  ];
  return `${["erDiagram", ...lines.map((each) => `  ${each}`)].join("\n")}\n`;
}

interface Line {
  model: Model;
  target: Model;
  /** Absent for inheritance. */
  link?: Association;
  text: string;
}

/** `title` gives the name of a model's box from its own. */
export function mermaidLines(design: Design, compiled: Compilation, title = (name: string) => name): Line[] {
  const { lineage } = compiled;
  const readAsOne = new Set(
    design.models.flatMap((model) =>
      model.associations.flatMap((link) => (link.kind === "hasOne" ? link.inverseId : [])),
    ),
  );
  const line = (targetId: string, marks: string, model: Model, link?: Association): Line[] => {
    const target = lineage.model(targetId);
    if (!target) return [];
    const [start, end, label] = [title(target.name), title(model.name), link?.name ?? "inherits"].map(mermaidText);
    return [{ model, target, link, text: `${start} ${marks} ${end} : ${label}` }];
  };
  const linesOf = (model: Model, link: Association): Line[] => {
    const holders = readAsOne.has(link.id) ? "o|" : "o{";
    if (link.kind === "manyToMany") return line(link.targetId, "}o--o{", model, link);
    if (link.kind === "polymorphic") return link.targetIds.flatMap((id) => line(id, `|o..${holders}`, model, link));
    if (link.kind !== "belongsTo") return [];
    const isRequired =
      link.required || compiled.referencesOf(model.id, link)[0]?.columns.every(({ notNull }) => notNull);
    return line(link.targetId, `${isRequired ? "||" : "|o"}--${holders}`, model, link);
  };
  return design.models.flatMap((model) => [
    ...line(lineage.parentOf(model)?.id ?? "", "||--o|", model),
    ...model.associations.flatMap((link) => linesOf(model, link)),
  ]);
}

function entityLines(compiled: Compilation, model: Model): string[] {
  const [table, parent] = [compiled.tableOf(model.id), compiled.lineage.parentOf(model)];
  const inherited = new Set(parent && columnsOfModel(compiled, parent).map(({ column }) => column));
  const keys = (table && primaryKeyOf(table)?.columns) ?? [];
  const attributes = columnsOfModel(compiled, model).flatMap(({ column, isLinked }) => {
    if (inherited.has(column)) return [];
    const marks = [keys.includes(column.name) && "PK", isLinked && "FK"].filter(Boolean).join(", ");
    const [type, name] = [
      mermaidWord(shortType(column.type, compiled.schema.dialect) || "any"),
      mermaidWord(column.name),
    ];
    return [`  ${[type, name, marks, name !== column.name && mermaidText(column.name)].filter(Boolean).join(" ")}`];
  });
  return attributes.length === 0 ? [mermaidText(model.name)] : [`${mermaidText(model.name)} {`, ...attributes, "}"];
}

/** Mermaid has no quotes for a type or an attribute. */
export function mermaidWord(value: string): string {
  const safe = value
    .replaceAll('"', "")
    .replace(/,/g, "-")
    .replace(/[^\p{L}\p{M}\d_()[\]-]/gu, "_");
  return /^\p{L}/u.test(safe) && !/^[PFU]K\b/i.test(safe) ? safe : `_${safe}`;
}

/** Mermaid reads markup, directives and Markdown even inside quotes, so all else goes as a character code. */
export function mermaidText(value: string): string {
  const coded = value.replace(
    /[^\p{L}\p{M}\p{N}_ .-]|(?<=direction) /giu,
    (character) => `#${character.codePointAt(0)};`,
  );
  return `"${coded || " "}"`;
}
