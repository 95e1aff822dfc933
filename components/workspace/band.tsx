import type { ComponentProps, ReactElement, ReactNode } from "react";
import { Button, Notice, type Tone } from "@/components/ui";

/** A notice across the page, under the top bar. */
export function Band({ tone, children }: { tone: Tone; children: ReactNode }): ReactElement {
  return (
    <Notice tone={tone} className="shrink-0 rounded-none! border-b">
      {children}
    </Notice>
  );
}

/** Stands in the band's line of text, and makes it no taller. */
export function BandButton(props: ComponentProps<typeof Button>): ReactElement {
  return <Button size="small" className="-my-1 ml-2" {...props} />;
}
