import { LoaderCircle } from "lucide-react";
import type { ReactElement } from "react";

/** With a label it announces itself; without one it is decoration beside text that does. */
export function Spinner({ label }: { label?: string }): ReactElement {
  const wheel = <LoaderCircle aria-hidden className="size-4 shrink-0 animate-spin" />;
  if (label === undefined) return wheel;
  return (
    <span role="status" className="inline-flex items-center gap-2 text-muted">
      {wheel}
      {label}
    </span>
  );
}
