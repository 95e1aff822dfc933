import type { Design } from "../design";
import { ModelwrightError } from "../error";
import { type Id, newId } from "../id";
import { pascalCase } from "../inflection";
import { likelyMeantType, unknownTypeName } from "../known-types";
import type { Model } from "../model";
import { addAssociation, addReader } from "./associations";
import { addField } from "./fields";
import { parseField, readShorthand, type Shorthand } from "./shorthand";

/**
 * Adds what each typed line stands for: a field, or an association for `owner:User`, `user:references` and
 * `subject:polymorphic`. A line that cannot be meant as typed throws, with the way out.
 */
export function addTypedLines(design: Design, modelId: Id, lines: string[]): Design {
  return lines.reduce((result, line) => {
    const shorthand = readShorthand(
      line.replace(/:\s*references\{polymorphic\}/, ":polymorphic"),
      result.enums,
      result.dialect,
    );
    const { name, type, flags } = shorthand;
    const required = flags.required && { required: true };
    if (type === "polymorphic")
      return addAssociation(result, modelId, { kind: "polymorphic", id: newId(), name, targetIds: [], ...required });
    const target = targetOf(result, shorthand);
    if (target) return addLink(result, modelId, target, shorthand);
    const unknown = type === "" ? undefined : unknownTypeName(type, result);
    const meant = unknown && likelyMeantType(unknown, result.enums);
    if (meant) throw new ModelwrightError(`There is no type ${unknown}. Did you mean ${meant}?`);
    return addField(result, modelId, parseField(line, newId(), result.enums, result.dialect));
  }, design);
}

function targetOf(design: Design, { name, type }: Shorthand): Model | undefined {
  const named = (text: string): Model | undefined => design.models.find((model) => model.name === text);
  if (!["references", "belongs_to"].includes(type)) {
    // A model may be called Date or Text, and `born:date` must stay a date, so the letters' case has to match.
    const isModelName = /^\p{Lu}\p{Ll}[\p{L}\d]*$/u.test(type) && unknownTypeName(type, design) !== undefined;
    if (named(type) || !isModelName || design.enums.some((item) => item.name === type)) return named(type);
    throw new ModelwrightError(
      `There is no model or type ${type}. Add that model first, or write a type in lower case.`,
    );
  }
  const modelName = pascalCase(name.replace(/_id$/, ""));
  const target = named(modelName);
  if (!target)
    throw new ModelwrightError(`There is no model ${modelName}. Add it first, or name another, as in ${name}:User.`);
  return target;
}

function addLink(design: Design, modelId: Id, target: Model, { name, flags }: Shorthand): Design {
  const [id, owner] = [newId(), design.models.find((model) => model.id === modelId)];
  if (!owner) return design;
  const link = { kind: "belongsTo" as const, id, name: name.replace(/_id$/, ""), targetId: target.id };
  const linked = addAssociation(design, modelId, { ...link, ...(flags.required && { required: true }) });
  return addReader(linked, flags.unique ? "hasOne" : "hasMany", target, owner, id, newId());
}
