import { ModelwrightError } from "../../../design/error";

/** The file that `sqlite:PATH` names. What follows a `?` is for other programs, as in a Rails app's URL. */
export function pathOf(url: string): string {
  const path = url
    .trim()
    .replace(/^\w+:(\/\/)?/, "")
    .replace(/\?\w+=[^/]*$/, "");
  if (path === "" || path === ":memory:" || path.includes("\0"))
    throw new ModelwrightError("A SQLite URL has to name a file, as in sqlite:data/app.db.");
  return path;
}
