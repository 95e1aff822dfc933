import type { Design } from "../../lib/design/design";
import type { Model } from "../../lib/design/model";
import { sketch } from "../../lib/testing/sketch";

/** These models in two columns. With positions, opening them does not wait for the arranging worker to start. */
export function placed(...models: Model[]): Design {
  const positions = models.map(({ id }, place) => [id, { x: (place % 2) * 400, y: Math.floor(place / 2) * 250 }]);
  return { ...sketch(...models), layout: { positions: Object.fromEntries(positions) } };
}
