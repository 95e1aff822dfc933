import type { Design } from "../design/design";
import { counted } from "../design/inflection";
import { RISK_WORDS } from "../upgrade/risks";
import { changeDiagram } from "./diagram";
import type { Review } from "./review";
import { plainSql } from "./script";

/** The change for a pull request: what it is in a line, a diagram, a table of its steps, and the SQL folded away. */
export function reviewMarkdown(review: Review, from: Design, to: Design): string {
  const { steps, blockers, likelyRenames, notes } = review;
  const title = `### ${escaped(to.name)}: ${steps.length > 0 ? counted(steps.length, "step") : "no step"}`;
  const risks = Object.entries(RISK_WORDS).flatMap(([risk, word]) => {
    const { length } = steps.filter((step) => step.risk === risk);
    return length > 0 ? `${length} ${word}` : [];
  });
  const rows = steps.map(({ summary, risk, lock, hazards }, place) => {
    const word = ["removes", "losesData", "blocked"].includes(risk) ? `**${RISK_WORDS[risk]}**` : RISK_WORDS[risk];
    const effects = hazards.flatMap(({ kind, message }) => (kind === "lock" ? [] : escaped(message))).join("<br>");
    return `| ${place + 1} | ${escaped(summary)} | ${word} | ${lock ?? ""} | ${effects} |`;
  });
  const diagram = changeDiagram(steps, from, to);
  const sql = blockers.length > 0 ? "" : plainSql(review);
  const blocks = [
    title,
    risks.join(" · "),
    ...blockers.map(({ message }) => `> **Blocked.** ${escaped(message)}`),
    ...likelyRenames.map(({ message, rename }) => `> ${escaped(`${message} If so, add --rename ${rename}`)}`),
    diagram && fenced("mermaid", diagram),
    rows.length > 0 && ["| | Step | Risk | Lock | Effects |", "|--:|---|---|---|---|", ...rows].join("\n"),
    sql && `<details><summary>SQL</summary>\n\n${fenced("sql", sql)}\n\n</details>`,
    ...notes.map(escaped),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

/** A name stays text: it makes no markup, link, mention or cell of its own. */
function escaped(text: string): string {
  return text
    .replace(/\s+/g, " ")
    .replace(/[\\`*[\]<>|&~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\./gu, "\\$&")
    .replace(/[@#](?=\w)/g, "$&&#8203;");
}

function fenced(language: string, text: string): string {
  const longest = [...text.matchAll(/`+/g)].reduce((most, [run]) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}
