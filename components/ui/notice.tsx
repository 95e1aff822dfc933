import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { classes } from "./classes";

export type Tone = "neutral" | "accent" | "success" | "warning" | "danger";

const TONES: Record<Tone, { ground: string; text: string; icon: LucideIcon }> = {
  neutral: { ground: "bg-hover", text: "text-muted", icon: Info },
  accent: { ground: "bg-accent-soft", text: "text-accent", icon: Info },
  success: { ground: "bg-success-soft", text: "text-success", icon: CircleCheck },
  warning: { ground: "bg-warning-soft", text: "text-warning", icon: TriangleAlert },
  danger: { ground: "bg-danger-soft", text: "text-danger", icon: CircleAlert },
};

export function Badge({ tone = "neutral", children }: { tone?: Tone; children: ReactNode }): ReactElement {
  const { ground, text } = TONES[tone];
  return (
    <span
      className={classes(
        "inline-flex h-5 shrink-0 items-center gap-1 whitespace-nowrap rounded px-1.5 font-medium text-xs",
        ground,
        text,
      )}
    >
      {children}
    </span>
  );
}

export interface NoticeProps {
  tone?: Tone;
  title?: string;
  /** A button or two, below the text. */
  action?: ReactNode;
  className?: string;
  children?: ReactNode;
}

export function Notice({ tone = "neutral", title, action, className, children }: NoticeProps): ReactElement {
  const { ground, text, icon: Icon } = TONES[tone];
  return (
    <div
      role={tone === "danger" ? "alert" : "status"}
      className={classes("flex gap-2 rounded-lg px-3 py-2", ground, className)}
    >
      <Icon aria-hidden className={classes("mt-0.5 size-4 shrink-0", text)} />
      <div className="wrap-anywhere min-w-0 flex-1">
        {title && <p className="font-semibold">{title}</p>}
        {children}
        {action && <div className="mt-2 flex flex-wrap gap-2">{action}</div>}
      </div>
    </div>
  );
}

export interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, action, children }: EmptyStateProps): ReactElement {
  return (
    <div className="m-auto flex max-w-sm flex-col items-center gap-1 p-8 text-center">
      <span className="mb-2 grid size-10 place-items-center rounded-full bg-hover text-muted">
        <Icon aria-hidden className="size-5" />
      </span>
      <p className="font-semibold">{title}</p>
      {children && <p className="text-muted">{children}</p>}
      {action && <div className="mt-3 flex gap-2">{action}</div>}
    </div>
  );
}
