import type { PanelChoices } from "@/app/server/choices";
import type { WayOut } from "@/lib/upgrade/plan";

/** An answer that has no column in the design to be kept with holds for one run, as a choice. */
export function withAnswer(choices: PanelChoices, wayOut: WayOut, sql: string): PanelChoices {
  if (wayOut.kind === "redefine") return choices;
  const list = wayOut.kind === "fill" ? "fill" : "using";
  const others = choices[list]?.filter((item) => !item.startsWith(`${wayOut.target}=`)) ?? [];
  return { ...choices, [list]: [...others, `${wayOut.target}=${sql}`] };
}
