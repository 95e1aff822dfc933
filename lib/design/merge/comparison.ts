import { nameStep } from "../data";
import type { Design } from "../design";
import type { FieldType } from "../field";
import { typeLabel } from "../field-type";
import { underscore } from "../inflection";
import type { Model } from "../model";
import { membersOf } from "../parts";
import type { Place } from "../place";
import { isSame } from "../same";

/** What a difference is about, in the form that the canvas marks. */
type Subject = Place & { effect: "add" | "change" | "remove"; column?: string };

export interface Difference {
  /** "Person.mobile (was phone)". */
  words: string;
  /** What else about it changed: "type: text → integer; now required". */
  details?: string;
  subject: Subject;
}

type Named = { id: string; name?: string } & Record<string, unknown>;

const LONGEST_VALUE = 60;

/** What was added, changed and removed on the way from one design to another. Positions do not count. */
export function compareDesigns(before: Design, after: Design): Difference[] {
  const compare = (
    was: Named[],
    is: Named[],
    prefix: string,
    placeOf: (id: string, name?: string) => Omit<Subject, "effect">,
  ): Difference[] => {
    const earlier = new Map(was.map((item) => [item.id, item]));
    const kept = new Set(is.map(({ id }) => id));
    const told = (effect: Subject["effect"], { id, name }: Named, more = ""): Difference => ({
      words: `${prefix}${name}${more}`,
      subject: { effect, ...placeOf(id, name) },
    });
    const present = is.flatMap((item) => {
      const old = earlier.get(item.id);
      if (!old) return told("add", item);
      if (isSame(old, item)) return [];
      const details = changedProperties(old, item, before, after);
      return {
        ...told("change", item, old.name === item.name ? "" : ` (was ${old.name})`),
        ...(details && { details }),
      };
    });
    return [...present, ...was.filter(({ id }) => !kept.has(id)).map((item) => told("remove", item))];
  };

  const [earlier, later] = [before, after].map(({ models }) => new Map(models.map((model) => [model.id, model])));
  const edited = (models: Model[], others?: Map<string, Model>): Named[] =>
    models.flatMap((model) => (others?.get(model.id) === model ? [] : ownProperties(model, others?.get(model.id))));
  const members = after.models.flatMap((model) => {
    const old = earlier?.get(model.id);
    if (!old || old === model) return [];
    return compare(namedMembers(old), namedMembers(model), `${model.name}.`, (memberId, name) => ({
      modelId: model.id,
      memberId,
      column: name,
    }));
  });
  const settingsOf = ({ name, ignore, access }: Design): Named[] => [{ id: "", name, ignore, access: { ...access } }];
  return [
    ...compare(settingsOf(before), settingsOf(after), "the design ", () => ({})),
    ...compare(edited(before.models, later), edited(after.models, earlier), "", (modelId) => ({ modelId })),
    ...members,
    ...compare(before.enums, after.enums, "enum ", (enumId) => ({ enumId })),
    ...compare(before.definitions, after.definitions, "", (definitionId) => ({ definitionId })),
    ...compare(stepsOf(before), stepsOf(after), "", () => ({})),
  ];
}

function stepsOf({ dataSteps = [] }: Design): Named[] {
  return dataSteps.map((step) => ({ id: step.id, name: nameStep(step), sql: step.sql }));
}

function namedMembers(model: Model): Named[] {
  return membersOf(model).map((member) =>
    member.name === undefined ? { ...member, name: "kind" in member ? member.kind : "index" } : member,
  );
}

/** The model without its members, but with the order of the fields that its other version has too. */
function ownProperties(model: Model, other: Model | undefined): Named {
  const { fields, associations: _associations, indexes: _indexes, constraints: _constraints, ...own } = model;
  const shared = new Set(other?.fields.map(({ id }) => id));
  return { ...own, orderOfFields: fields.map(({ id }) => id).filter((id) => shared.has(id)) };
}

function changedProperties(
  was: Record<string, unknown>,
  is: Record<string, unknown>,
  before: Design,
  after: Design,
): string {
  const keys = Object.keys({ ...was, ...is }).filter((key) => key !== "name" && !isSame(was[key], is[key]));
  const told = keys.map((key) => {
    const words = underscore(key.replace(/Id(s?)$/, "$1")).replaceAll("_", " ");
    if (is[key] === true) return `now ${words}`;
    if (was[key] === true) return `no longer ${words}`;
    const [from, to] = [inWords(key, was[key], before), inWords(key, is[key], after)];
    return from === undefined || to === undefined || from === to ? words : `${words}: ${from} → ${to}`;
  });
  return told.join("; ");
}

/** Undefined for a value that is too long or too deep to tell in a line. */
function inWords(key: string, value: unknown, design: Design): string | undefined {
  const text = plainValue(key, value, design);
  return typeof text === "string" && text.length <= LONGEST_VALUE ? text : undefined;
}

function plainValue(key: string, value: unknown, design: Design): unknown {
  if (value === undefined) return "not set";
  if (value === false) return "off";
  if (key === "type") return typeLabel(value as FieldType, design.enums);
  if (key === "default") return Object(value).value ?? Object(value).expression;
  if (key === "labels") return (value as Named[]).map(({ name }) => name).join(", ");
  return key.endsWith("Id") ? design.models.find(({ id }) => id === value)?.name : value;
}
