export const GENERATED = "// Written by Modelwright. The next export replaces this file.";
