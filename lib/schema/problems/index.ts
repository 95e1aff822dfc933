import type { Design } from "../../design/design";
import { type Compilation, compilation } from "../compile";
import { checkAssociations } from "./associations";
import { checkClashes } from "./clashes";
import { checkFields } from "./fields";
import { checkModels } from "./models";
import { checkNames } from "./names";
import { checkNul } from "./nul";
import { type Problem, Report } from "./report";
import { checkRules } from "./rules";
import { checkDefinitions, checkEnums } from "./types";

export type { Fix, Problem } from "./report";

const CHECKS = [
  checkNul,
  checkNames,
  checkModels,
  checkFields,
  checkAssociations,
  checkRules,
  checkEnums,
  checkDefinitions,
  checkClashes,
];

/** What is wrong with a design, errors first. Pass its compilation if you have one. */
export function findProblems(design: Design, compiled: Compilation = compilation(design)): Problem[] {
  const search = problemSearch(design, compiled);
  for (let step = search.next(); ; step = search.next()) if (step.done) return step.value;
}

/** As `findProblems`, with a pause after each check, in which a page can take a key or paint. */
export function* problemSearch(design: Design, compiled: Compilation): Generator<undefined, Problem[]> {
  const report = new Report(design, compiled);
  for (const check of CHECKS) {
    check(report);
    yield;
  }
  // What an abstract model lends is compiled, and so found, once for each of its tables.
  const unique = [
    ...new Map(
      report.problems.map((problem) => [`${problem.memberId ?? problem.modelId} ${problem.message}`, problem]),
    ).values(),
  ];
  return [
    ...unique.filter(({ severity }) => severity === "error"),
    ...unique.filter(({ severity }) => severity === "warning"),
  ];
}
