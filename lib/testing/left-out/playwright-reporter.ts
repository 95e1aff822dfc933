import { relative } from "node:path";
import type { Reporter, TestCase, TestResult } from "@playwright/test/reporter";
import { reportLeftOut } from ".";

export default class implements Reporter {
  private readonly skipped: { file: string; reason?: string }[] = [];

  onTestEnd({ location, annotations }: TestCase, { status }: TestResult) {
    if (status === "skipped")
      this.skipped.push({ file: relative(".", location.file), reason: annotations.at(-1)?.description });
  }

  async onEnd() {
    return reportLeftOut(this.skipped) ? undefined : { status: "failed" as const };
  }
}
