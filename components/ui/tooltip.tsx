"use client";

import { Tooltip as Radix } from "radix-ui";
import type { ReactElement, ReactNode } from "react";

export function Tooltip({ text, children }: { text: ReactNode; children: ReactElement }): ReactElement {
  return (
    <Radix.Provider delayDuration={400} disableHoverableContent>
      <Radix.Root>
        {/* Focus that a dialog or menu hands back after a click should not pop a tooltip. */}
        <Radix.Trigger
          asChild
          onFocus={(event) => event.currentTarget.matches(":focus-visible") || event.preventDefault()}
        >
          {children}
        </Radix.Trigger>
        <Radix.Portal>
          <Radix.Content
            sideOffset={6}
            collisionPadding={8}
            className="z-50 max-w-72 rounded-md bg-ink px-2 py-1 text-surface text-xs"
          >
            {text}
          </Radix.Content>
        </Radix.Portal>
      </Radix.Root>
    </Radix.Provider>
  );
}
