import type { ReactElement } from "react";
import { cssColour, LINE_COLOURS } from "@/components/canvas/appearance/colours";
import { linePath, markPath } from "@/lib/layout/line-shape";
import type { Link, LinkEnd } from "@/lib/layout/picture";
import { Section } from "../forms/layout";

const LINES: [Link["kind"], LinkEnd["mark"], LinkEnd["mark"], string][] = [
  ["association", "many", "one", "Many belong to one"],
  ["association", "many", "optional", "Many belong to one or none"],
  ["association", "many", "many", "Many to many"],
  ["inheritance", "none", "parent", "Inherits from"],
  ["polymorphic", "many", "none", "Polymorphic: one of several"],
];
const [START, END] = [
  { x: 1, y: 10 },
  { x: 63, y: 10 },
];

export function Legend(): ReactElement {
  return (
    <Section title="Notation">
      {LINES.map(([kind, from, to, meaning]) => (
        <p key={meaning} className="flex items-center gap-3 text-muted">
          <svg
            aria-hidden
            width={64}
            height={20}
            stroke={cssColour(LINE_COLOURS[kind])}
            strokeWidth={1.25}
            fill={cssColour("surface")}
          >
            <path d={linePath([START, END])} strokeDasharray={kind === "polymorphic" ? "6 4" : undefined} />
            <path d={markPath(from, START, END) + markPath(to, END, START)} />
          </svg>
          {meaning}
        </p>
      ))}
    </Section>
  );
}
