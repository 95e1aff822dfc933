"use client";

import { Check, type LucideIcon } from "lucide-react";
import { DropdownMenu as Radix } from "radix-ui";
import type { ReactElement, ReactNode } from "react";
import { classes } from "./classes";

export const FLOATING = "z-50 rounded-lg border bg-raised shadow-float outline-none";
const CONTENT = `${FLOATING} max-h-(--radix-dropdown-menu-content-available-height) min-w-48 max-w-96 overflow-y-auto p-1`;

export interface MenuProps {
  /** A `Button` or an `IconButton`. */
  trigger: ReactElement;
  align?: "start" | "end";
  onOpen?: () => void;
  className?: string;
  children: ReactNode;
}

export function Menu({ trigger, align = "start", onOpen, className, children }: MenuProps): ReactElement {
  return (
    <Radix.Root modal={false} onOpenChange={(isOpen) => isOpen && onOpen?.()}>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      <Radix.Portal>
        <Radix.Content
          align={align}
          sideOffset={4}
          collisionPadding={8}
          onCloseAutoFocus={keepTakenFocus}
          // A long menu scrolls, and whatever scrolls has to be within the keyboard's reach.
          tabIndex={0}
          className={classes(CONTENT, className)}
        >
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

/** An item may have moved the focus on, to a field or a dialog, and the trigger should not take it back. */
function keepTakenFocus(event: Event): void {
  if (document.activeElement !== document.body) event.preventDefault();
}

export interface PointMenuProps {
  label: string;
  /** In the window's coordinates. */
  at: { x: number; y: number };
  onClose: () => void;
  children: ReactNode;
}

/** A menu at the pointer, open for as long as it is rendered. */
export function PointMenu({ label, at, onClose, children }: PointMenuProps): ReactElement {
  return (
    <Radix.Root open modal={false} onOpenChange={onClose}>
      <Radix.Trigger aria-label={label} tabIndex={-1} className="fixed size-0" style={{ left: at.x, top: at.y }} />
      <Radix.Portal>
        <Radix.Content
          // Beside the pointer, a long menu can slide up until all of it shows.
          side="right"
          align="start"
          collisionPadding={8}
          onCloseAutoFocus={(event) => event.preventDefault()}
          tabIndex={0}
          className={CONTENT}
        >
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

export interface MenuItemProps {
  icon?: LucideIcon;
  /** At the right: a shortcut, or a detail. */
  hint?: ReactNode;
  /** Given at all, it makes the item one of a set of choices. */
  checked?: boolean;
  danger?: boolean;
  disabled?: boolean;
  onSelect: () => void;
  children: ReactNode;
}

export function MenuItem({ icon, hint, checked, danger, disabled, onSelect, children }: MenuItemProps): ReactElement {
  const Icon = checked ? Check : icon;
  return (
    <Radix.Item
      {...(checked !== undefined && { role: "menuitemradio", "aria-checked": checked })}
      disabled={disabled}
      onSelect={() => onSelect()}
      className={classes(
        "flex min-h-8 cursor-pointer select-none items-center gap-2 rounded-md px-2 py-1 outline-none data-disabled:cursor-default data-highlighted:bg-hover data-disabled:opacity-45",
        danger && "text-danger",
      )}
    >
      {Icon ? (
        <Icon aria-hidden className="size-4 shrink-0 opacity-75" />
      ) : (
        checked === false && <span className="w-4 shrink-0" />
      )}
      <span className="min-w-0 flex-1 truncate">{children}</span>
      {hint && <span className="max-w-48 shrink-0 truncate pl-4 text-muted text-xs">{hint}</span>}
    </Radix.Item>
  );
}

export function MenuLabel({ children }: { children: ReactNode }): ReactElement {
  return <Radix.Label className="truncate px-2 py-1 font-medium text-muted text-xs">{children}</Radix.Label>;
}

export function MenuSeparator(): ReactElement {
  return <Radix.Separator className="-mx-1 my-1 h-px bg-line" />;
}
