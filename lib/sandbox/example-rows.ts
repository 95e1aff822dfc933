import { applyUpgrade } from "../engines/postgres";
import type { Database } from "../engines/postgres/connect/database";
import { exampleDesign } from "./example-design";

/** Built by an upgrade, so that its journal knows the example's ids and follows the user's renames. */
export async function seedExample(database: Database): Promise<void> {
  await applyUpgrade(exampleDesign(), database, { by: "Modelwright" });
  await database.withSession(async (session) => {
    for (const statement of EXAMPLE_ROWS) await session.execute(statement);
  });
}

/**
 * Sample rows for `exampleDesign`. They are untidy on purpose, with missing dates and phones and two pets of one name,
 * so that a first "required" or "unique" meets rows that are in its way.
 */
const EXAMPLE_ROWS: readonly string[] = [
  `INSERT INTO clinics (name, city) VALUES
    ('Harbour Vets', 'Bristol'), ('Green Lane Surgery', 'Leeds'), ('The Mobile Clinic', NULL)`,
  `INSERT INTO people (name, email, phone) VALUES
    ('Amara Okafor', 'amara@example.com', '07700 900101'), ('Ben Lindqvist', 'ben@example.com', NULL),
    ('Chloé Martin', 'chloe@example.com', '07700 900103'), ('Dev Patel', 'dev@example.com', '07700 900104'),
    ('Emi Tanaka', 'emi@example.com', NULL), ('Farid Haddad', 'farid@example.com', '07700 900106')`,
  "INSERT INTO clinics_people (clinic_id, person_id) VALUES (1, 1), (1, 2), (1, 3), (2, 3), (2, 4), (2, 5), (3, 6)",
  `INSERT INTO pets (type, name, born_on, owner_id, breed, weight_kg, indoor) VALUES
    ('Dog', 'Rex', '2019-04-12', 1, 'Border collie', 18.40, NULL),
    ('Dog', 'Biscuit', '2021-09-30', 2, 'Beagle', 11.25, NULL),
    ('Dog', 'Luna', NULL, 3, 'Greyhound', 27.80, NULL),
    ('Dog', 'Otto', '2016-01-05', 4, 'Dachshund', NULL, NULL),
    ('Dog', 'Pepper', '2023-06-18', 6, 'Labrador', 30.00, NULL),
    ('Cat', 'Luna', '2020-11-02', 5, NULL, NULL, true),
    ('Cat', 'Miso', NULL, 5, NULL, NULL, true),
    ('Cat', 'Captain', '2014-07-21', 1, NULL, NULL, false),
    ('Cat', 'Fig', NULL, 3, NULL, NULL, NULL)`,
  `INSERT INTO invoices (clinic_id, total, state) VALUES
    (1, 48.50, 'paid'), (1, 312.00, 'sent'), (2, 75.25, 'paid'), (2, 1240.99, 'sent'), (3, 36.00, 'draft')`,
  `INSERT INTO notes (subject_type, subject_id, body) VALUES
    ('Pet', 1, 'Nervous in the waiting room. Book the first slot.'), ('Pet', 3, 'Adopted, so her age is a guess.'),
    ('Pet', 8, 'Kidney diet since March.'), ('Invoice', 2, 'Second reminder sent.'),
    ('Invoice', 4, 'The insurer pays this one.')`,
];
