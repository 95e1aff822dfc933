import type { Association } from "../../design/association";
import { definitionKey } from "../../design/definition";
import type { Design } from "../../design/design";
import { replaceIds } from "../../design/edit/references";
import type { Id } from "../../design/id";
import type { Model } from "../../design/model";
import { partsOf } from "../../design/parts";
import { type Compilation, compilation } from "../../schema/compile";
import { rulesOf } from "../../schema/rule";
import { displayName, type Origin } from "../../schema/schema";

/** The id of everything in a design but its layout. */
export function idsIn(design: Design): Set<Id> {
  return new Set(partsOf(design).map(({ id }) => id));
}

/** The import, with the id that the existing design has for each thing that both hold, under its name or a former one. */
export function withKnownIds(existing: Design, imported: Design): Design {
  const [old, next] = [compilation(existing), compilation(imported)];
  const [known, taken] = [idsIn(existing), idsIn(imported)];
  const ids = new Map<Id, Id>();
  const idOf = (id: Id): Id => ids.get(id) ?? id;
  const pair = (from: Id | undefined, to: Id | undefined): void => {
    // A derived id has a dot, and follows its owner's.
    if (!from || !to || `${from}${to}`.includes(".") || known.has(from) || ids.has(from) || taken.has(to)) return;
    ids.set(from, to);
    taken.add(to);
  };
  const match = <Part extends { origin?: Origin }>(
    was: Part[],
    is: Part[],
    nameOf: (part: Part) => string,
  ): [Part, Part][] => {
    const wanted = new Map(is.map((part) => [nameOf(part), part]));
    const present = new Set(was.map(nameOf));
    return was.flatMap((part): [Part, Part][] => {
      const former = (existing.formerNames[part.origin?.id ?? ""] ?? []).filter((name) => !present.has(name));
      const other = [nameOf(part), ...former.toReversed()].map((name) => wanted.get(name)).find(Boolean);
      // What an abstract model lends to several tables is no one table's.
      if (!isLent(old, part.origin) || isLent(next, other?.origin)) pair(other?.origin?.id, part.origin?.id);
      return other ? [[part, other]] : [];
    });
  };
  const plainName = ({ name }: { name: string }): string => name;
  for (const [was, is] of match(old.schema.tables, next.schema.tables, displayName)) {
    match(was.columns, is.columns, plainName);
    match(rulesOf(was), rulesOf(is), plainName);
  }
  for (const [was, is] of match(old.schema.enums, next.schema.enums, displayName))
    match(was.labels, is.labels, plainName);
  const definitions = new Map(existing.definitions.map((definition) => [definitionKey(definition), definition.id]));
  for (const definition of imported.definitions) pair(definition.id, definitions.get(definitionKey(definition)));
  const hasNoTable = ({ lineage }: Compilation, model: Model): boolean => lineage.baseOf(model) !== model;
  const tableless = new Map(
    existing.models.filter((model) => hasNoTable(old, model)).map(({ name, id }) => [name, id]),
  );
  for (const model of imported.models) if (hasNoTable(next, model)) pair(model.id, tableless.get(model.name));
  // Links first: a reader is known by the link that it reads.
  for (const keyOf of [linkKey, readerKey, nameKey]) {
    const index = new Map(associationKeys(old, keyOf, (id) => id));
    for (const [key, id] of associationKeys(next, keyOf, idOf)) pair(id, index.get(key));
  }
  return rekeyed(replaceIds(imported, ids), (id) => id.replace(/[^.]+/g, idOf));
}

/** Changes the ids under which a design keeps what it knows about its parts. */
export function rekeyed(design: Design, idOf: (id: string) => string): Design {
  const rekey = <Value>(map: Record<string, Value>, change = (value: Value) => value): Record<string, Value> =>
    Object.fromEntries(Object.entries(map).map(([id, value]) => [idOf(id), change(value)]));
  return {
    ...design,
    formerNames: rekey(design.formerNames),
    answers: rekey(design.answers),
    ...(design.adopt && {
      adopt: rekey(design.adopt, (entry) => (entry.typeFrom ? { ...entry, typeFrom: idOf(entry.typeFrom) } : entry)),
    }),
    layout: { ...design.layout, positions: rekey(design.layout.positions) },
  };
}

type KeyOf = (
  association: Association,
  model: Model,
  compiled: Compilation,
  idOf: (id: Id) => Id,
) => unknown[] | undefined;

function associationKeys(compiled: Compilation, keyOf: KeyOf, idOf: (id: Id) => Id): [key: string, id: Id][] {
  return compiled.lineage.models.flatMap((model) =>
    model.associations.flatMap((association): [string, Id][] => {
      const key = keyOf(association, model, compiled, idOf);
      const owner = idOf((compiled.lineage.baseOf(model) ?? model).id);
      return key ? [[JSON.stringify([owner, ...key]), association.id]] : [];
    }),
  );
}

const linkKey: KeyOf = (link, model, { referencesOf, tableOf }, idOf) => {
  const [reference] = link.kind === "belongsTo" ? referencesOf(model.id, link) : [];
  return reference && [reference.columns.map(({ name }) => name), idOf(tableOf(reference.targetId)?.origin?.id ?? "")];
};

const readerKey: KeyOf = (reader, _model, _compiled, idOf) =>
  "inverseId" in reader ? [idOf(reader.inverseId)] : undefined;

const nameKey: KeyOf = ({ kind, name }) => [kind, name];

export function isLent({ lineage }: Compilation, origin: Origin | undefined): boolean {
  const model = lineage.model(origin?.modelId);
  return model !== undefined && lineage.baseOf(model) === undefined;
}
