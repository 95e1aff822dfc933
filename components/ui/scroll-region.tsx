import type { ComponentProps, ReactElement } from "react";
import { classes } from "./classes";

/** Content without controls of its own, which the keyboard has to reach in order to scroll it. */
export function ScrollRegion({
  label,
  className,
  ...rest
}: ComponentProps<"section"> & { label: string }): ReactElement {
  return (
    <section
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls.
      tabIndex={0}
      aria-label={label}
      className={classes("overflow-auto -outline-offset-2", className)}
      {...rest}
    />
  );
}
