import { ModelwrightError } from "../design/error";
import type { Choices } from "../upgrade/plan";

/** As commander gives them. */
export interface ChoiceOptions {
  db?: string;
  allowDestructive?: boolean;
  approve?: string[];
  online?: boolean;
  expand?: boolean;
  keep?: boolean;
  rename?: string[];
  notRename?: string[];
  undo?: boolean;
  subscribersReady?: boolean;
  using?: string[];
  fill?: string[];
  only?: string[];
  probeTimeout?: string;
  lockTimeout?: string;
}

export function choicesOf(options: ChoiceOptions): Choices {
  const { allowDestructive, approve, online, keep, rename, notRename, undo, using, fill, only } = options;
  const probeTimeoutMs = milliseconds("--probe-timeout", options.probeTimeout);
  const lockTimeoutMs = milliseconds("--lock-timeout", options.lockTimeout);
  return {
    allowDestructive,
    approve,
    online,
    expand: options.expand,
    keep,
    renames: rename,
    notRenames: notRename,
    undoRevert: undo,
    using,
    fill,
    only,
    subscribersReady: options.subscribersReady,
    probeTimeoutMs,
    lockTimeoutMs,
  };
}

const DAY_SECONDS = 86_400;

function milliseconds(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const seconds = Number(text);
  if (!(seconds > 0 && seconds <= DAY_SECONDS))
    throw new ModelwrightError(`${flag} takes a number of seconds, above 0 and up to ${DAY_SECONDS}.`);
  return Math.ceil(seconds * 1000);
}
