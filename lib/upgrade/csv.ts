/** As COPY writes and reads it. */
export function csvField(value: string | null): string {
  if (value === null) return "";
  return value === "" || value === "\\." || /[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}
