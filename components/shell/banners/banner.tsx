import type { ComponentProps, ReactElement, ReactNode } from "react";
import { Button, Notice, type Tone } from "@/components/ui";

/** A notice across the page, under the top bar. */
export function Banner({ tone, children }: { tone: Tone; children: ReactNode }): ReactElement {
  return (
    <Notice tone={tone} className="shrink-0 rounded-none! border-b">
      {children}
    </Notice>
  );
}

/** Stands in the banner's line of text, and makes it no taller. */
export function BannerButton(props: ComponentProps<typeof Button>): ReactElement {
  return <Button size="small" className="-my-1 ml-2" {...props} />;
}
