/** Saves `content` through the browser. */
export function download(fileName: string, content: BlobPart): void {
  const url = URL.createObjectURL(new Blob([content]));
  downloadFrom(fileName, url);
  // Some browsers read the address only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export function downloadFrom(fileName: string, url: string): void {
  Object.assign(document.createElement("a"), { href: url, download: fileName }).click();
}

/** "Vet clinic" gives `vet-clinic`. */
export function fileStem(name: string): string {
  const words = name.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu);
  return words?.join("-").slice(0, 80) ?? "design";
}
