import type { Association, BelongsTo, Polymorphic } from "../../design/association";
import type { Design } from "../../design/design";
import type { Id } from "../../design/id";
import type { Model } from "../../design/model";
import { membersOf } from "../../design/parts";
import type { Compilation } from "../../schema/compile";
import { displayName } from "../../schema/schema";
import {
  type Box,
  emptyPicture,
  endAt,
  hubSize,
  type Link,
  type LinkEnd,
  MOST_SUBCLASSES,
  type Picture,
  sized,
} from "../picture";
import { modelRows } from "./rows";
import { detailOf, type Scope, shownRows } from "./scope";

interface Drawing {
  compiled: Compilation;
  picture: Picture;
  /** The box that stands for each model that is shown: its own, or that of its folded family. */
  boxOf: Map<Id, Box>;
  /** The links that a has-one reads. */
  readAsOne: Set<Id>;
}

export function drawModels(design: Design, compiled: Compilation, scope: Scope): Picture {
  const { lineage } = compiled;
  const picture = emptyPicture(scope.detail);
  const models = design.models.filter(({ id }) => scope.shows(id));
  const readAsOne = new Set(
    design.models.flatMap((model) =>
      model.associations.flatMap((link) => (link.kind === "hasOne" ? link.inverseId : [])),
    ),
  );
  const drawing: Drawing = { compiled, picture, boxOf: new Map(), readAsOne };
  // Bases first, since a folded one stands for its subclasses.
  for (const model of models) if (!lineage.isSubclass(model)) addModel(design, drawing, scope, model);
  for (const model of models) if (!drawing.boxOf.has(model.id)) addModel(design, drawing, scope, model);
  for (const model of models) {
    const [box, parent] = [picture.boxes.get(model.id), picture.boxes.get(lineage.parentOf(model)?.id ?? "")];
    if (box && parent) {
      picture.links.push({
        id: `${model.id}.parent`,
        kind: "inheritance",
        from: endAt(box, undefined, "none"),
        to: endAt(parent, undefined, "parent"),
        title: `${model.name} inherits from ${parent.title}`,
        place: { modelId: model.id },
      });
    }
    for (const association of model.associations) addAssociation(drawing, model, association);
  }
  return picture;
}

function addModel(design: Design, { compiled, picture, boxOf }: Drawing, scope: Scope, model: Model): void {
  const { lineage } = compiled;
  const table = compiled.tableOf(model.id);
  const subclasses =
    lineage.baseOf(model) === model ? lineage.descendantsOf(model).filter(({ id }) => scope.shows(id)) : [];
  const isUnfolded = scope.unfolded.has(model.id);
  const isFolded = subclasses.length > MOST_SUBCLASSES && !isUnfolded;
  let rows = shownRows(model.id, modelRows(design, compiled, model), scope);
  if (subclasses.length > MOST_SUBCLASSES) {
    const ids = isFolded
      ? subclasses.flatMap((subclass) => [subclass, ...membersOf(subclass)].map(({ id }) => id))
      : [];
    rows = [
      ...rows,
      { ids, label: `${subclasses.length} subclasses`, detail: "", kind: isFolded ? "folded" : "unfolded" },
    ];
  }
  const parent = lineage.isSubclass(model) ? lineage.parentOf(model) : undefined;
  const subtitle = parent ? `extends ${parent.name}` : table ? displayName(table) : "abstract";
  const detail = detailOf(model.id, scope);
  const box = sized(
    {
      id: model.id,
      kind: "model",
      title: model.name,
      subtitle: table?.external ? "external" : detail === "all" ? subtitle : "",
      external: table?.external,
      rows,
      place: { modelId: model.id },
      ...(model.abstract && { abstract: true }),
    },
    detail,
  );
  picture.boxes.set(model.id, box);
  for (const { id } of isFolded ? [model, ...subclasses] : [model]) boxOf.set(id, box);
  if (subclasses.length > 0 && !isFolded)
    picture.areas.push({
      id: model.id,
      label: `one table: ${subtitle}`,
      colour: "family",
      boxIds: [model, ...subclasses].map(({ id }) => id),
    });
}

function addAssociation(drawing: Drawing, model: Model, association: Association): void {
  const { compiled, picture, boxOf } = drawing;
  const box = boxOf.get(model.id);
  if (!box) return;
  const place = { modelId: model.id, memberId: association.id };
  const name = `${model.name}.${association.name}`;
  if (association.kind === "polymorphic") addHub(drawing, model, box, association);
  const target = "targetId" in association ? boxOf.get(association.targetId) : undefined;
  if (association.kind === "belongsTo" && target) {
    const [from, to] = [
      holderEnd(drawing, box, association),
      targetEnd(drawing, model, association, association.targetId, target),
    ];
    picture.links.push({
      id: association.id,
      kind: "association",
      from,
      to,
      title: `${name} belongs to ${target.title}`,
      place,
    });
  }
  if (association.kind === "manyToMany" && target) {
    picture.links.push({
      id: association.id,
      kind: "association",
      from: endAt(box, box === target ? box.rows[0]?.ids[0] : undefined, "many"),
      to: endAt(target, undefined, "many"),
      title: `${name}: many to many with ${target.title}`,
      label: compiled.joinTableOf(model.id, association.id)?.table.name,
      place,
    });
  }
}

function addHub(drawing: Drawing, model: Model, box: Box, link: Polymorphic): void {
  const place = { modelId: model.id, memberId: link.id };
  const hub: Box = { id: link.id, kind: "hub", title: link.name, subtitle: "", rows: [], place, ...hubSize(link.name) };
  const line = (id: string, from: LinkEnd, to: LinkEnd, words: string): Link => ({
    id,
    kind: "polymorphic",
    from,
    to,
    title: `${model.name}.${link.name} ${words}`,
    place,
  });
  drawing.picture.boxes.set(hub.id, hub);
  drawing.picture.links.push(
    line(link.id, holderEnd(drawing, box, link), endAt(hub, undefined, "none"), "is polymorphic"),
  );
  const targets = new Map(link.targetIds.map((id) => [drawing.boxOf.get(id), id]));
  for (const [target, id] of targets) {
    if (target)
      drawing.picture.links.push(
        line(
          `${link.id}.${id}`,
          endAt(hub, undefined, "none"),
          targetEnd(drawing, model, link, id, target),
          `may be ${target.title}`,
        ),
      );
  }
}

function holderEnd({ readAsOne }: Drawing, box: Box, link: BelongsTo | Polymorphic): LinkEnd {
  return endAt(box, link.id, readAsOne.has(link.id) ? "optional" : "many");
}

function targetEnd(
  { compiled }: Drawing,
  model: Model,
  link: BelongsTo | Polymorphic,
  targetId: Id,
  target: Box,
): LinkEnd {
  const reference = compiled.referencesOf(model.id, link).find((candidate) => candidate.targetId === targetId);
  const isRequired = link.required || reference?.columns.every(({ notNull }) => notNull);
  return endAt(target, reference?.targetColumns[0]?.origin?.id, isRequired ? "one" : "optional");
}
