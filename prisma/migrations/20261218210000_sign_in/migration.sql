CREATE TABLE signed_in_clients (
  id uuid PRIMARY KEY,
  time timestamptz(3) NOT NULL,
  user_id text NOT NULL,
  client_id text NOT NULL,
  name text,
  destination text NOT NULL,
  renewed_at timestamptz(3),
  revoked_at timestamptz(3),
  expires_at timestamptz(3) NOT NULL
);
CREATE INDEX signed_in_clients_user_id_idx ON signed_in_clients (user_id);

CREATE TABLE sign_in_records (
  kind text NOT NULL,
  id_hash text NOT NULL,
  payload text NOT NULL,
  grant_id uuid REFERENCES signed_in_clients (id) ON DELETE CASCADE ON UPDATE CASCADE,
  anonymous boolean NOT NULL,
  consumed_at timestamptz(3),
  expires_at timestamptz(3) NOT NULL,
  PRIMARY KEY (kind, id_hash)
);
CREATE INDEX sign_in_records_grant_id_idx ON sign_in_records (grant_id);
CREATE INDEX sign_in_records_kind_anonymous_expires_at_idx ON sign_in_records (kind, anonymous, expires_at);

CREATE TABLE sso_identities (
  issuer text NOT NULL,
  subject text NOT NULL,
  user_id text NOT NULL,
  PRIMARY KEY (issuer, subject)
);
CREATE UNIQUE INDEX sso_identities_user_id_issuer_key ON sso_identities (user_id, issuer);
