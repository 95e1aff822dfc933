export const GENERATED = "// Written by Modelwright. The next export replaces this file.";

export const SCHEMA_HEADER = `// The tables, written by Modelwright. You may edit them and run \`modelwright upgrade\` on this folder.
// What Drizzle has no words for is in modelwright.json.`;
