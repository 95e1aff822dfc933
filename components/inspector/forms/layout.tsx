import { ChevronRight, X } from "lucide-react";
import { type ReactElement, type ReactNode, useEffect, useRef, useState } from "react";
import { classes } from "@/components/ui";

export function Section({
  title,
  count,
  children,
}: {
  title: string;
  count?: number;
  children: ReactNode;
}): ReactElement {
  return (
    <section aria-label={title} className="grid grid-cols-1 gap-1.5 border-t px-4 py-3">
      <h3 className="truncate font-semibold text-[11px] text-muted uppercase tracking-wider">
        {title}
        {count ? (
          <span className="ml-1.5 rounded-full bg-hover px-1.5 py-px font-medium tracking-normal">{count}</span>
        ) : undefined}
      </h3>
      {children}
    </section>
  );
}

/** A caption beside its control, which carries its own accessible name. One that `isWide` stands above it. */
export function Property({
  label,
  isWide,
  children,
}: {
  label: string;
  isWide?: boolean;
  children: ReactNode;
}): ReactElement {
  return (
    <div className={classes("grid items-start", isWide ? "grid-cols-1" : "grid-cols-[5.5rem_minmax(0,1fr)] gap-2")}>
      <span aria-hidden className={classes("text-muted", isWide ? "pb-1" : "py-1.5")}>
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
