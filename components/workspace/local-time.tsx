import type { ReactElement } from "react";

/** A date and time in the reader's own zone and language. */
export function LocalTime({ at }: { at: Date | string }): ReactElement {
  const date = new Date(at);
  return (
    <time dateTime={date.toISOString()}>{date.toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}</time>
  );
}
