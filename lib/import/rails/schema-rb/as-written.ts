import type { Design } from "../../../design/design";
import { newId } from "../../../design/id";
import type { Model } from "../../../design/model";
import { type Compilation, compilation } from "../../../schema/compile";
import { findByName } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { codeTokens, isSymbol } from "../../../sql/tokens";
import { Unreadable } from "../report";
import type { IndexSpec } from "../tables/index-spec";
import { modelIndexOf } from "../tables/model-index";
import { qualifiedName } from "../tables/qualified-name";
import type { ColumnSpec } from "../tables/table-definition";

/** What a statement makes that may call a function. `relation` is a table or view, as Rails writes its name. */
export type Written = { relation: string } & (
  | { kind: "columns"; columns: ColumnSpec[] }
  | { kind: "check"; name: string; expression: string; notValid: boolean }
  | { kind: "index"; index: IndexSpec & { name: string } }
  | { kind: "view" | "materializedView" }
);

const LACKS_FUNCTION = /^(function .+ does not exist|operator does not exist|cannot cast type)/;

/**
 * The scratch database lacks PostGIS's functions, and those that a migration made, which a schema.rb does not list.
 * The app's own database has them, so what calls them goes into the design in the dump's words.
 */
export class AsWritten {
  private readonly views = new Set<string>();
  private compiled: Compilation | undefined;

  constructor(private readonly design: Design) {}

  /** Whether the statement, which failed for this reason, is in the design now. */
  add(written: Written, sql: string, failure: string): boolean {
    const [, missing = ""] = /^relation "(.+)" does not exist/.exec(failure) ?? [];
    if (!LACKS_FUNCTION.test(failure) && !this.views.has(missing.replace(/^public\./, ""))) return false;
    const { schema, name } = qualifiedName(written.relation);
    const place = { id: newId(), sql: withoutSemicolon(sql), ...sparse({ schema: schema !== "public" && schema }) };
    if (written.kind === "view" || written.kind === "materializedView") {
      this.views.add(written.relation);
      this.design.definitions.push({ kind: written.kind, name, ...place });
      return true;
    }
    this.compiled ??= compilation(this.design);
    const table = findByName(this.compiled.schema.tables, { schema, name });
    const model = this.compiled.lineage.model(table?.origin?.id);
    if (written.kind === "index" && !model)
      this.design.definitions.push({ kind: "index", name: written.index.name, on: name, ...place });
    else if (!model) return false;
    else if (written.kind === "columns") addExpressions(model, written.columns);
    else if (written.kind === "check") {
      const { name: checkName, expression, notValid } = written;
      model.constraints.push({ kind: "check", id: newId(), name: checkName, expression, ...sparse({ notValid }) });
    } else if (written.kind === "index") {
      const idOf = (column: string): string => {
        const id = table?.columns.find((candidate) => candidate.name === column)?.origin?.id;
        if (!id) throw new Unreadable(`The index is left out, since ${name} has no column ${column}.`);
        return id;
      };
      model.indexes.push(modelIndexOf(written.index, idOf));
    }
    return true;
  }
}

/** The columns themselves have arrived, without the clauses that failed. */
function addExpressions({ fields }: Model, columns: readonly ColumnSpec[]): void {
  for (const { name, default: given, generation } of columns) {
    const field = fields.find((candidate) => candidate.name === name);
    if (field && !field.default && !field.generation) Object.assign(field, sparse({ default: given, generation }));
  }
}

function withoutSemicolon(sql: string): string {
  return sql.slice(0, codeTokens(sql).findLast((token) => !isSymbol(token, ";"))?.end);
}
