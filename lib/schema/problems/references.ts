import { itemIdOf } from "../../design/place";
import { SqlChecker } from "../references/faults";
import { sqlSitesOf } from "../references/sites";
import { deletion, type Report } from "./report";

/** SQL that names what the design does not have. These are warnings, since only a server can be sure. */
export function checkReferences(report: Report): void {
  const { design, compiled, problems } = report;
  const checker = new SqlChecker(design, compiled.schema);
  const refused = new Set(
    problems.flatMap((problem) => (problem.severity === "error" ? (problem.memberId ?? itemIdOf(problem)) : [])),
  );
  for (const site of sqlSitesOf(design, compiled)) {
    const { place } = site;
    const [fault] = refused.has(place.memberId ?? itemIdOf(place)) ? [] : checker.faultsAt(site);
    if (!fault) continue;
    const ruleId = site.isRule ? (place.memberId ?? place.definitionId) : undefined;
    const ofRule = ruleId !== undefined && { isInSql: true, fix: deletion("Delete it", ruleId) };
    problems.push({ severity: "warning", message: `${site.describe()} ${fault.words}.`, ...place, ...ofRule });
  }
}
