import type { Design } from "../../design/design";
import { ModelwrightError } from "../../design/error";
import { counted } from "../../design/inflection";
import type { Compilation } from "../compile";
import { findErrors } from ".";
export function requireSound(design: Design, compiled: Compilation): void {
  const errors = findErrors(design, compiled);
  if (errors.length === 0) return;
  const listed = errors.slice(0, 5).map((problem) => problem.message);
  throw new ModelwrightError(`The design has ${counted(errors.length, "error")} to fix first. ${listed.join(" ")}`);
}
