import { definitionKindWords } from "../../design/definition";
import type { Design } from "../../design/design";
import type { Id } from "../../design/id";
import { listed } from "../../design/inflection";
import type { Model } from "../../design/model";
import { columnNameOf } from "../../design/naming";
import { type Member, membersOf } from "../../design/parts";
import type { Compilation } from "../compile";
import { cachedCompilation } from "../compile/cache";
import { describeMember } from "../references/describe";
import { danglingSql } from "./dangling";
import { LostSupport } from "./support";

export interface Consequence {
  /** The model, member or definition that it befalls. */
  id: Id;
  text: string;
}

/** One edit, as the user made it (`edited`) and as it was completed (`after`). */
interface CompletedEdit {
  before: Design;
  edited: Design;
  after: Design;
  /** Rules that are gone because another now does their work. */
  mergedIds: ReadonlySet<Id>;
}

/** A part that is gone though it could have stayed is what the edit was about, and is not listed. */
export function accountOf(edit: CompletedEdit): Consequence[] {
  const { before, edited, after, mergedIds } = edit;
  const [old, next] = [cachedCompilation(before), cachedCompilation(after)];
  const support = new LostSupport(before, after);
  const deleted = (model: Model, members: Member[]): Consequence[] =>
    members.map((member) => ({ id: member.id, text: `${describeMember(old, model, member)} is deleted` }));
  const ofModels = before.models.flatMap((model): Consequence[] => {
    const now = next.lineage.model(model.id);
    if (now === model) return [];
    if (!now) {
      const base = old.lineage.baseOf(model);
      if (!base || base === model) return [];
      const tableStays = next.lineage.model(base.id) !== undefined;
      return tableStays
        ? deleted(model, model.fields)
        : [{ id: model.id, text: `The subclass ${model.name} is deleted` }];
    }
    const asEdited = new Set(
      edited.models
        .filter(({ id }) => id === model.id)
        .flatMap(membersOf)
        .map(({ id }) => id),
    );
    const gone = membersOf(model).filter(({ id }) => support.goneIds.has(id) && !mergedIds.has(id));
    const unsupported = support.unsupported(model, gone);
    return [
      ...deleted(
        model,
        gone.filter((member) => asEdited.has(member.id) || unsupported.includes(member)),
      ),
      ...changesTo(model, now, old, support),
    ];
  });
  const ofDefinitions = edited.definitions
    .filter(({ id }) => support.goneIds.has(id))
    .map(({ id, kind, name }) => ({ id, text: `The ${definitionKindWords(kind)} ${name} is deleted` }));
  return [
    ...ofModels,
    ...sharedRenames(old, next),
    ...loosenedLinks(old, next, support),
    ...ofDefinitions,
    ...danglingSql(before, edited, after),
  ];
}

/** How a model that stays is changed by the loss of something else. */
function changesTo(model: Model, now: Model, old: Compilation, support: LostSupport): Consequence[] {
  const isGone = (id: Id | undefined): boolean => id !== undefined && support.goneIds.has(id);
  const loses = (ids: string[] | undefined, left: string[] | undefined): boolean =>
    (ids?.length ?? 0) > (left?.length ?? 0) && (ids ?? []).some((id) => support.lacks(model.id, id));
  const scopeOf = (member: Member): string[] =>
    ("validations" in member ? (member.validations ?? []) : []).flatMap(
      (rule) => (rule.kind === "uniqueness" && rule.scopeIds) || [],
    );
  const kept = new Map(membersOf(now).map((member) => [member.id, member]));
  const changes = membersOf(model).flatMap((member) => {
    const later = kept.get(member.id);
    if (!later || later === member) return [];
    const words = [
      "type" in member && member.type.kind === "enum" && isGone(member.type.enumId) && "becomes text",
      "targetId" in member &&
        "targetId" in later &&
        isGone(member.targetId) &&
        `points at ${old.lineage.model(later.targetId)?.name}`,
      "targetIds" in member && member.targetIds.some(isGone) && "loses a target",
      "include" in member && "include" in later && loses(member.include, later.include) && "loses an included column",
      loses(scopeOf(member), scopeOf(later)) && "loses a column of the scope in which it is unique",
    ];
    return words
      .filter(Boolean)
      .map((text) => ({ id: member.id, text: `${describeMember(old, model, member)} ${text}` }));
  });
  const keyOf = ({ key }: Model): string[] => (key?.kind === "columns" ? key.columnIds : []);
  const own = [
    isGone(model.parentId) && `${model.name} loses what it inherited from ${old.lineage.model(model.parentId)?.name}`,
    (now.key !== undefined || now.parentId === model.parentId) &&
      keyOf(now).every((id) => keyOf(model).includes(id)) &&
      loses(keyOf(model), keyOf(now)) &&
      `The primary key of ${model.name} loses a column`,
  ];
  return [...changes, ...own.flatMap((text) => (text ? { id: model.id, text } : []))];
}

/** Siblings' fields that are one column are renamed together, which whoever renames one of them may not expect. */
function sharedRenames(old: Compilation, next: Compilation): Consequence[] {
  const renamed = next.lineage.models.flatMap((model) => {
    const was = old.lineage.model(model.id);
    return (was && was.fields !== model.fields ? was.fields : []).flatMap((field) => {
      const now = model.fields.find(({ id }) => id === field.id);
      const column = now && columnNameOf(now) !== columnNameOf(field) && old.columnOf(model.id, field.id);
      return column ? { id: field.id, column, label: `${model.name}.${field.name}` } : [];
    });
  });
  const [first] = renamed;
  const sharing = renamed.filter(({ column }) => column === first?.column);
  if (!first || sharing.length < 2) return [];
  const text = `${listed(sharing.map(({ label }) => label))} are one column, so all are renamed. To rename only one, first give it a column of its own in the inspector`;
  return [{ id: first.id, text }];
}

/** A has-one makes the index of the link that it reads unique, and so its loss takes that rule away. */
function loosenedLinks(old: Compilation, next: Compilation, support: LostSupport): Consequence[] {
  const readers = old.lineage.models.flatMap((model) => model.associations).filter(({ kind }) => kind === "hasOne");
  const linkIds = new Set(
    readers.flatMap((link) => ("inverseId" in link && support.goneIds.has(link.id) ? link.inverseId : [])),
  );
  if (linkIds.size === 0) return [];
  return old.schema.tables.flatMap((table) =>
    table.indexes.flatMap(({ unique, origin, name }) => {
      if (!unique || !origin?.memberId || !linkIds.has(origin.memberId)) return [];
      const now = next.tableOf(table.origin?.id ?? "")?.indexes.find((index) => index.origin?.id === origin.id);
      return now && !now.unique ? { id: origin.memberId, text: `The index ${name} is no longer unique` } : [];
    }),
  );
}
