import { type Definition, definitionKindWords } from "../../design/definition";
import type { Design } from "../../design/design";
import { membersOf } from "../../design/parts";
import type { Place } from "../../design/place";
import type { Compilation } from "../compile";
import type { Table } from "../schema";
import { describeMember } from "./describe";
import { holderTableOf, sqlOfModel } from "./model-sql";
import { writtenSchema } from "./written-names";

/** One piece of SQL in a design, and where it stands. */
export interface SqlSite {
  sql: string;
  place: Place;
  /** For a model's expression: the table whose columns it can read. */
  table?: Table;
  definition?: Definition;
  /** False for a piece of a field or model, which is more than its SQL. */
  isRule: boolean;
  /** As the subject of a sentence. */
  describe(): string;
}

export function sqlSitesOf(design: Design, compiled: Compilation): SqlSite[] {
  const { models, definitions } = design;
  const written = writtenSchema(design, compiled.schema);
  const ofModels = models.flatMap((model) =>
    sqlOfModel(model).map(
      ({ sql, role, memberId }): SqlSite => ({
        sql,
        place: { modelId: model.id, ...(memberId && { memberId }) },
        ...(role !== "default" && { table: holderTableOf(compiled, written, model.id) }),
        isRule: !["default", "generation", "partitioning"].includes(role),
        describe() {
          const member = membersOf(model).find(({ id }) => id === memberId);
          const name = member ? describeMember(compiled, model, member) : `The partitioning of ${model.name}`;
          return role === "default" ? `The default of ${name}` : name;
        },
      }),
    ),
  );
  const ofDefinitions = definitions.map((definition) => ({
    sql: definition.sql,
    place: { definitionId: definition.id },
    definition,
    isRule: true,
    describe: () => `The ${definitionKindWords(definition.kind)} ${definition.name}`,
  }));
  return [...ofModels, ...ofDefinitions];
}
