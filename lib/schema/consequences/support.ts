import type { Definition } from "../../design/definition";
import type { Design } from "../../design/design";
import { cannotStand, type Loss } from "../../design/edit/dependants";
import { replaceColumnIds, restsOn } from "../../design/edit/references";
import { pruneColumns, removeParts } from "../../design/edit/removal";
import { revise } from "../../design/edit/revise";
import { Ways } from "../../design/edit/ways";
import type { ColumnId, Id } from "../../design/id";
import type { Model } from "../../design/model";
import { type Member, membersOf, partsOf } from "../../design/parts";
import { shareUnchanged } from "../../design/same";
import { mentionsColumn } from "../../sql/mentions";
import { readSql } from "../../sql/reader";
import type { Compilation } from "../compile";
import { cachedCompilation } from "../compile/cache";
import { catalogOf } from "../references/catalog";
import { holderIdOf } from "../references/model-sql";
import { writtenSchema } from "../references/written-names";

/** What the parts of a design rested on before an edit, and no longer have. */
export class LostSupport {
  /** The parts that the edit has removed. */
  readonly goneIds: Set<Id>;
  private readonly old: Compilation;
  private readonly next: Compilation;
  private ways?: { old: Ways; next: Ways };

  constructor(
    private readonly before: Design,
    private readonly after: Design,
  ) {
    [this.old, this.next] = [cachedCompilation(before), cachedCompilation(after)];
    const changedIn = (design: Design, other: Compilation): Id[] =>
      partsOf({ ...design, models: design.models.filter((model) => other.lineage.model(model.id) !== model) }).map(
        ({ id }) => id,
      );
    this.goneIds = new Set(changedIn(before, this.next));
    for (const id of changedIn(after, this.old)) this.goneIds.delete(id);
  }

  /** For a part that is gone, or a column that the model's table had and has no more. */
  lacks(modelId: Id, id: ColumnId | undefined): boolean {
    if (id === undefined) return false;
    const [was, is] = [holderIdOf(this.old, modelId), holderIdOf(this.next, modelId)];
    const isLostColumn = this.old.columnOf(was, id) && this.next.tableOf(is) && !this.next.columnOf(is, id);
    return restsOn(id, this.goneIds) || Boolean(isLostColumn);
  }

  hasLostColumns(modelId: Id): boolean {
    return this.lostColumns(modelId).length > 0;
  }

  /** The ids that the model's lost columns have now, where its table still has a column of that name. */
  movedColumns(modelId: Id): Map<ColumnId, ColumnId> {
    const columns = this.next.tableOf(holderIdOf(this.next, modelId))?.columns;
    const moved = this.lostColumns(modelId).flatMap(([id, name]) => {
      const now = columns?.find((column) => column.name === name)?.origin?.id;
      return now === undefined ? [] : [[id, now] as const];
    });
    return new Map(moved);
  }

  /** Those of these members of the model that could stand before the edit, and cannot now. */
  unsupported(model: Model, members: Member[] = membersOf(model)): Member[] {
    const hasLosses = this.goneIds.size > 0 || this.hasLostColumns(model.id);
    const moved = this.movedColumns(model.id);
    const names = this.lostColumns(model.id).flatMap(([id, name]) => (moved.has(id) ? [] : name));
    const loss: Loss = {
      lacks: (id, modelId = model.id) => this.lacks(modelId, id),
      reads: (sql) => sql !== undefined && names.some((name) => mentionsColumn(sql, name, this.before.dialect)),
    };
    const was = this.old.lineage.model(model.id);
    const hasLostItsWay = (member: Member): boolean => {
      if (!("inverseId" in member || "throughId" in member)) return false;
      this.ways ??= { old: new Ways(this.old.lineage), next: new Ways(this.next.lineage) };
      if (!this.ways.next.faultOf(model, member)) return false;
      const earlier = was?.associations.find(({ id }) => id === member.id);
      return !was || !earlier || !this.ways.old.faultOf(was, earlier);
    };
    const pointsElsewhere = (member: Member): boolean => "targetColumnIds" in member;
    return members.filter(
      (member) => ((hasLosses || pointsElsewhere(member)) && cannotStand(member, loss)) || hasLostItsWay(member),
    );
  }

  /** A trigger, rule, policy, index, constraint, partition or statistics object whose table is gone. */
  hasLostItsTable({ kind, schema, on, sql }: Definition): boolean {
    const table =
      kind === "partition" || kind === "statistics" ? readSql(sql).subject : on !== undefined && { schema, name: on };
    const has = (design: Design, { schema: made }: Compilation): boolean =>
      Boolean(table && catalogOf(writtenSchema(design, made)).relation(table));
    return has(this.before, this.old) && !has(this.after, this.next);
  }

  private lostColumns(modelId: Id): [ColumnId, string][] {
    const [was, is] = [holderIdOf(this.old, modelId), holderIdOf(this.next, modelId)];
    const table = this.next.tableOf(is);
    if (!table || table === this.old.tableOf(was)) return [];
    const base = this.old.tableOf(was)?.origin?.id;
    const columns = [...(this.old.context.drafts.get(base ?? "")?.columns ?? [])];
    return columns.flatMap(([id, { name }]) => (this.next.columnOf(is, id) ? [] : [[id, name] as [ColumnId, string]]));
  }
}

/** An index on `id` or `created_at` follows a model that joins or leaves a family, to the column of that name in its new table. */
export function followMovedColumns(before: Design, after: Design): Design {
  const support = new LostSupport(before, after);
  const models = after.models.map((model) => replaceColumnIds(model, support.movedColumns(model.id)));
  return shareUnchanged(after, { ...after, models });
}

/** A through association ends wherever its second step now leads. */
export function followThroughTargets(before: Design, after: Design): Design {
  if (!after.models.some(({ associations }) => associations.some((link) => "sourceId" in link))) return after;
  const targetsIn = ({ models }: Design): Map<Id, Id> =>
    new Map(
      models.flatMap((model) =>
        model.associations.flatMap((link) => ("targetId" in link ? [[link.id, link.targetId] as const] : [])),
      ),
    );
  const [was, is] = [targetsIn(before), targetsIn(after)];
  const moved = after.models.flatMap(({ associations }, modelPlace) =>
    associations.flatMap((link, place) => {
      if (!("sourceId" in link) || was.get(link.sourceId) !== link.targetId) return [];
      const targetId = is.get(link.sourceId) ?? link.targetId;
      return targetId === link.targetId || was.get(link.id) !== link.targetId ? [] : { modelPlace, place, targetId };
    }),
  );
  if (moved.length === 0) return after;
  const followed = revise(after, ({ models }) => {
    for (const { modelPlace, place, targetId } of moved)
      Object.assign(models[modelPlace]?.associations[place] ?? {}, { targetId });
  });
  return followThroughTargets(before, followed);
}

/** Removes what has lost its support, and then what rested on that, until all that is left can stand. */
export function removeUnsupported(before: Design, after: Design): Design {
  const support = new LostSupport(before, after);
  const unsupported = [
    ...after.models.flatMap((model) => support.unsupported(model)),
    ...after.definitions.filter((definition) => support.hasLostItsTable(definition)),
  ];
  const left = removeParts(
    after,
    unsupported.map(({ id }) => id),
  );
  if (unsupported.length > 0) return removeUnsupported(before, left);
  const changed = left.models.flatMap((model, place) => (support.hasLostColumns(model.id) ? place : []));
  return revise(left, ({ models }) => {
    for (const model of changed.flatMap((place) => models[place] ?? []))
      pruneColumns(model, (id) => support.lacks(model.id, id));
  });
}
