import { type Definition, definitionKindWords } from "../../design/definition";
import type { Design } from "../../design/design";
import type { Id } from "../../design/id";
import { membersOf } from "../../design/parts";
import type { Place } from "../../design/place";
import type { Compilation } from "../compile";
import type { Table } from "../schema";
import { describeMember } from "./describe";
import { holderIdOf, holderTableOf, type ModelSql, sqlOfModel } from "./model-sql";
import { writtenSchema } from "./written-names";

/** One piece of SQL in a design, and where it stands. */
export interface SqlSite {
  sql: string;
  place: Place;
  /** For a model's expression: the table whose columns it can read. */
  table?: Table;
  /** For a condition, a default or what computes a column: the type that its value must have. */
  type?: string;
  definition?: Definition;
  /** False for a piece of a field or model, which is more than its SQL. */
  isRule: boolean;
  /** As the subject of a sentence. */
  describe(): string;
}

export function sqlSitesOf(design: Design, compiled: Compilation): SqlSite[] {
  const { models, definitions } = design;
  const written = writtenSchema(design, compiled.schema);
  const typeOf = (modelId: Id, role: ModelSql["role"], memberId = ""): string | undefined => {
    if (role === "check" || role === "condition") return "boolean";
    const isValue = role === "default" || role === "generation";
    return isValue ? compiled.columnOf(holderIdOf(compiled, modelId), memberId)?.type : undefined;
  };
  const ofModels = models.flatMap((model) =>
    sqlOfModel(model).map(
      ({ sql, role, memberId }): SqlSite => ({
        sql,
        place: { modelId: model.id, ...(memberId && { memberId }) },
        ...(role !== "default" && { table: holderTableOf(compiled, written, model.id) }),
        type: typeOf(model.id, role, memberId),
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
