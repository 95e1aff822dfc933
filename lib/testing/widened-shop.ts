/** Keys of one type, with all that a second column could lose on its way. `stamps` counts how often the trigger has fired for a row. */
export const SHOP = (type: string): string => `
  CREATE TABLE customers (id ${type} GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text, referrer_id ${type} REFERENCES customers);
  CREATE TABLE orders (
    id ${type === "int" ? "serial" : "bigserial"} CONSTRAINT order_key PRIMARY KEY,
    customer_id ${type} NOT NULL DEFAULT 1 REFERENCES customers ON DELETE CASCADE CHECK (customer_id > 0),
    turns int NOT NULL DEFAULT 0, stamps int NOT NULL DEFAULT 0);
  CREATE UNIQUE INDEX by_customer ON orders (customer_id, id);
  CREATE INDEX recent ON orders ((id % 7)) INCLUDE (turns) WHERE customer_id > 1;
  ALTER TABLE orders REPLICA IDENTITY USING INDEX by_customer, CLUSTER ON order_key, ALTER customer_id SET STATISTICS 50;
  COMMENT ON COLUMN orders.customer_id IS 'who'; COMMENT ON INDEX recent IS 'when';
  COMMENT ON CONSTRAINT orders_customer_id_fkey ON orders IS 'whose'; COMMENT ON SEQUENCE customers_id_seq IS 'next';
  CREATE VIEW buyers AS SELECT customer_id FROM orders;
  CREATE FUNCTION stamp() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.stamps = OLD.stamps + 1; RETURN NEW; END';
  CREATE TRIGGER stamp BEFORE UPDATE ON orders FOR EACH ROW EXECUTE FUNCTION stamp();
  GRANT ALL ON customers, orders, buyers, orders_id_seq TO member; GRANT USAGE ON customers_id_seq TO member;
  GRANT SELECT (id) ON customers TO visitor;`;

export const SHOP_ROWS = (count: number): string => `
  INSERT INTO customers (name) SELECT n FROM generate_series(1, ${count}) n;
  INSERT INTO orders (customer_id) SELECT n FROM generate_series(1, ${count}) n;`;
