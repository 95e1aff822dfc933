import type { DefinitionKind } from "../../design/definition";
import { updateField } from "../../design/edit/fields";
import { shortType } from "../../design/field-type";
import { itemIdOf, type Place } from "../../design/place";
import type { Rule } from "../rule";
import { type Column, displayName, nameKey, type QualifiedName, type Schema, type Table } from "../schema";
import { reportDerivedTwin } from "./derived-columns";
import { type Fix, placeOf, type Report, repeats } from "./report";

/** Something that takes a name in a schema. */
interface Claim extends QualifiedName {
  what: string;
  place: Place;
}

const RELATION_KINDS: DefinitionKind[] = ["sequence", "partition", "view", "materializedView", "index", "virtualTable"];
const TYPE_KINDS: DefinitionKind[] = ["domain", "type", "partition", "view", "materializedView"];

/** Names that the database would get twice. Tables, indexes and sequences share one space, and tables share another with types. */
export function checkClashes(report: Report): void {
  const { dialect } = report.design;
  // SQLite and MySQL tell no two columns or indexes apart by case, nor does SQLite two tables.
  const folded = (name: string): string => (dialect ? name.toLowerCase() : name);
  if (dialect || hasNameTwice(report.compiled.schema)) checkSchemaNames(report, folded);
  for (const table of report.compiled.schema.tables) {
    for (const twins of repeats(table.columns, ({ name }) => folded(name)))
      reportColumnClash(report, table, ...report.newestFirst(...twins, ({ origin }) => origin?.memberId));
    for (const [{ name, origin }] of repeats(dialect ? [] : table.constraints, (constraint) => constraint.name))
      report.error(placeOf(origin), `The table ${table.name} has two constraints named ${name}. Rename one.`);
  }
}

/** In any schema, and of any kind. Most designs have none, and so need no closer look. */
function hasNameTwice({ tables, enums, definitions }: Schema): boolean {
  const named: { name: string }[] = [...tables, ...enums, ...definitions];
  for (const { indexes, constraints, columns } of tables) {
    named.push(...indexes, ...constraints);
    for (const { generation } of columns) if (generation && "sequence" in generation) named.push(generation.sequence);
  }
  return new Set(named.map(({ name }) => name)).size < named.length;
}

function checkSchemaNames(report: Report, folded: (name: string) => string): void {
  const { tables, enums, definitions } = report.compiled.schema;
  const { dialect } = report.design;
  const keyOf = (claim: QualifiedName): string => (dialect === "sqlite" ? folded(claim.name) : nameKey(claim));
  const defined = (kinds: DefinitionKind[]): Claim[] =>
    definitions
      .filter(({ kind }) => kinds.includes(kind))
      .map(({ schema = "public", name, origin }) => ({
        schema,
        name,
        what: `the definition ${name}`,
        place: { definitionId: origin?.id },
      }));
  const tableClaims = tables.map(({ schema, name, origin }) => ({
    schema,
    name,
    what: `the table of ${origin?.label}`,
    place: placeOf(origin),
  }));
  const enumClaims = enums.map(({ schema, name, origin }) => ({
    schema,
    name,
    what: `the enum ${origin?.label}`,
    place: { enumId: origin?.id },
  }));
  // Of two tables with one name, every index would clash as well. The tables' own problem says enough.
  const doubles = new Set(repeats(tables, keyOf).map(([table]) => table));
  const parts = tables
    .filter((table) => !doubles.has(table))
    .flatMap((table) => (dialect ? dialectPartsOf(dialect, table) : partsOf(table)));
  const clashes = [
    ...repeats<Claim>([...tableClaims, ...parts, ...defined(RELATION_KINDS)], keyOf),
    ...repeats<Claim>([...tableClaims, ...enumClaims, ...defined(TYPE_KINDS)], nameKey),
  ];
  for (const twins of clashes) {
    const [claim, first] = report.newestFirst(...twins, ({ place }) => place.memberId ?? itemIdOf(place));
    const name = dialect ? claim.name : displayName(claim);
    if (claim.what !== first.what)
      report.error(claim.place, `The name ${name} is taken by both ${first.what} and ${claim.what}. Rename one.`);
    else if (!claim.what.startsWith("the table") && !claim.place.definitionId)
      report.error(claim.place, `The name ${name} is given twice, to ${claim.what} and another. Rename one.`);
    else if (!isNamedTwice(report, claim)) report.error(claim.place, `The name ${name} is given twice. Rename one.`);
  }
}

/** Whether a problem with this very model, member or definition already says so. */
function isNamedTwice({ problems }: Report, { place }: { place: Place }): boolean {
  return problems.some(
    (problem) =>
      problem.severity === "error" &&
      problem.modelId === place.modelId &&
      problem.memberId === place.memberId &&
      problem.definitionId === place.definitionId,
  );
}

function partsOf({ schema, columns, indexes, constraints }: Table): Claim[] {
  const claims: Claim[] = [];
  for (const { name, origin } of indexes)
    claims.push({ schema, name, what: `an index of ${origin?.label}`, place: placeOf(origin) });
  for (const { kind, name, origin } of constraints)
    if (kind !== "check" && kind !== "foreignKey")
      claims.push({ schema, name, what: `a key of ${origin?.label}`, place: placeOf(origin) });
  for (const { generation, origin } of columns)
    if (generation && "sequence" in generation)
      claims.push({
        schema,
        name: generation.sequence.name,
        what: `the sequence of ${origin?.label}`,
        place: placeOf(origin),
      });
  return claims;
}

/** On MySQL each table has its own space of index names, and all foreign keys share another. `schema` stands for the space. */
function dialectPartsOf(dialect: "sqlite" | "mysql", table: Table): Claim[] {
  const claim = ({ name, origin }: Rule, schema: string, what: string): Claim => ({
    schema,
    name: name.toLowerCase(),
    what: `${what} of ${origin?.label}`,
    place: placeOf(origin),
  });
  const keys = table.constraints.filter(({ kind }) => kind === "foreignKey" && dialect === "mysql");
  return [
    ...table.indexes.map((index) => claim(index, `indexes of ${table.name}`, "an index")),
    ...keys.map((key) => claim(key, "foreign keys", "a foreign key")),
  ];
}

function reportColumnClash(report: Report, table: Table, column: Column, first: Column): void {
  const { lineage } = report.compiled;
  // A column that the model derives has no entry to lead to, so the problem goes to the member.
  const place = placeOf(column.origin?.memberId ? column.origin : first.origin);
  if (isNamedTwice(report, { place })) return;
  const [one, other] = [lineage.model(first.origin?.modelId), lineage.model(column.origin?.modelId)];
  const areSiblings =
    one &&
    other &&
    one !== other &&
    !lineage.ancestorsOf(other).includes(one) &&
    !lineage.ancestorsOf(one).includes(other);
  const both = `${first.origin?.label} and ${column.origin?.label}`;
  const [derived, typed] = column.origin?.memberId ? [first, column] : [column, first];
  if (!derived.origin?.memberId && reportDerivedTwin(report, derived, typed)) return;
  if (!areSiblings) {
    report.error(place, `${both} both make the column ${table.name}.${column.name}. Rename or delete one.`);
    return;
  }
  const difference =
    first.type === column.type
      ? "their defaults differ"
      : `their types differ: ${shortType(first.type)} and ${shortType(column.type)}`;
  const model = one.fields.find(({ id }) => id === first.origin?.id);
  const fix: Fix | undefined = model && {
    label: `Make it like ${first.origin?.label}`,
    edit: (design) =>
      updateField(design, other.id, column.origin?.id ?? "", { type: model.type, default: model.default }),
  };
  report.error(
    place,
    `${both} would share the column ${table.name}.${column.name}, but ${difference}. Make them agree, or rename one.`,
    fix,
  );
}
