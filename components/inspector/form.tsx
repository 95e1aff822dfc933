import { ChevronRight, X } from "lucide-react";
import { type ReactElement, type ReactNode, useEffect, useRef, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Checkbox, classes, Select } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { NumberEdit, TextEdit, type TextEditProps } from "./text-edit";

export function Section({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <section aria-label={title} className="grid grid-cols-1 gap-1.5 border-t px-4 py-3">
      <h3 className="font-semibold text-[11px] text-muted uppercase tracking-wider">{title}</h3>
      {children}
    </section>
  );
}

/** A caption beside its control, which carries its own accessible name. */
export function Property({ label, children }: { label: string; children: ReactNode }): ReactElement {
  return (
    <div className="grid grid-cols-[5.5rem_minmax(0,1fr)] items-start gap-2">
      <span aria-hidden className="py-1.5 text-muted">
        {label}
      </span>
      <div className="grid grid-cols-1 gap-1.5">{children}</div>
    </div>
  );
}

/** What few need. It is rendered only while it is open. */
export function More({ label = "More", children }: { label?: string; children: ReactNode }): ReactElement {
  const [isOpen, setOpen] = useState(false);
  const content = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (isOpen) content.current?.scrollIntoView({ block: "nearest" });
  }, [isOpen]);
  return (
    <>
      <button
        type="button"
        aria-expanded={isOpen}
        className="flex min-h-6 w-fit items-center gap-1 rounded text-left text-muted hover:text-ink"
        onClick={() => setOpen(!isOpen)}
      >
        <ChevronRight aria-hidden className={classes("size-3.5 shrink-0", isOpen && "rotate-90")} />
        {label}
      </button>
      {isOpen && (
        <div ref={content} className="grid scroll-mt-9 scroll-mb-3 grid-cols-1 gap-1.5">
          {children}
        </div>
      )}
    </>
  );
}

/** The controls for one of several like things, under its name in the database. */
export function Subform({ name, children }: { name: string; children: ReactNode }): ReactElement {
  return (
    <fieldset aria-label={name} className="grid min-w-0 grid-cols-1 gap-1.5 rounded-md bg-sunken p-2">
      <p className="truncate font-mono text-xs">{name}</p>
      {children}
    </fieldset>
  );
}

export function Flags({ children }: { children: ReactNode }): ReactElement {
  return <div className="flex flex-wrap gap-x-3.5">{children}</div>;
}

export function Hint({ children }: { children: ReactNode }): ReactElement {
  return <p className="wrap-anywhere text-muted text-xs">{children}</p>;
}

export function Chips({
  items,
  onRemove,
}: {
  items: { id: string; name: string }[];
  onRemove: (id: string) => void;
}): ReactElement | undefined {
  if (items.length === 0) return undefined;
  return (
    <ul className="flex flex-wrap gap-1 pt-1">
      {items.map(({ id, name }) => (
        <li key={id} className="flex h-6 max-w-full items-center rounded bg-hover pl-2 text-xs">
          <span title={name} className="truncate">
            {name}
          </span>
          <button
            type="button"
            aria-label={`Remove ${name}`}
            className="grid size-6 shrink-0 place-items-center text-muted hover:text-danger"
            onClick={() => onRemove(id)}
          >
            <X aria-hidden className="size-3" />
          </button>
        </li>
      ))}
    </ul>
  );
}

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
      <Property label={label}>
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
