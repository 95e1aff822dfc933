import { ModelwrightError } from "@/lib/design/error";
import { checkSize, isImportable, isPassedOver, unsearchedFolderOf } from "@/lib/import/limits";
import type { Order } from "./use-import";

export interface Upload {
  /** For the design: that of the folder, or of the first file. */
  name: string;
  files: { path: string; content: Blob }[];
}

/** From the file chooser. For a folder, each file knows its path from that folder's name on. */
export function uploadOf(files: File[]): Upload {
  return named(files.map((file) => ({ path: file.webkitRelativePath || file.name, content: file })));
}

export async function uploadOfDrop({ items, files }: DataTransfer): Promise<Upload> {
  // The browser empties the list as soon as the event has been handled.
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return uploadOf([...files]);
  return named((await Promise.all(entries.map(filesUnder))).flat());
}

/** The files go end to end, since one part is far cheaper to send than thousands. */
export function orderOf({ name, files }: Upload): Order<"files"> {
  const sent = files.length === 1 ? files : files.filter(({ path }) => isImportable(path));
  if (sent.length === 0) throw new ModelwrightError(`${name} holds no file of a kind that Modelwright imports.`);
  const unsearched = new Set(files.length === 1 ? [] : files.flatMap(({ path }) => unsearchedFolderOf(path) ?? []));
  const content = new Blob(sent.map((file) => file.content));
  checkSize(name, content.size, sent.length);
  const sizes = sent.map((file) => ({ path: file.path, size: file.content.size }));
  return { kind: "files", name, content, files: [...sizes, ...[...unsearched].map((path) => ({ path, size: 0 }))] };
}

function named(files: Upload["files"]): Upload {
  const [first = ""] = files[0]?.path.split("/") ?? [];
  if (!files.every(({ path }) => path.startsWith(`${first}/`))) return { name: first.replace(/\.\w+$/, ""), files };
  return { name: first, files: files.map((file) => ({ ...file, path: file.path.slice(first.length + 1) })) };
}

async function filesUnder(entry: FileSystemEntry): Promise<Upload["files"]> {
  const path = entry.fullPath.slice(1);
  if (entry.isFile) {
    const content = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path, content }];
  }
  if (path.includes("/") && isPassedOver(`${entry.name}/`)) return [{ path: `${path}/`, content: new Blob() }];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Upload["files"][] = [];
  // A folder comes a hundred entries at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found.flat();
    found.push(...(await Promise.all(batch.map(filesUnder))));
  }
}
