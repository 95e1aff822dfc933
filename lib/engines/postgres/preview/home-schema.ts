import { type DataStep, nameStep } from "../../../design/data";
import { type DefinitionName, definitionKindWords } from "../../../design/definition";
import type { Design } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import { compilation } from "../../../schema/compile";
import { followRenames } from "../../../schema/renames";
import type { Schema } from "../../../schema/schema";
import { renameObjects } from "../../../sql/mentions";
import { type Bindings, noBindings } from "../../../upgrade/match/bindings";
import type { Choices } from "../../../upgrade/plan";
import type { Intent } from "../journal/intent";
import { designIntent } from "./design-intent";

/** The intent of a design in the schema that a URL chose. A design that names that schema itself is taken as it is. */
export function intentInSchema(
  design: Design,
  choices: Choices,
  schema: string | undefined,
): (live: Schema, bindings: Bindings) => Intent {
  const home = [...design.models, ...design.enums].some((part) => part.schema === schema) ? undefined : schema;
  const intentOf = designIntent(home === undefined ? design : movedTo(home, design), choices);
  return (live, bindings) => {
    // One design may stand in several schemas. With the bindings of another, its tables there would be moved here.
    const intent = intentOf(live, bindings.home === home ? bindings : noBindings());
    return home === undefined
      ? intent
      : { ...intent, bindingsAfter: (...given) => ({ ...intent.bindingsAfter(...given), home }) };
  };
}

/** A database has one journal, so its last upgrade may be that of another schema than the URL's. */
export function requireLastUpgradeIn(schema: string | undefined, { home, tables }: Bindings): void {
  if (schema === undefined || tables.length === 0 || tables.some((table) => table.schema === schema)) return;
  throw new ModelwrightError(
    `The URL chooses the schema ${schema}, but this database's last upgrade was in ${home ?? tables[0]?.schema}. Revert that one first, with its own URL.`,
  );
}

function movedTo(home: string, design: Design): Design {
  const definition = design.definitions.find(isInPublic);
  const step = design.dataSteps?.find(({ kind }) => kind === "sql");
  const unmovable = definition
    ? `the ${definitionKindWords(definition.kind)} ${definition.name}`
    : step && nameStep(step);
  if (unmovable)
    throw new ModelwrightError(
      `The URL chooses the schema ${home}, by schema= or search_path, but ${unmovable} is SQL written for public. Name the schema in the design, and take it out of the URL.`,
    );
  const { tables, enums } = compilation(design).schema;
  const moving = new Set(
    [...tables, ...enums].flatMap(({ schema, origin }) => (schema === "public" && origin?.id) || []),
  );
  const move = <Part extends { id: string }>(part: Part): Part =>
    moving.has(part.id) ? { ...part, schema: home } : part;
  const qualify = (name: string): string => (name.includes(".") ? name : `${home}.${name}`);
  return {
    // Casts to the enums follow. The former names that this records would fetch the tables out of public.
    ...followRenames(design, { ...design, models: design.models.map(move), enums: design.enums.map(move) }),
    formerNames: Object.fromEntries(
      Object.entries(design.formerNames).map(([id, names]) => [id, moving.has(id) ? names.map(qualify) : names]),
    ),
    gaps: design.gaps.map((gap) => ({
      ...gap,
      tables: gap.tables?.map((table) => (table.schema === "public" ? { ...table, schema: home } : table)),
    })),
    dataSteps: design.dataSteps?.map((one) => withWaypointIn(home, one)),
    ignore: [...design.ignore, ...design.ignore.map(qualify)],
    removedDefinitions: design.removedDefinitions.filter((definition) => !isInPublic(definition)),
  };
}

function withWaypointIn(home: string, step: DataStep): DataStep {
  const { tables = [], enums = [] } = step.waypoint ?? {};
  const move = <Part extends { schema?: string; formerly?: string[] }>(part: Part): Part =>
    part.schema ? part : { ...part, schema: home, formerly: part.formerly?.map((name) => `${home}.${name}`) };
  const moved = (sql: string): string =>
    renameObjects(
      sql,
      enums.flatMap(({ schema, name }) =>
        schema ? [] : { from: { schema: "public", name }, to: { schema: home, name } },
      ),
    );
  const inHome = tables.map(move).map((table) => ({
    ...table,
    columns: table.columns.map((one) => ({
      ...one,
      type: moved(`NULL::${one.type}`).slice(6),
      default: one.default && moved(one.default),
    })),
  }));
  return { ...step, waypoint: { tables: inHome, enums: enums.map(move) } };
}

function isInPublic({ kind, schema = "public" }: DefinitionName): boolean {
  return schema === "public" && kind !== "schema" && kind !== "extension";
}
