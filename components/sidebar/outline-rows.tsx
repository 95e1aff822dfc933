import {
  ChevronRight,
  CircleAlert,
  CornerDownRight,
  Dot,
  Eye,
  FileCode,
  List,
  type LucideIcon,
  Table2,
} from "lucide-react";
import type { ReactElement } from "react";
import { cssColour, TINTS } from "@/components/canvas/appearance/colours";
import { classes } from "@/components/ui";
import type { Problem } from "@/lib/schema/problems";
import type { Entry, Section } from "./entries";

const ICONS: Record<Entry["kind"], LucideIcon> = {
  model: Table2,
  subclass: CornerDownRight,
  field: Dot,
  enum: List,
  view: Eye,
  definition: FileCode,
};

/** The keys pass over headings, and a section opens by itself for what is selected in it. */
export function SectionRow({ section, isFolded }: { section: Section; isFolded: boolean }): ReactElement {
  const { name, colour, entries } = section;
  return (
    <div
      aria-hidden
      title={name}
      className="flex h-7 cursor-pointer items-center gap-1.5 rounded-md pr-2 pl-1 font-semibold text-xs hover:bg-hover"
    >
      <ChevronRight className={classes("size-3.5 shrink-0 text-muted", !isFolded && "rotate-90")} />
      {colour && <span className="size-2 shrink-0 rounded-full" style={{ background: cssColour(TINTS[colour][0]) }} />}
      <span className="truncate">{name}</span>
      <span className="ml-auto font-normal text-[11px] text-muted tabular-nums">
        {entries.filter(({ kind }) => kind !== "field").length.toLocaleString("en-US")}
      </span>
    </div>
  );
}

interface EntryRowProps {
  entry: Entry;
  id: string;
  isSelected: boolean;
  /** It has the ring while the list has the keyboard's focus. */
  isCurrent: boolean;
  /** It is not on the named diagram that is shown. */
  isElsewhere: boolean;
  severity: Problem["severity"] | undefined;
}

export function EntryRow({ entry, id, isSelected, isCurrent, isElsewhere, severity }: EntryRowProps): ReactElement {
  const { kind, name, hint, depth } = entry;
  const Icon = ICONS[kind];
  return (
    // biome-ignore lint/a11y/useFocusableInteractive: the list has the focus, and names its active option.
    <div
      id={id}
      role="option"
      aria-label={name}
      aria-selected={isSelected}
      title={hint ? `${name} (${hint})` : name}
      style={{ paddingLeft: 10 + Math.min(depth, 6) * 12 }}
      className={classes(
        "flex h-7 cursor-pointer items-center gap-1.5 rounded-md pr-2 outline-accent/60 -outline-offset-1 hover:bg-hover aria-selected:bg-accent-soft aria-selected:font-medium aria-selected:text-accent",
        isCurrent && "group-focus-visible/list:outline-1",
        isElsewhere && "text-muted",
      )}
    >
      <Icon aria-hidden className={classes("size-3.5 shrink-0", kind === "subclass" ? "text-family" : "text-wire")} />
      <span className="mr-auto truncate">{name}</span>
      {hint && <span className="max-w-[40%] shrink-0 truncate font-normal text-[11px] text-muted">{hint}</span>}
      {severity === "error" && <CircleAlert aria-hidden className="size-3.5 shrink-0 text-danger" />}
      {severity === "warning" && <span className="mx-1 size-1.5 shrink-0 rounded-full bg-warning/70" />}
    </div>
  );
}
