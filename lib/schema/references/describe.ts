import type { Model } from "../../design/model";
import type { Member } from "../../design/parts";
import type { Compilation } from "../compile";
import { holderIdOf } from "./model-sql";

const LONGEST_SQL = 60;

/** A member as the subject of a sentence: "Pet.name", "The unique index of Pet on name", "The check age > 0 of Pet". */
export function describeMember(compiled: Compilation, model: Model, member: Member): string {
  const nameOf = (id: string): string =>
    compiled.columnOf(holderIdOf(compiled, model.id), id)?.name ??
    model.fields.find((field) => field.id === id)?.name ??
    "…";
  const rule = (noun: string, unnamed: string): string =>
    member.name ? `The ${noun} ${member.name} of ${model.name}` : `The ${noun} ${shortened(unnamed)} of ${model.name}`;
  if ("keys" in member) {
    const keys = member.keys.map((key) => ("columnId" in key ? nameOf(key.columnId) : key.expression));
    return rule(member.unique ? "unique index" : "index", `on ${keys.join(", ")}`);
  }
  if ("type" in member) return `${model.name}.${member.name}`;
  switch (member.kind) {
    case "check":
      return rule("check", `(${member.expression})`);
    case "exclusion":
      return rule("exclusion", member.definition);
    case "unique":
      return rule("unique constraint", `on ${member.columnIds.map(nameOf).join(", ")}`);
    default:
      return `${model.name}.${member.name}`;
  }
}

function shortened(sql: string): string {
  const line = sql.replace(/\s+/g, " ");
  return line.length > LONGEST_SQL ? `${line.slice(0, LONGEST_SQL)}…` : line;
}
