import type { Reporter, TestCase, TestModule, TestSuite } from "vitest/node";
import { reportLeftOut } from ".";

export default class implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]) {
    const tests = modules.flatMap((module) => [...module.children.allTests("skipped")]);
    if (!reportLeftOut(tests.map((test) => ({ file: test.module.relativeModuleId, reason: reasonOf(test) }))))
      process.exitCode = 1;
  }
}

function reasonOf(task: TestCase | TestSuite | TestModule): string | undefined {
  return (task.meta() as { reason?: string }).reason ?? ("parent" in task ? reasonOf(task.parent) : undefined);
}
