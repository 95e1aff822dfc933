import {
  displayName,
  findByName,
  nameKey,
  type Origin,
  type QualifiedName,
  qualifiedName,
  type Schema,
  type Table,
} from "../../schema/schema";

/** What a design owns, and what it only points at. */
export function splitExternal(whole: Schema): { own: Schema; external: Schema } {
  const part = (external: true | undefined): Schema => ({
    tables: whole.tables.filter((table) => table.external === external),
    enums: whole.enums.filter((type) => type.external === external),
    definitions: whole.definitions.filter((definition) => definition.external === external),
  });
  return { own: { ...whole, ...part(undefined) }, external: part(true) };
}

/** An ignored table is in the design only because a key needs a model to point at, so it counts as external. */
export function withIgnoredTargets(whole: Schema, live: Schema, isIgnored: (table: QualifiedName) => boolean): Schema {
  const targets = new Set(whole.tables.flatMap((table) => (isIgnored(table) ? [] : targetsOf(table).map(nameKey))));
  const isProtected = (table: Table): boolean =>
    targets.has(nameKey(table)) && isIgnored(table) && findByName(live.tables, table) !== undefined;
  if (!whole.tables.some(isProtected)) return whole;
  return { ...whole, tables: whole.tables.map((table) => (isProtected(table) ? { ...table, external: true } : table)) };
}

/** The external tables, and their columns, that a key or a definition needs and the database lacks. */
export function missingExternal(own: Schema, external: Schema, live: Schema): { origin?: Origin; message: string }[] {
  const keys = own.tables.flatMap(({ constraints }) => constraints.filter((rule) => rule.kind === "foreignKey"));
  const hosts = new Set(
    own.definitions.flatMap(({ schema, on }) => (on ? nameKey(qualifiedName({ schema, name: on })) : [])),
  );
  return external.tables.flatMap((table) => {
    const columns = keys.flatMap(({ target, targetColumns }) =>
      nameKey(target) === nameKey(table) ? targetColumns : [],
    );
    const found = findByName(live.tables, table);
    const lacking = columns.find((name) => !found?.columns.some((column) => column.name === name));
    const isView = live.definitions.some(
      (one) => one.on === undefined && nameKey(qualifiedName(one)) === nameKey(table),
    );
    const isMet = found ? lacking === undefined : isView || (lacking === undefined && !hosts.has(nameKey(table)));
    if (isMet) return [];
    const what = found ? `column ${displayName(table)}.${lacking}` : `table ${displayName(table)}`;
    const message = `The design points at the external ${what}, which this database lacks. No upgrade makes what is external: create it first, correct its name, or make the table the design's own.`;
    return [{ origin: table.origin, message }];
  });
}

function targetsOf({ constraints }: Table): QualifiedName[] {
  return constraints.flatMap((rule) => (rule.kind === "foreignKey" ? rule.target : []));
}
