import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Checkbox, Select } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { Property } from "./layout";
import { NumberEdit, TextEdit, type TextEditProps } from "./text-edit";

type KeysOf<Part, Value> = { [Key in keyof Part]-?: NonNullable<Part[Key]> extends Value ? Key : never }[keyof Part];
type TextOptions = Omit<TextEditProps, "label" | "value" | "apply">;

/** Controls for the properties of one part of the design. An empty text, an unticked box and the first option each leave the property out. */
export interface Form<Part> {
  update(design: Design, changes: Partial<Part>): Design;
  set(label: string, changes: Partial<Part>): void;
  text(key: KeysOf<Part, string>, label: string, options?: TextOptions): ReactElement;
  number(key: KeysOf<Part, number>, label: string, fractions?: boolean): ReactElement;
  flag(key: KeysOf<Part, boolean>, label: string): ReactElement;
  /** A property that is on unless it is false. */
  unlessOff(key: KeysOf<Part, boolean>, label: string): ReactElement;
  choice<Key extends KeysOf<Part, string>>(
    key: Key,
    label: string,
    absent: string,
    options: Partial<Record<NonNullable<Part[Key]> & string, string>>,
  ): ReactElement;
  /** Storage parameters, as `fillfactor=70, …`. */
  parameters(key: KeysOf<Part, Record<string, string>>): ReactElement;
}

export function useForm<Part extends object>(part: Part, update: Form<Part>["update"]): Form<Part> {
  const { edit } = useEditorStore().getState();
  const change = (key: keyof Part, value: unknown): Partial<Part> => ({ [key]: value }) as Partial<Part>;
  const set = (label: string, changes: Partial<Part>): void =>
    edit(`Change ${label}`, (design) => update(design, changes));
  return {
    update,
    set,
    text: (key, label, options) => (
      <Property label={label} isWide={options?.sql !== undefined}>
        <TextEdit
          {...options}
          label={label}
          value={part[key] as string | undefined}
          apply={(design, text) => update(design, change(key, text || undefined))}
        />
      </Property>
    ),
    number: (key, label, fractions) => (
      <Property label={label}>
        <NumberEdit
          label={label}
          placeholder="none"
          fractions={fractions}
          value={part[key] as number | undefined}
          apply={(design, value) => update(design, change(key, value))}
        />
      </Property>
    ),
    flag: (key, label) => (
      <Checkbox
        label={label}
        checked={part[key] === true}
        onChange={(checked) => set(label, change(key, checked || undefined))}
      />
    ),
    unlessOff: (key, label) => (
      <Checkbox
        label={label}
        checked={part[key] !== false}
        onChange={(checked) => set(label, change(key, checked ? undefined : false))}
      />
    ),
    choice(key, label, absent, options) {
      const listed = Object.entries(options).map(([value, words]) => ({ value, label: String(words) }));
      return (
        <Property label={label}>
          <Select
            aria-label={label}
            value={listed.find(({ value }) => value === part[key])?.value ?? ""}
            options={[{ value: "", label: absent }, ...listed]}
            onChange={(value) => set(label, change(key, value || undefined))}
          />
        </Property>
      );
    },
    parameters: (key) => (
      <Property label="Storage">
        <TextEdit
          code
          label="Storage parameters"
          placeholder="none, or name=value"
          value={Object.entries(part[key] ?? {})
            .map((pair) => pair.join("="))
            .join(", ")}
          accepts={(text) => listOf(text).every((pair) => /^[\w.]+\s*=\s*[^=]+$/.test(pair))}
          apply={(design, text) =>
            update(
              design,
              change(key, text ? Object.fromEntries(listOf(text).map((pair) => pair.split(/\s*=\s*/))) : undefined),
            )
          }
        />
      </Property>
    ),
  };
}

/** A copy with the changes made, and without the properties that they leave out. */
export function changed<Part extends object>(part: Part, changes: Partial<Part>): Part {
  return Object.fromEntries(Object.entries({ ...part, ...changes }).filter(([, value]) => value !== undefined)) as Part;
}

/** An empty list or map is left out of the design. */
export function orNothing<Part extends object>(part: Part): Part | undefined {
  return Object.keys(part).length > 0 ? part : undefined;
}

/** The items of a text that has commas or line breaks between them. */
export function listOf(text: string): string[] {
  return text
    .split(/[,\n]/)
    .map((item) => item.trim())
    .filter(Boolean);
}

export const DEFERRAL = { immediate: "Deferrable", deferred: "Deferred at first" };

export const ON_CONFLICT = {
  rollback: "Roll the transaction back",
  fail: "Fail, and keep earlier rows",
  ignore: "Skip the row",
  replace: "Replace",
};
