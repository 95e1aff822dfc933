import { type DocumentBase, Dog, Note, type PersonBase, type PetBase } from "./models";
import type { JsonOptions } from "./runtime";

export const events: string[] = [];

export function extendPet(Base: typeof PetBase) {
  class CustomPet extends Base {
    override get name(): string {
      return super.name;
    }

    override set name(value: string) {
      super.name = value.trim();
    }

    greet() {
      return this instanceof Dog ? `${this.name} barks` : `${this.name} stares`;
    }

    async rename(name: string) {
      await this.update({ name });
    }

    override beforeValidation() {
      events.push("beforeValidation");
    }

    override afterValidation() {
      if (this.name === "Satan") this.addError("name", "would upset the neighbours");
    }

    override beforeSave() {
      events.push(`beforeSave ${this.changes.name?.from} to ${this.changes.name?.to}`);
    }

    override async afterSave() {
      events.push(`afterSave ${this.savedChanges.name?.to}`);
      if (this.name !== "Trouble" || !(this instanceof Dog)) return;
      await Note.create({ body: "Written by a hook", subject: this });
      throw new Error("The hook refuses.");
    }

    override beforeDestroy() {
      events.push("beforeDestroy");
    }

    override afterDestroy() {
      events.push("afterDestroy");
    }

    override toJSON(options?: JsonOptions) {
      return { ...super.toJSON(options), greeting: this.greet() };
    }
  }
  return CustomPet;
}

export function extendPerson(Base: typeof PersonBase) {
  class CustomPerson extends Base.delegate("profile", ["bio"]) {
    override beforeSave() {
      if (this.changes.password) this.passwordDigest = `hash of ${this.password}`;
    }
  }
  return CustomPerson;
}

export function extendDocument(Base: typeof DocumentBase) {
  class CustomDocument extends Base {
    get heading() {
      return this.title.toUpperCase();
    }
  }
  return CustomDocument;
}
