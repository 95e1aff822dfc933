import type { Design } from "../design/design";
import { isSame } from "../design/merge";
import type { Model } from "../design/model";
import type { Subject } from "../upgrade/plan";

export interface Difference {
  /** "Person.mobile (was phone)". */
  words: string;
  subject: Subject;
}

type Named = { id: string; name?: string };

/** What was added, changed and removed on the way from one design to another. Positions do not count. */
export function compareDesigns(before: Design, after: Design): Difference[] {
  const earlier = new Map(before.models.map((model) => [model.id, model]));
  const members = after.models.flatMap((model) => {
    const old = earlier.get(model.id);
    if (!old || old === model) return [];
    return compare(membersOf(old), membersOf(model), `${model.name}.`, (memberId) => ({ modelId: model.id, memberId }));
  });
  return [
    ...compare(before.models.map(withoutMembers), after.models.map(withoutMembers), "", (modelId) => ({ modelId })),
    ...members,
    ...compare(before.enums, after.enums, "enum ", (enumId) => ({ enumId })),
    ...compare(before.definitions, after.definitions, "", (definitionId) => ({ definitionId })),
  ];
}

function compare(
  before: Named[],
  after: Named[],
  prefix: string,
  placeOf: (id: string) => Omit<Subject, "effect">,
): Difference[] {
  const earlier = new Map(before.map((item) => [item.id, item]));
  const kept = new Set(after.map(({ id }) => id));
  const told = (effect: Subject["effect"], { id, name }: Named, more = ""): Difference => ({
    words: `${prefix}${name}${more}`,
    subject: { effect, ...placeOf(id) },
  });
  const present = after.flatMap((item) => {
    const old = earlier.get(item.id);
    if (!old) return told("add", item);
    return isSame(old, item) ? [] : told("change", item, old.name === item.name ? "" : ` (was ${old.name})`);
  });
  return [...present, ...before.filter(({ id }) => !kept.has(id)).map((item) => told("remove", item))];
}

function membersOf({ fields, associations, indexes, constraints }: Model): Named[] {
  return [
    ...fields,
    ...associations,
    ...indexes.map((index) => ({ ...index, name: index.name ?? "index" })),
    ...constraints.map((constraint) => ({ ...constraint, name: constraint.name ?? constraint.kind })),
  ];
}

function withoutMembers(model: Model): Model {
  return { ...model, fields: [], associations: [], indexes: [], constraints: [] };
}
