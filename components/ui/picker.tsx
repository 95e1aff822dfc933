"use client";

import { ChevronDown, Plus } from "lucide-react";
import { Popover } from "radix-ui";
import { type ReactElement, useState } from "react";
import { classes } from "./classes";
import { CONTROL } from "./input";
import { FLOATING } from "./menu";
import { type Choice, SearchList, type SearchListProps } from "./search-list";

export interface PickerProps extends Pick<SearchListProps, "label" | "freeChoice"> {
  /** The current choice. Without one, the picker is a button that adds something, and shows its label. */
  value?: string;
  code?: boolean;
  /** Asked only while it is open. */
  choices(): Choice[];
}

/** Chooses from a long list by typing. */
export function Picker({ label, value, code, choices, freeChoice }: PickerProps): ReactElement {
  const [isOpen, setOpen] = useState(false);
  const isAdding = value === undefined;
  return (
    <Popover.Root open={isOpen} onOpenChange={setOpen}>
      <Popover.Trigger
        aria-label={isAdding ? undefined : `${label}: ${value}`}
        className={classes(
          CONTROL,
          "flex h-8 items-center gap-1.5 text-left",
          isAdding && "border-dashed text-muted hover:text-ink",
          code && "font-mono text-xs",
        )}
      >
        {isAdding && <Plus aria-hidden className="size-3.5 shrink-0" />}
        <span className="flex-1 truncate">{value ?? label}</span>
        {!isAdding && <ChevronDown aria-hidden className="size-3.5 shrink-0 text-muted" />}
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label={label}
          align="end"
          sideOffset={4}
          collisionPadding={8}
          className={classes(
            FLOATING,
            "flex max-h-(--radix-popover-content-available-height) w-(--radix-popover-trigger-width) min-w-72 flex-col",
          )}
        >
          <SearchList
            label={label}
            choices={isOpen ? choices() : []}
            freeChoice={freeChoice}
            onChoose={() => setOpen(false)}
          />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
