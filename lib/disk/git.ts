import { execFile } from "node:child_process";
import { ModelwrightError } from "../design/error";

interface GitOptions {
  cwd?: string;
  input?: string;
}

/** What git prints. Its failure is thrown in its own words. */
export function git(words: string[], { cwd, input }: GitOptions = {}): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const child = execFile("git", words, { cwd, encoding: "buffer", maxBuffer: Infinity }, (error, out, said) => {
      if (!error) return resolve(out);
      const cause = error.code === "ENOENT" ? "git is not installed" : said.toString().trim() || error.message;
      reject(new ModelwrightError(`git ${words[0]} failed: ${cause}`));
    });
    // git may end before it has read its input.
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** For a question to which a failure is an answer, as it is outside a repository. */
export function tryGit(words: string[], options?: GitOptions): Promise<Buffer | undefined> {
  return git(words, options).catch(() => undefined);
}
