/** CI sets this, since it has every program: a test that is left out there fails the run. */
export const MUST_RUN_ALL = Boolean(process.env.MODELWRIGHT_TEST_ALL);

let reason: string | undefined;

/** Ends the running test, or the suite that is being set up, which then counts as skipped for want of `what`. */
export function leaveOutFor(what: string): never {
  reason = `for want of ${what}`;
  throw new Error(`This test needs ${what}.`);
}

/** The reason is kept apart from the error, which the code under test may catch. */
export function takeReason(): string | undefined {
  const taken = reason;
  reason = undefined;
  return taken;
}

/** Prints how many tests each file left out, and why. Gives whether the run may still pass. */
export function reportLeftOut(tests: { file: string; reason?: string }[]): boolean {
  const told = tests.filter(({ reason }) => reason || MUST_RUN_ALL);
  if (told.length === 0) return true;
  console.log(`Left out${MUST_RUN_ALL ? ", which MODELWRIGHT_TEST_ALL forbids" : ""}:`);
  const lines = told.map(({ file, reason = "skipped" }) => `${file}, ${reason}`);
  for (const line of new Set(lines.toSorted()))
    console.log(`  ${lines.filter((one) => one === line).length} in ${line}`);
  return !MUST_RUN_ALL;
}
