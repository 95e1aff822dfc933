import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { leaveOutFor } from "./left-out";

/** A program that is on this machine, but that npm cannot install. `.ci/run` installs each. */
export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  return folders
    .map((folder) => join(folder, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** The program's path. Without it, the running test is left out. */
export function needProgram(name: string): string {
  return findProgram(name) ?? leaveOutFor(name);
}
