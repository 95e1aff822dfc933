/** Of the journal, of kept data, and of all else that is Modelwright's own. */
export const OWN_PREFIX = "modelwright_";

/** The columns of a copy beside those that it is made from. */
export const [VALUE, ROW_ID, COUNTER] = [`${OWN_PREFIX}value`, `${OWN_PREFIX}row`, `${OWN_PREFIX}counter`];
