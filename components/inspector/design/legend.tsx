import type { ReactElement } from "react";
import { cssColour, LINE_COLOURS } from "@/components/canvas/appearance/colours";
import { DASHES, linePath, markPath } from "@/lib/layout/line-shape";
import { type Link, type LinkEnd, type RowRule, RULE_SIGNS } from "@/lib/layout/picture";
import { Section } from "../forms/layout";

const LINES: [Link["kind"], LinkEnd["mark"], LinkEnd["mark"], string][] = [
  ["association", "many", "one", "Many belong to one"],
  ["association", "many", "optional", "Many belong to one or none"],
  ["association", "many", "many", "Many to many"],
  ["inheritance", "none", "parent", "Inherits from"],
  ["polymorphic", "many", "none", "Polymorphic: one of several"],
  ["uses", "none", "arrow", "A view reads a table"],
  ["bundle", "dot", "arrow", "The links of a closed group"],
];
const RULES: [RowRule["kind"], string][] = [
  ["unique", "Unique"],
  ["partlyUnique", "Unique with others, or in some rows"],
  ["index", "An index starts with it"],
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
            <path d={linePath([START, END])} strokeDasharray={DASHES[kind]} />
            <path d={markPath(from, START, END) + markPath(to, END, START)} />
          </svg>
          {meaning}
        </p>
      ))}
      {RULES.map(([kind, meaning]) => (
        <p key={kind} className="flex items-center gap-3 text-muted">
          <span className="w-16 text-center font-bold text-[10px]">{RULE_SIGNS[kind]}</span>
          {meaning}
        </p>
      ))}
    </Section>
  );
}
