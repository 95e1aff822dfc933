import type { Design } from "../../../../design/design";
import type { Compilation } from "../../../../schema/compile";
import type { Schema } from "../../../../schema/schema";
import type { TableBindings } from "../../../../upgrade/match/bindings";
import type { Answers } from "./answers";
export interface RowContext {
  design: Design;
  compiled: Compilation;
  boundTables: Map<string, TableBindings>;
  answers: Answers;
  live: Schema;
}
