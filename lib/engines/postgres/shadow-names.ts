import { shortHash } from "../../design/naming";

const PREFIX = "modelwright_shadow_";

/** For a second column, or its twin of a rule. It follows from all that makes the thing, so one of that name can be used again. */
export function shadowName(...facts: unknown[]): string {
  return PREFIX + shortHash(JSON.stringify(facts));
}

/** Triggers fire in the order of their names, and this one has to see what the others have made of the row. */
export function shadowTriggerName(functionName: string): string {
  return `~${functionName}`;
}

export function isShadow({ name }: { name: string }): boolean {
  return name.startsWith(PREFIX) || name.startsWith(shadowTriggerName(PREFIX));
}
