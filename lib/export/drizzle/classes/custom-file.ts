import { sourceText } from "../../typescript/declaration";
import type { ClassContext } from "./field-members";

/** It names no model outside its comment, so it compiles whatever becomes of the design. */
export function customFile({ names, memberNames }: ClassContext): string {
  const model = memberNames.models.find((candidate) => !candidate.abstract);
  const name = model ? names.ofClass(model) : "Person";
  const comment = `// This file is yours: an export never replaces it.
//
// To give a model methods, hooks or accessors, export a function named "extend" and the model's name.
// Its subclasses inherit them. The functions may live in other files, if this one exports them.
//
//   import type { ${name}Base } from "./models";
//
//   export function extend${name}(Base: typeof ${name}Base) {
//     class Custom${name} extends Base {
//       override afterSave() {
//         console.log(this.savedChanges);
//       }
//     }
//     return Custom${name};
//   }
//
// Declare the class and then return it: with \`return class …\`, TypeScript cannot follow its uses of other models.`;
  return sourceText(comment, "export {};");
}
