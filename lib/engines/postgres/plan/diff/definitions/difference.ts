import type { Alteration } from "../../steps/change";
/** How a definition gets from what the database has to what the design says. */
export type Difference =
  | { kind: "same" }
  /** CREATE OR REPLACE, which leaves what depends on it in place. */
  | { kind: "inPlace" }
  | { kind: "replace" }
  | { kind: "alter"; alterations: Alteration[] }
  | { kind: "impossible"; why: string };
