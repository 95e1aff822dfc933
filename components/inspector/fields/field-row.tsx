import {
  Asterisk,
  Binary,
  Braces,
  Brackets,
  Calendar,
  Hash,
  List,
  type LucideIcon,
  Shapes,
  ToggleLeft,
  Type,
} from "lucide-react";
import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { classes, Tooltip } from "@/components/ui";
import type { Dialect } from "@/lib/design/dialect";
import { updateField } from "@/lib/design/edit/fields";
import type { Field, FieldType } from "@/lib/design/field";
import { commonType } from "@/lib/design/field-type";
import type { Id } from "@/lib/design/id";
import { RULE_SIGNS } from "@/lib/layout/picture";

const ICONS: [RegExp, LucideIcon][] = [
  [/text|char/, Type],
  [/time|date|interval/, Calendar],
  [/(?<!po)int(eger)?$|numeric|decimal|float|double|real/, Hash],
  [/boolean/, ToggleLeft],
  [/json/, Braces],
  [/uuid|bytea|blob|binary/, Binary],
];

export function iconOfType(type: FieldType, dialect: Dialect | undefined): LucideIcon {
  if (type.array) return Brackets;
  if (type.kind === "enum") return List;
  const name = commonType(type.name, dialect)?.name ?? "";
  return ICONS.find(([pattern]) => pattern.test(name))?.[1] ?? Shapes;
}

/** With the signs that the canvas has for them. */
const SWITCHES = [
  { flag: "required", label: "Required", sign: <Asterisk className="size-3.5" /> },
  { flag: "unique", label: "Unique", sign: RULE_SIGNS.unique },
  { flag: "indexed", label: "Indexed", sign: RULE_SIGNS.index },
] as const;

/** A field's three commonest rules, each one click away on its line. The keyboard has the same in the field's form. */
export function FieldSwitches({ modelId, field }: { modelId: Id; field: Field }): ReactElement {
  const { edit } = useEditorStore().getState();
  return (
    <div className="flex pr-0.5">
      {SWITCHES.map(({ flag, label, sign }) => (
        <Tooltip key={flag} text={label}>
          <button
            type="button"
            tabIndex={-1}
            aria-pressed={field[flag] === true}
            disabled={field.virtual && flag !== "required"}
            className={classes(
              "grid size-6 place-items-center rounded font-bold text-[10px] disabled:invisible",
              field[flag] ? "text-accent" : "text-muted opacity-0 hover:bg-line group-hover/member:opacity-100",
            )}
            // The focus stays where it is, and with it the meaning of the keys.
            onMouseDown={(event) => event.preventDefault()}
            onClick={() =>
              edit(`Change ${label}`, (design) =>
                updateField(design, modelId, field.id, { [flag]: !field[flag] || undefined }),
              )
            }
          >
            <span aria-hidden>{sign}</span>
            <span className="sr-only">
              {label}: {field.name}
            </span>
          </button>
        </Tooltip>
      ))}
    </div>
  );
}
