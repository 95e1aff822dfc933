import type { Design } from "../../design/design";
import { type Compilation, compilation } from "./index";

/** Few, since each undo step keeps its design alive, and would keep a large compilation with it. */
const KEPT = 3;
let recent: { design: Design; compiled: Compilation }[] = [];

/** For callers that never change a design in place or write to the result. Moving a box costs no new compilation. */
export function cachedCompilation(design: Design): Compilation {
  const found = recent.find(
    ({ design: other }) =>
      other.dialect === design.dialect &&
      other.models === design.models &&
      other.enums === design.enums &&
      other.definitions === design.definitions,
  ) ?? { design, compiled: compilation(design, recent[0]?.compiled) };
  if (recent[0] !== found) recent = [found, ...recent.filter((entry) => entry !== found)].slice(0, KEPT);
  return found.compiled;
}
