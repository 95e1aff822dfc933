import type { Design } from "../../design/design";
import { type Compilation, compilation } from "../compile";
import { checkGrants, checkOpenTables } from "./access";
import { checkAssociations } from "./associations";
import { checkClashes } from "./clashes";
import { checkDataSteps, checkReferenceRows } from "./data";
import { checkDialect } from "./dialect";
import { checkFields } from "./fields";
import { checkKeys } from "./keys";
import { checkModels } from "./models";
import { checkNames } from "./names";
import { checkNul } from "./nul";
import { checkReferences } from "./references";
import { type Problem, Report } from "./report";
import { checkRedundantIndexes, checkRules } from "./rules";
import { checkDefinitions, checkEnums } from "./types";

export type { Fix, Problem } from "./report";

const CHECKS = [
  checkNul,
  checkDialect,
  checkNames,
  checkModels,
  checkFields,
  checkAssociations,
  checkRules,
  checkEnums,
  checkDefinitions,
  checkGrants,
  checkClashes,
  checkDataSteps,
  checkReferenceRows,
];

/** What is wrong with a design, errors first. Pass its compilation if you have one. */
export function findProblems(design: Design, compiled: Compilation = compilation(design)): Problem[] {
  const search = problemSearch(design, compiled);
  for (let step = search.next(); ; step = search.next()) if (step.done) return step.value;
}

/** The errors alone, which spares the reading of all SQL. */
export function findErrors(design: Design, compiled: Compilation): Problem[] {
  const report = new Report(design, compiled);
  report.wantsWarnings = false;
  for (const check of CHECKS) check(report);
  return problemsIn(report).filter(({ severity }) => severity === "error");
}

/**
 * As `findProblems`, with a pause after each check, in which a page can take a key or paint.
 * `earlier` has the design as it was before each edit, newest first, and tells which of two clashing parts came last.
 */
export function* problemSearch(
  design: Design,
  compiled: Compilation,
  earlier: Design[] = [],
): Generator<undefined, Problem[]> {
  const report = new Report(design, compiled, earlier);
  for (const check of [...CHECKS, checkRedundantIndexes, checkKeys, checkReferences, checkOpenTables]) {
    check(report);
    yield;
  }
  return problemsIn(report);
}

function problemsIn(report: Report): Problem[] {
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
