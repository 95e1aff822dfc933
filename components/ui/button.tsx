import type { LucideIcon } from "lucide-react";
import type { ComponentProps, ReactElement } from "react";
import { classes } from "./classes";
import { Spinner } from "./spinner";
import { Tooltip } from "./tooltip";

const VARIANTS = {
  primary: "bg-accent text-on-accent enabled:hover:opacity-90",
  secondary: "border border-line-strong bg-surface enabled:hover:bg-hover",
  ghost: "enabled:hover:bg-hover aria-expanded:bg-hover",
  danger: "bg-danger text-on-accent enabled:hover:opacity-90",
};

const SHAPE = "inline-flex shrink-0 items-center justify-center rounded-md disabled:opacity-45";

export interface ButtonProps extends ComponentProps<"button"> {
  variant?: keyof typeof VARIANTS;
  size?: "small" | "medium";
  icon?: LucideIcon;
  /** Shows a spinner in place of the icon, and takes no click. */
  busy?: boolean;
}

export function Button({
  variant = "secondary",
  size = "medium",
  icon: Icon,
  busy,
  disabled,
  className,
  children,
  ...rest
}: ButtonProps): ReactElement {
  const box = size === "small" ? "h-7 px-2 text-xs" : "h-8 px-3";
  return (
    <button
      type="button"
      disabled={disabled || busy}
      className={classes(SHAPE, "gap-1.5 whitespace-nowrap font-medium", box, VARIANTS[variant], className)}
      {...rest}
    >
      {busy ? <Spinner /> : Icon && <Icon aria-hidden className="size-3.5 shrink-0" />}
      {children}
    </button>
  );
}

export interface IconButtonProps extends Omit<ComponentProps<"button">, "children"> {
  icon: LucideIcon;
  /** Its accessible name and its tooltip. */
  label: string;
  shortcut?: string;
}

export function IconButton({ icon: Icon, label, shortcut, className, ...rest }: IconButtonProps): ReactElement {
  return (
    <Tooltip text={shortcut ? `${label} (${shortcut})` : label}>
      <button
        type="button"
        aria-label={label}
        className={classes(
          SHAPE,
          VARIANTS.ghost,
          "size-7 text-muted enabled:hover:text-ink aria-pressed:bg-accent-soft aria-pressed:text-accent",
          className,
        )}
        {...rest}
      >
        <Icon aria-hidden className="size-4" />
      </button>
    </Tooltip>
  );
}
