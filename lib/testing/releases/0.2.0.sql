SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public._prisma_migrations (
    id character varying(36) NOT NULL,
    checksum character varying(64) NOT NULL,
    finished_at timestamp with time zone,
    migration_name character varying(255) NOT NULL,
    logs text,
    rolled_back_at timestamp with time zone,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    applied_steps_count integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.accounts (
    user_id text NOT NULL,
    password_hash text
);
CREATE TABLE public.api_keys (
    id uuid NOT NULL,
    name text NOT NULL,
    kind text NOT NULL,
    hash text NOT NULL,
    hint text NOT NULL,
    user_id text,
    project text,
    role text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    revoked_at timestamp(3) with time zone
);
CREATE TABLE public.approvals (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    subject text NOT NULL,
    status text NOT NULL,
    lifetime_s integer NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL,
    user_id text,
    initiators text[],
    project text,
    tool text,
    classification text,
    hook text,
    input text,
    input_bytes integer DEFAULT 0 NOT NULL,
    call_id text,
    used_by text,
    automation text,
    run_id text,
    step_id text,
    message text,
    decided_by text,
    decided_at timestamp(3) with time zone,
    reason text
);
CREATE TABLE public.audit_horizon (
    id integer NOT NULL,
    before timestamp(3) with time zone NOT NULL,
    seq integer NOT NULL,
    hash text NOT NULL,
    signature text NOT NULL,
    CONSTRAINT audit_horizon_id_check CHECK ((id = 1))
);
CREATE TABLE public.audit_receipts (
    id bigint NOT NULL,
    chain text NOT NULL,
    entries text NOT NULL,
    mac text NOT NULL
)
WITH (toast_tuple_target='8160');
CREATE SEQUENCE public.audit_receipts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.audit_receipts_id_seq OWNED BY public.audit_receipts.id;
CREATE TABLE public.audit_seals (
    chain text NOT NULL,
    seq integer NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    previous text NOT NULL,
    entries text NOT NULL,
    hash text NOT NULL,
    signature text NOT NULL
);
ALTER TABLE ONLY public.audit_seals ALTER COLUMN entries SET STORAGE EXTERNAL;
CREATE TABLE public.automation_definitions (
    id text NOT NULL,
    steps text NOT NULL,
    used_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.automation_runs (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    automation text NOT NULL,
    version integer,
    definition_id text NOT NULL,
    trigger text NOT NULL,
    source text,
    initiator text,
    payload text NOT NULL,
    status text DEFAULT 'queued'::text NOT NULL,
    steps text DEFAULT '[]'::text NOT NULL,
    error text,
    finished_at timestamp(3) with time zone,
    due_at timestamp(6) with time zone,
    claim uuid
);
CREATE TABLE public.call_stats (
    kind text NOT NULL,
    period timestamp(3) with time zone NOT NULL,
    subject text NOT NULL,
    detail text NOT NULL,
    user_id text NOT NULL,
    status text NOT NULL,
    count integer NOT NULL,
    total_ms double precision NOT NULL,
    max_ms double precision NOT NULL
);
CREATE TABLE public.config_changes (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    actor text NOT NULL,
    section text NOT NULL,
    name text NOT NULL,
    action text NOT NULL,
    before text,
    after text,
    changed text NOT NULL
);
CREATE TABLE public.function_versions (
    name text NOT NULL,
    version integer NOT NULL,
    source text NOT NULL,
    actor text NOT NULL,
    "time" timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.installation (
    id integer NOT NULL,
    config_version integer DEFAULT 0 NOT NULL,
    settings text DEFAULT '{}'::text NOT NULL,
    data_key text NOT NULL,
    CONSTRAINT installation_id_check CHECK ((id = 1))
);
CREATE TABLE public.mcp_letters (
    id bigint NOT NULL,
    address text NOT NULL,
    content text NOT NULL,
    posted_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE SEQUENCE public.mcp_letters_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.mcp_letters_id_seq OWNED BY public.mcp_letters.id;
CREATE TABLE public.mcp_sessions (
    key text NOT NULL,
    log_level text,
    subscriptions text[] DEFAULT ARRAY[]::text[],
    ended boolean DEFAULT false NOT NULL,
    updated_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.oauth_connections (
    id uuid NOT NULL,
    slot text NOT NULL,
    user_id text NOT NULL,
    server text NOT NULL,
    provider text NOT NULL,
    client text NOT NULL,
    account text,
    scopes text[],
    sealed text,
    refreshing_until timestamp(3) with time zone,
    "time" timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.oauth_flows (
    id uuid NOT NULL,
    share_key text,
    state_hash text NOT NULL,
    slot text NOT NULL,
    user_id text NOT NULL,
    server text NOT NULL,
    provider text NOT NULL,
    project text,
    sealed text NOT NULL,
    status text DEFAULT 'pending'::text NOT NULL,
    error text,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.oauth_revocations (
    id uuid NOT NULL,
    slot text NOT NULL,
    user_id text NOT NULL,
    provider text NOT NULL,
    client text NOT NULL,
    sealed text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    due_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.password_links (
    token_hash text NOT NULL,
    user_id text,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.rate_limit_hits (
    bucket text NOT NULL,
    seq bigint NOT NULL,
    "time" timestamp(6) with time zone NOT NULL,
    expires_at timestamp(6) with time zone NOT NULL
);
CREATE TABLE public.resources (
    section text NOT NULL,
    name text NOT NULL,
    spec text NOT NULL,
    secrets text,
    revision integer NOT NULL,
    updated_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.rest_executions (
    key text NOT NULL,
    fingerprint text NOT NULL,
    claim uuid NOT NULL,
    answer text,
    alive_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.server_listings (
    server text NOT NULL,
    address text NOT NULL,
    listing text NOT NULL
);
CREATE TABLE public.sessions (
    id text NOT NULL,
    user_id text NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.sign_in_attempts (
    bucket text NOT NULL,
    count integer NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.sign_in_records (
    kind text NOT NULL,
    id_hash text NOT NULL,
    payload text NOT NULL,
    grant_id uuid,
    anonymous boolean NOT NULL,
    consumed_at timestamp(3) with time zone,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.signed_in_clients (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    user_id text NOT NULL,
    client_id text NOT NULL,
    name text,
    destination text NOT NULL,
    renewed_at timestamp(3) with time zone,
    revoked_at timestamp(3) with time zone,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.sso_identities (
    issuer text NOT NULL,
    subject text NOT NULL,
    user_id text NOT NULL
);
CREATE TABLE public.tool_calls (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    user_id text NOT NULL,
    project text NOT NULL,
    tool text NOT NULL,
    server text,
    classification text,
    door text NOT NULL,
    method text NOT NULL,
    key_id text,
    run_id text,
    execution_id text,
    outcome text NOT NULL,
    reason text,
    duration_ms double precision NOT NULL,
    input text,
    input_state text NOT NULL,
    output text,
    output_state text NOT NULL,
    hooks text NOT NULL,
    hook_marks text[]
)
WITH (toast_tuple_target='8160');
CREATE TABLE public.tool_catalog_listings (
    name text NOT NULL,
    revision integer NOT NULL,
    due_at timestamp(3) with time zone NOT NULL,
    fetched_at timestamp(3) with time zone,
    error text,
    tool_count integer NOT NULL,
    tools text NOT NULL
);
CREATE TABLE public.webhook_deliveries (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    automation text NOT NULL,
    listener_id text NOT NULL,
    event_id text,
    used_id uuid,
    source text NOT NULL,
    sender text NOT NULL,
    status text NOT NULL,
    http_status integer NOT NULL,
    reason text,
    hint text,
    run_id uuid,
    body text
);
ALTER TABLE ONLY public.audit_receipts ALTER COLUMN id SET DEFAULT nextval('public.audit_receipts_id_seq'::regclass);
ALTER TABLE ONLY public.mcp_letters ALTER COLUMN id SET DEFAULT nextval('public.mcp_letters_id_seq'::regclass);
INSERT INTO public._prisma_migrations VALUES ('3aef1a82-8ad8-47be-9323-b01ed70e4b34', 'a134b53af5bca5ecc597cdd90eec72ad6c5bf895ad6e121d690e2626f5073019', '2026-12-19 23:37:36.673038+00', '20261218000000_core', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('da27c290-956f-41c7-98a6-f64bbf5189da', 'ee0b697677e509af3fb6baba4f4b2f7bb579dacac94de0e63e1dca8a2442c1a8', '2026-12-19 23:37:36.682508+00', '20261218000100_catalog', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('6d5729d4-0593-437b-b12a-e86b8df3e3ff', 'd6bb3fa2f25022dc795a3d96ab4060db1f2f9c7b7a6d79f7d42bac6c40989a6d', '2026-12-19 23:37:36.690945+00', '20261218000100_seals', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('6f85afde-22f8-4873-ac6d-23f5ca10626e', '78fcdc642aa184e1c3d5984d9546528eeb89d99a36a7b74392075a641d71acc8', '2026-12-19 23:37:36.699732+00', '20261218203000_approvals', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('b2ac1f88-e064-4a57-b45f-6ce8c4d3a266', '6b6cfedb2ffeade259fe2c85747eea7c9166d63da6876148c933dcbd5925453f', '2026-12-19 23:37:36.717469+00', '20261218203000_oauth', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('872c1ab1-909b-4497-8653-3c7ad1d9d732', 'b6f7f3f2dc11d808c80afc443ee0a89eac84b3caecc4ecfa690bbf65225edad7', '2026-12-19 23:37:36.72439+00', '20261218203000_rate_limits_and_tool_catalogs', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('2416c457-af8c-4954-8c4d-0db0223f0f7f', '54bbb480d0f3e2a7eed7a924f13ac31bc4e75b5889142b282637ef9da0bde55b', '2026-12-19 23:37:36.738713+00', '20261218203500_automations', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('f54620f1-1b3f-4301-8a90-a0e27831e133', '9b0e55115dfaf3b4e7cb7d3037813d9fce81d6b8ed5dbd5d37b0b0d7f5a5bbb0', '2026-12-19 23:37:36.742793+00', '20261218203500_function_versions', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('114b9601-b33d-496c-9b83-fce2dc3aa4b1', 'fc8a6c837bcb773707c35bc4bb20db5c8ec1c062b966f922264236e5ffd9b53b', '2026-12-19 23:37:36.755738+00', '20261218210000_sign_in', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public._prisma_migrations VALUES ('89f5d851-4251-4884-8dec-83888847bda7', '072136a32cda60d4d00178541862b4b6a4d29f10491e4576f55569cbe1380436', '2026-12-19 23:37:36.758568+00', '20261219220000_hook_periods', NULL, NULL, '2026-12-19 23:37:36.633558+00', 1);
INSERT INTO public.accounts VALUES ('admin@example.org', 'scrypt$32768$8$3$D9qz7OWYt5QBrZMnYb7nrQ$rzuw71eSyKaU7KC-lsZ7-iSsUGIw2sZVV9cxEoDUaU4');
INSERT INTO public.api_keys VALUES ('01a290ab-0aeb-700e-9dbf-e781cc969016', 'test', 'agent', 'iN3pzZJ9ggnwg6Qilg5Eus98aK1s9EFoj9c91zRAmZM', '-juI', 'agent@example.org', 'support', NULL, '2026-12-19 23:37:38.283+00', NULL);
INSERT INTO public.approvals VALUES ('01a290ab-0b5e-73a4-9e18-7ac13d88d108', '2026-12-19 23:37:38.398+00', 'OmSLkRQma2_B1JwIVtHlftPZNpJOxc1yJVwKBfqFEJw', 'pending', 3600, '2026-12-20 00:37:38.398+00', 'agent@example.org', '{}', 'support', 'hr_remove', 'DANGEROUS', 'Approval', 'v1.MZ21Cu-NeMpvLr5vSt0BGD_zPIegccTZxD31Wa_N', 2, '01a290ab-0b55-73e5-ab49-ad1027f46209', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.audit_seals VALUES ('calls', 1, '2026-12-19 23:37:38.606+00', '', '01a290ab-0b16-726f-87a1-5f9fb8fb4bd2 2026-12-19T23:37:38.326Z nikohKHsRDaU3q0azgtBkd3dhq96bjRYSWwigaq0dDY pending
01a290ab-0b16-726f-87a1-5f9fb8fb4bd2 2026-12-19T23:37:38.326Z 39J2F9rtB4JIEZ41SAG9xaki6TGnFisSz_j53xbykQg
01a290ab-0b48-72e8-919b-d97ddb163cb1 2026-12-19T23:37:38.376Z v25JwgMpi0y9O19aOPfbWWMJEdSv3KVHAsXmAk4PuKI
01a290ab-0b55-73e5-ab49-ad1027f46209 2026-12-19T23:37:38.389Z uiUNqE3WW7U0H4-WPGsjCHNdysdB8WZZDKotlbZ_jnI
', 'wO71oYf_M_vt7n1yUf88yknY52h-V1u0nzuZBWY2j0o', 'SBYpXztcQ7ENRSqAtcLX84EYCKx08KiBmOVvtVrES0uWdjPK1LBNgpS4vOcj2CjjP-WsL-HX_u9fJoq2v1RzCg');
INSERT INTO public.audit_seals VALUES ('changes', 1, '2026-12-19 23:37:38.62+00', '', '01a290ab-088f-72dc-9b57-52b42bce2e25 2026-12-19T23:37:37.280Z ViKYjO2jxpc0aoPiCX4PZeovEmbCKhcQZtGtffE3nOQ
01a290ab-088f-72dc-9b57-57dbc9bb4d95 2026-12-19T23:37:37.280Z gk9WwcK6ANX3_NOnAg28XnwEpovoQUlGL6-4uP2RUJk
01a290ab-088f-72dc-9b57-581d59507998 2026-12-19T23:37:37.280Z HqNlcS3f031TZz_Mn694Lh9TFUVey62Go32fSs1Inp8
01a290ab-088f-72dc-9b57-5fd49953241d 2026-12-19T23:37:37.280Z oSAmb1i3_PyoRd_9rLANds60V9HTVd2UcVkBCDphe0M
01a290ab-088f-72dc-9b57-60b4b9503da8 2026-12-19T23:37:37.280Z or7g0GHtdQvW8wUmjTxmXOmU3jTyaKlPBG0OGlvX6aI
01a290ab-088f-72dc-9b57-66eb86e2593d 2026-12-19T23:37:37.280Z T31Hb9y5_0-QstMUaE92VbpbdS6X9DAwxlTh5zX3Yz0
01a290ab-088f-72dc-9b57-68fc6a335876 2026-12-19T23:37:37.280Z -Ueuv4Ytj2_Zk4vqq7faT36IClx0e_jn9Je2KpT-tJk
01a290ab-088f-72dc-9b57-6ec211f138eb 2026-12-19T23:37:37.280Z -7UVzwyGc2Kl5qtvhQGxEGCjNQTekdJ9tocjEfdWjNA
01a290ab-088f-72dc-9b57-73ffe7de6efd 2026-12-19T23:37:37.280Z JrvP8BzFANFXYQUDhIM6z9UOVnrmTIUOCpinI7uNb9M
01a290ab-088f-72dc-9b57-76b12c2f1e4f 2026-12-19T23:37:37.280Z jpXBmUIZDbApJ7NSdX5n6A19SefyEEcVnxbBLWMk9zM
01a290ab-088f-72dc-9b57-7afc36894c97 2026-12-19T23:37:37.280Z if7nBbkczqRs5mGCmuymeBUh2sQVFXn8BFEn1gIQSIE
01a290ab-0890-7225-8387-9f6caf45bb94 2026-12-19T23:37:37.280Z IlOhSl03yv87J9Sr_dlV1F9JjBSXJU9qPYeTsGg3FeI
01a290ab-0890-7225-8387-a373accc0fbd 2026-12-19T23:37:37.280Z ieNh9fuxe0nu64ct8ubeoVDrakCSlR10PUKNXErqEC8
01a290ab-0890-7225-8387-a7d4e1d06612 2026-12-19T23:37:37.280Z 9YvRl8YkAeY3rbG3E3bsDqs-UdsZ417OZxn7TJ8NVjU
01a290ab-0890-7225-8387-a9f138612fcd 2026-12-19T23:37:37.280Z jEwX3sJ7A0pRqegv17dImdxGKEyWkr3P5JUmt0yoNxo
01a290ab-0890-7225-8387-ac2173a44693 2026-12-19T23:37:37.280Z bV51B8pvPNOJgVWHv-0208u5zCoXpNaBLEpB5qVuuds
01a290ab-0890-7225-8387-b38cd25e9eb7 2026-12-19T23:37:37.280Z 7w19J7GjVMrbzoEYrg5nA_ERDCbaN7FVXC5HUpPIu-Y
01a290ab-0890-7225-8387-b78c66eda963 2026-12-19T23:37:37.280Z C1WHkdzl1GYkZOMCSIpN8Kwa7sMywRBNT_kLWJtLtsA
01a290ab-0890-7225-8387-bae00fc6e934 2026-12-19T23:37:37.280Z 9gphvW5DKpa1KoZHLLImVC9vVqdi_IHpb8jZv5W3GpA
01a290ab-0890-7225-8387-bd4742e59107 2026-12-19T23:37:37.280Z f1Lvu7vWQwt4Did19itW2sxOlgDVnNcXPNfzdiuYZRY
01a290ab-0890-7225-8387-c1762b0547fc 2026-12-19T23:37:37.280Z z5bGZwyB9AigD8Tl8eljA4Z7QPxqZIFsRmIkgvhhsdk
01a290ab-0890-7225-8387-c4fd49458223 2026-12-19T23:37:37.280Z qfdJG8dLeuZSIq29LE2fLHCd2O3JEt86QKmCkZfZA8U
01a290ab-0890-7225-8387-cbbe49bcdde0 2026-12-19T23:37:37.280Z 5MV5FO6aKW7fyZjkWSsPRgOyuZ5MEmK4YwQKj4dNZ2c
01a290ab-0890-7225-8387-ce53c0c044fc 2026-12-19T23:37:37.280Z D8jdnMRJPaXhzs-UYvDrLPRH8obtKzgKtGHfMGdc-mg
01a290ab-0890-7225-8387-d03c7e6d63a3 2026-12-19T23:37:37.280Z oPq5xhkX_6ChZSj6aDfFeRQypEyDjrNccijcPQetbyI
01a290ab-09ad-727c-b95d-1627a60aead2 2026-12-19T23:37:37.963Z 8xqv5DW6xW3uckRIEscUTgygObptUkode9PZA6_XQt0
01a290ab-0adc-7015-b0ee-7f3fce609971 2026-12-19T23:37:38.266Z abq_Dl7x37OfxV5VVZub945m4GkUfFRF-unj_w6pb40
01a290ab-0af0-7322-b248-3896e1afdb5d 2026-12-19T23:37:38.287Z p0ntD6u9kWJZfIGVYN8x17zH3RRFRyDm00GNiCOV_Nk
01a290ab-0b9e-723e-95d4-a1aad413b4de 2026-12-19T23:37:38.448Z KAHTqbs5rnGVbfyPDa01VXavXrOuM97XF-W4pnMk_Ys
', 'p_O2E1feJTfDzscgHiIbY6M0yDx1RxGgLFPS4vgzDOc', 'wS8L1CbkephKAFZSmMtMjR4u32xnYMd-udv6N12LnRKBsDzwBu8d2xIDeSKw7n1eeo6ug0cm20IR3JUOCFXZCw');
INSERT INTO public.automation_definitions VALUES ('nuHq7Gb63MFKT2FJF_jStW5mk7wNQyOxrYSvKtvaEUA', 'v1._0EhR8-5GyKhBTAkkN026hCKSQEq4D2ZqpPskW-MrAejH5NfuBRhpeYXpuBSnl2DkbX7bPqZlbQQkqOVcb7qUhg_hs7ogo67TVgUQqRONerDatwsan0JLetBfbUu76B2VZEkEKdAfnzkYT02OoUAsegGTdW7rzj-v1qwFyfTLtc877ukH8qOFf_mtRi50rLW', '2026-12-19 23:37:38.42+00');
INSERT INTO public.automation_runs VALUES ('01a290ab-0b75-7348-8919-62954b09ead9', '2026-12-19 23:37:38.422+00', 'onboard', 1, 'nuHq7Gb63MFKT2FJF_jStW5mk7wNQyOxrYSvKtvaEUA', 'webhook', '01a290ab-0b75-7348-8919-5d8e39da3837', NULL, '{"email":"new@example.org"}', 'waiting', '[{"id":"add","type":"upsert_user","status":"succeeded","attempts":1,"started_at":"2026-12-19T23:37:38.431Z","input":{"user":"new@example.org"},"output":{"user":"new@example.org","created":true,"groups":[]},"repeatable":true,"finished_at":"2026-12-19T23:37:38.489Z"},{"id":"pause","type":"wait","status":"waiting","attempts":0,"started_at":"2026-12-19T23:37:38.490Z","input":{"seconds":31536000},"resume_at":"2027-12-19T23:37:38.490Z","repeatable":true}]', NULL, NULL, '2027-12-19 23:37:38.490494+00', NULL);
INSERT INTO public.call_stats VALUES ('denial', '2026-12-19 23:00:00+00', 'Approval', 'hr_remove', '', 'DENIED', 1, 16.73, 16.73);
INSERT INTO public.call_stats VALUES ('denial', '2026-12-19 23:00:00+00', 'Files', 'hr_lookup', '', 'DENIED', 1, 4.81, 4.81);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Approval', 'enforce', '', 'DENIED', 1, 16.315, 16.315);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Cards', 'enforce', '', 'ALLOWED', 1, 0.399, 0.399);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Fields', 'enforce', '', 'MUTATED', 1, 2.179, 2.179);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Files', 'enforce', '', 'ALLOWED', 1, 0.815, 0.815);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Files', 'enforce', '', 'DENIED', 1, 0.628, 0.628);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Limit', 'enforce', '', 'ALLOWED', 2, 6.550000000000001, 4.599);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'PII', 'shadow', '', 'ALLOWED', 2, 0.40099999999999997, 0.287);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Refunds', 'enforce', '', 'ALLOWED', 2, 14.213999999999999, 12.578);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Rules', 'enforce', '', 'ALLOWED', 3, 0.381, 0.127);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Scope', 'enforce', '', 'ALLOWED', 1, 0.035, 0.035);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-19 23:00:00+00', 'Scope', 'enforce', '', 'MUTATED', 1, 0.113, 0.113);
INSERT INTO public.call_stats VALUES ('outcome', '2026-12-19 23:37:00+00', '', '', '', 'DENIED', 2, 21.54, 16.73);
INSERT INTO public.call_stats VALUES ('outcome', '2026-12-19 23:37:00+00', '', '', '', 'MUTATED', 1, 43.38, 43.38);
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-52b42bce2e25', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'projects', 'support', 'create', NULL, '{"name":"support","description":"Support desk"}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-57dbc9bb4d95', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'admin@example.org', 'create', NULL, '{"id":"admin@example.org","role":"super_admin","status":"active","groups":[],"attributes":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-581d59507998', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'agent@example.org', 'create', NULL, '{"id":"agent@example.org","role":"member","status":"active","groups":["support"],"attributes":{"team":"eu","badge":9007199254740993}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-5fd49953241d', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'gone@example.org', 'create', NULL, '{"id":"gone@example.org","role":"member","status":"suspended","groups":[],"attributes":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-60b4b9503da8', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'oauth_providers', 'own', 'create', NULL, '{"id":"own","client_id":"fixture","oauth2":{"authorization_request":{"endpoint":"http://127.0.0.1:45657/authorize","params":{"prompt":"consent"}},"token_request":{"endpoint":"http://127.0.0.1:45657/token"},"pkce":{"enabled":true}}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-66eb86e2593d', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'servers', 'demo', 'create', NULL, '{"name":"demo","builtin":"demo","access":"everyone","timeout_ms":60000,"on_change":"flag","sessions":"shared","tools":{},"prefix":"demo_"}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-68fc6a335876', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'servers', 'hr', 'create', NULL, '{"name":"hr","url":"http://127.0.0.1:45657/mcp","headers":{"Authorization":null},"secrets":{"TOKEN":null},"access":"granted","timeout_ms":60000,"on_change":"quarantine","sessions":"shared","tools":{"remove":{"classification":"DANGEROUS"},"personal":{"auth":{"provider":"own","scopes":["read"]}}},"prefix":"hr_"}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-6ec211f138eb', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'grants', 'Support reads HR', 'create', NULL, '{"name":"Support reads HR","group":"support","server":"hr","expires_at":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-73ffe7de6efd', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'functions', 'no-big-refunds', 'create', NULL, '{"name":"no-big-refunds","source":"export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })","timeout_ms":60000,"allowed_hosts":[],"version":1}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-76b12c2f1e4f', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'extensions', 'dlp', 'create', NULL, '{"name":"dlp","project":null,"endpoints":{"pre":"http://127.0.0.1:45657/pre"},"auth":{"type":"bearer"},"timeout_ms":5000,"retries":0,"cache_ttl_s":60,"inputs_override":"replace"}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-088f-72dc-9b57-7afc36894c97', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Fields', 'create', NULL, '{"name":"Fields","event":"post_tool_use","pattern":"pii_field_redaction","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["ssn"],"placeholder":"[REDACTED]"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-9f6caf45bb94', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Cards', 'create', NULL, '{"name":"Cards","event":"post_tool_use","pattern":"credit_card_blocking","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"after","failure_mode":"closed","timeout_ms":null,"options":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-a373accc0fbd', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Scope', 'create', NULL, '{"name":"Scope","event":"pre_tool_use","pattern":"query_scope_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["limit","page_size","count","max_results"],"max":50}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-a7d4e1d06612', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Files', 'create', NULL, '{"name":"Files","event":"pre_tool_use","pattern":"sensitive_file_guard","priority":100,"enabled":true,"mode":"enforce","project":"support","phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"patterns":[".env",".env.*",".env-*",".env~",".envrc","*.pem","*.key","*.p12","*.pfx","*.jks","*.ppk","id_rsa","id_dsa","id_ecdsa","id_ed25519",".ssh/",".aws/",".kube/",".gnupg/",".azure/",".config/gcloud/",".docker/config.json",".npmrc",".netrc",".pypirc",".pgpass",".git-credentials",".htpasswd","etc/shadow","proc/*/environ"]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-a9f138612fcd', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'PII', 'create', NULL, '{"name":"PII","event":"pre_tool_use","pattern":"pii_detection","priority":100,"enabled":true,"mode":"shadow","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"mode":"block","types":["email"],"custom_patterns":[]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-ac2173a44693', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Limit', 'create', NULL, '{"name":"Limit","event":"pre_tool_use","pattern":"rate_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"max_calls":1000,"window_s":60,"per":"user"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-b38cd25e9eb7', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Refunds', 'create', NULL, '{"name":"Refunds","event":"pre_tool_use","function":"no-big-refunds","filter":"ctx.toolkit == \"hr\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-b78c66eda963', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'DLP', 'create', NULL, '{"name":"DLP","event":"pre_tool_use","extension":"dlp","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"open","timeout_ms":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-bae00fc6e934', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Hours', 'create', NULL, '{"name":"Hours","event":"pre_tool_use","pattern":"write_authorization","filter":"ctx.toolkit == \"demo\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"blocked_classifications":["WRITE","DESTRUCTIVE","DANGEROUS"],"business_hours":{"timezone":"Europe/London","start":"22:00","end":"06:00","days":["mon","fri"]}}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-bd4742e59107', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Rules', 'create', NULL, '{"name":"Rules","event":"access","pattern":"rules","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"default_action":"allow","rules":[{"toolkit":"demo","tool":"delete_*","action":"deny"}]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-c1762b0547fc', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Approval', 'create', NULL, '{"name":"Approval","event":"pre_tool_use","pattern":"require_approval","filter":"ctx.classification == \"DANGEROUS\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"wait_s":0,"expires_s":3600}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-c4fd49458223', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Canary', 'create', NULL, '{"name":"Canary","event":"pre_tool_use","pattern":"experiment","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"variants":[{"name":"old","weight":90,"server":"hr"},{"name":"new","weight":10,"server":"demo"}],"include":[],"exclude":[]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-cbbe49bcdde0', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'automations', 'onboard', 'create', NULL, '{"name":"onboard","published":true,"trigger":{"type":"webhook","enabled":true,"auth":"hmac","allowed_cidrs":["127.0.0.0/8"],"listener_id":"4bce3c24-258d-4a87-bb37-7bc7a7077436","secret_generated":false},"steps":[{"id":"add","type":"upsert_user","user":"{{ ctx.trigger.email }}"},{"id":"pause","type":"wait","seconds":31536000}],"version":1}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-ce53c0c044fc', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'tests', 'Limits are capped', 'create', NULL, '{"name":"Limits are capped","tool":"demo_search_tickets","user":"agent@example.org","project":"default","input":{"query":"x","limit":900},"expect":{"outcome":"MUTATED"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0890-7225-8387-d03c7e6d63a3', '2026-12-19 23:37:37.28+00', 'GATEHOUSE_ADMIN_KEY', 'tool_catalogs', 'other', 'create', NULL, '{"name":"other","url":"http://127.0.0.1:45657","interval_s":300,"enabled":false}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-09ad-727c-b95d-1627a60aead2', '2026-12-19 23:37:37.963+00', 'GATEHOUSE_ADMIN_KEY', 'password_links', 'admin@example.org', 'create', NULL, NULL, '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0adc-7015-b0ee-7f3fce609971', '2026-12-19 23:37:38.266+00', 'admin@example.org', 'passwords', 'admin@example.org', 'update', NULL, NULL, '["password"]');
INSERT INTO public.config_changes VALUES ('01a290ab-0af0-7322-b248-3896e1afdb5d', '2026-12-19 23:37:38.287+00', 'GATEHOUSE_ADMIN_KEY', 'keys', 'test', 'create', NULL, '{"id":"01a290ab-0aeb-700e-9dbf-e781cc969016","name":"test","kind":"agent","hint":"-juI","user":"agent@example.org","project":"support","role":null,"created_at":"2026-12-19T23:37:38.283Z"}', '[]');
INSERT INTO public.config_changes VALUES ('01a290ab-0b9e-723e-95d4-a1aad413b4de', '2026-12-19 23:37:38.448+00', 'automation onboard (run 01a290ab-0b75-7348-8919-62954b09ead9)', 'users', 'new@example.org', 'create', NULL, '{"id":"new@example.org","role":"member","status":"active","groups":[],"attributes":{}}', '[]');
INSERT INTO public.function_versions VALUES ('no-big-refunds', 1, 'export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })', 'GATEHOUSE_ADMIN_KEY', '2026-12-19 23:37:37.663+00');
INSERT INTO public.installation VALUES (1, 5, '{"audit_retention_days":null,"audit_payloads":true}', 'v1.QGMSws_L1oJL-oF_5CQCKbMcOhoPjSpAaOIo96hsHkkAIh9eTvoclZ6Nh3NUFyynjPmKAXp4SY69usASts8L6yeL4safcs0');
INSERT INTO public.rate_limit_hits VALUES ('p3xHp6ZgqVJjCZAB_1iYAS', 1, '2026-12-19 23:37:38.334749+00', '2026-12-19 23:38:38.334749+00');
INSERT INTO public.rate_limit_hits VALUES ('p3xHp6ZgqVJjCZAB_1iYAS', 2, '2026-12-19 23:37:38.378274+00', '2026-12-19 23:38:38.378274+00');
INSERT INTO public.resources VALUES ('projects', 'default', '{"name":"default"}', NULL, 0, '2026-12-19 23:37:36.634+00');
INSERT INTO public.resources VALUES ('projects', 'support', '{"name":"support","description":"Support desk"}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('users', 'admin@example.org', '{"id":"admin@example.org","role":"super_admin","status":"active","groups":[],"attributes":{}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('users', 'agent@example.org', '{"id":"agent@example.org","role":"member","status":"active","groups":["support"],"attributes":{"team":"eu","badge":9007199254740993}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('users', 'gone@example.org', '{"id":"gone@example.org","role":"member","status":"suspended","groups":[],"attributes":{}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('oauth_providers', 'own', '{"id":"own","client_id":"fixture","oauth2":{"authorization_request":{"endpoint":"http://127.0.0.1:45657/authorize","params":{"prompt":"consent"}},"token_request":{"endpoint":"http://127.0.0.1:45657/token"},"pkce":{"enabled":true}}}', 'v1.HyurGjKbWndiGhLADzDRmdyijOj89DoXob0m3NQ65orL-XD9Ur3Dllk2_BCaC1mmfliwVMLMyD-i6nPLURJL6a7XQpthrCmXfA', 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('servers', 'demo', '{"name":"demo","builtin":"demo","access":"everyone","timeout_ms":60000,"on_change":"flag","sessions":"shared","tools":{},"prefix":"demo_"}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('servers', 'hr', '{"name":"hr","url":"http://127.0.0.1:45657/mcp","headers":{"Authorization":null},"secrets":{"TOKEN":null},"access":"granted","timeout_ms":60000,"on_change":"quarantine","sessions":"shared","tools":{"remove":{"classification":"DANGEROUS"},"personal":{"auth":{"provider":"own","scopes":["read"]}}},"prefix":"hr_"}', 'v1.Drv-vOgI2mQQdwStyVg9eeI0wtt04Ozv_F6NlHpknaH2Mu-do0i-8KDkEvcHidqx_furmaVd_8Nddj__Jh0Gp5b_wzsNgjkpjYiQlmKThEndvqaPCt5t_erO0na1dlkiI6MRxCi741zMM53DWlZzlUxKLj1XSzmcEBMuFq64sSwB', 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('grants', 'Support reads HR', '{"name":"Support reads HR","group":"support","server":"hr","expires_at":null}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('functions', 'no-big-refunds', '{"name":"no-big-refunds","source":"export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })","timeout_ms":60000,"allowed_hosts":[],"version":1}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('extensions', 'dlp', '{"name":"dlp","project":null,"endpoints":{"pre":"http://127.0.0.1:45657/pre"},"auth":{"type":"bearer"},"timeout_ms":5000,"retries":0,"cache_ttl_s":60,"inputs_override":"replace"}', 'v1.2882me_L4k839uslMQlRlyWXIwLZeZQTtmK1gKl3rOBTgnRmqwxWt95K3n5mxjQUzzWmKNHXTqjvXov1iLcIVIGPGPgNmakuynM', 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Fields', '{"name":"Fields","event":"post_tool_use","pattern":"pii_field_redaction","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["ssn"],"placeholder":"[REDACTED]"}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Cards', '{"name":"Cards","event":"post_tool_use","pattern":"credit_card_blocking","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"after","failure_mode":"closed","timeout_ms":null,"options":{}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Scope', '{"name":"Scope","event":"pre_tool_use","pattern":"query_scope_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["limit","page_size","count","max_results"],"max":50}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Files', '{"name":"Files","event":"pre_tool_use","pattern":"sensitive_file_guard","priority":100,"enabled":true,"mode":"enforce","project":"support","phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"patterns":[".env",".env.*",".env-*",".env~",".envrc","*.pem","*.key","*.p12","*.pfx","*.jks","*.ppk","id_rsa","id_dsa","id_ecdsa","id_ed25519",".ssh/",".aws/",".kube/",".gnupg/",".azure/",".config/gcloud/",".docker/config.json",".npmrc",".netrc",".pypirc",".pgpass",".git-credentials",".htpasswd","etc/shadow","proc/*/environ"]}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'PII', '{"name":"PII","event":"pre_tool_use","pattern":"pii_detection","priority":100,"enabled":true,"mode":"shadow","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"mode":"block","types":["email"],"custom_patterns":[]}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Limit', '{"name":"Limit","event":"pre_tool_use","pattern":"rate_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"max_calls":1000,"window_s":60,"per":"user"}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Refunds', '{"name":"Refunds","event":"pre_tool_use","function":"no-big-refunds","filter":"ctx.toolkit == \"hr\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'DLP', '{"name":"DLP","event":"pre_tool_use","extension":"dlp","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"open","timeout_ms":null}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Hours', '{"name":"Hours","event":"pre_tool_use","pattern":"write_authorization","filter":"ctx.toolkit == \"demo\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"blocked_classifications":["WRITE","DESTRUCTIVE","DANGEROUS"],"business_hours":{"timezone":"Europe/London","start":"22:00","end":"06:00","days":["mon","fri"]}}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Rules', '{"name":"Rules","event":"access","pattern":"rules","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"default_action":"allow","rules":[{"toolkit":"demo","tool":"delete_*","action":"deny"}]}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Approval', '{"name":"Approval","event":"pre_tool_use","pattern":"require_approval","filter":"ctx.classification == \"DANGEROUS\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"wait_s":0,"expires_s":3600}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('hooks', 'Canary', '{"name":"Canary","event":"pre_tool_use","pattern":"experiment","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"variants":[{"name":"old","weight":90,"server":"hr"},{"name":"new","weight":10,"server":"demo"}],"include":[],"exclude":[]}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('automations', 'onboard', '{"name":"onboard","published":true,"trigger":{"type":"webhook","enabled":true,"auth":"hmac","allowed_cidrs":["127.0.0.0/8"],"listener_id":"4bce3c24-258d-4a87-bb37-7bc7a7077436","secret_generated":false},"steps":[{"id":"add","type":"upsert_user","user":"{{ ctx.trigger.email }}"},{"id":"pause","type":"wait","seconds":31536000}],"version":1}', 'v1.HuvPIZQ2eOw2OZLsP40o0VPhV4b9M6ZChb9cgpGUHRGcfFIx8-AcI5jTTUfTH1MTlQsFdJfunYUuFmdbbt0R5Vv4rJd4soLgq8BUyzM', 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('tests', 'Limits are capped', '{"name":"Limits are capped","tool":"demo_search_tickets","user":"agent@example.org","project":"default","input":{"query":"x","limit":900},"expect":{"outcome":"MUTATED"}}', NULL, 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('tool_catalogs', 'other', '{"name":"other","url":"http://127.0.0.1:45657","interval_s":300,"enabled":false}', 'v1.ixYqEMJpVA2W616QQC7Af4dLB1kNSucPFrbe60OhZ-asBAjukIgof4pa4XZF--m-My7TvIFTaXslCtDRKNHXSFY', 1, '2026-12-19 23:37:37.28+00');
INSERT INTO public.resources VALUES ('users', 'new@example.org', '{"id":"new@example.org","role":"member","status":"active","groups":[],"attributes":{}}', NULL, 5, '2026-12-19 23:37:38.448+00');
INSERT INTO public.server_listings VALUES ('hr', 'zVFup9ppDpTutNFFOmxkyjWuaout0IuppylXInpf9hI', '{"version":"1.2.3","capabilities":{"tools":{"listChanged":true},"logging":{}},"tools":[{"name":"lookup","description":"The lookup tool","inputSchema":{"type":"object"}},{"name":"remove","description":"The remove tool","inputSchema":{"type":"object"}},{"name":"personal","description":"The personal tool","inputSchema":{"type":"object"}}],"prompts":[],"resources":[],"templates":[],"warnings":[],"personal":[],"pins":[]}');
INSERT INTO public.tool_calls VALUES ('01a290ab-0b16-726f-87a1-5f9fb8fb4bd2', '2026-12-19 23:37:38.326+00', 'agent@example.org', 'support', 'hr_lookup', 'hr', 'WRITE', 'mcp', 'tools/call', '01a290ab-0aeb-700e-9dbf-e781cc969016', NULL, NULL, 'MUTATED', NULL, 43.38, '{"limit":50,"note":"a\u0000é","id":9007199254740993}', 'changed', '{"content":[{"type":"text","text":"{\"limit\":50,\"note\":\"a\\u0000é\",\"id\":9007199254740992,\"ssn\":\"[REDACTED]\"}"}]}', 'changed', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.127},{"name":"Limit","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":4.599},{"name":"PII","event":"pre_tool_use","status":"ALLOWED","shadow":true,"reason":"","changed":[],"duration_ms":0.287},{"name":"Refunds","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"Too much","changed":[],"duration_ms":12.578,"function_version":1},{"name":"Scope","event":"pre_tool_use","status":"MUTATED","shadow":false,"reason":"Capped at 50","changed":["/limit"],"duration_ms":0.113},{"name":"Files","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.815},{"name":"Fields","event":"post_tool_use","status":"MUTATED","shadow":false,"reason":"Redacted listed fields","changed":["/ssn"],"duration_ms":2.179},{"name":"Cards","event":"post_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.399}]', '{ALLOWED,ALLOWED:Rules,ALLOWED:Limit,ALLOWED:PII,ALLOWED:Refunds,MUTATED,MUTATED:Scope,ALLOWED:Files,MUTATED:Fields,ALLOWED:Cards}');
INSERT INTO public.tool_calls VALUES ('01a290ab-0b48-72e8-919b-d97ddb163cb1', '2026-12-19 23:37:38.376+00', 'agent@example.org', 'support', 'hr_lookup', 'hr', 'WRITE', 'mcp', 'tools/call', '01a290ab-0aeb-700e-9dbf-e781cc969016', NULL, NULL, 'DENIED', 'The call names a sensitive file or folder (.env)', 4.81, '{"path":".env"}', 'whole', NULL, 'omitted', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.127},{"name":"Limit","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":1.951},{"name":"PII","event":"pre_tool_use","status":"ALLOWED","shadow":true,"reason":"","changed":[],"duration_ms":0.114},{"name":"Refunds","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"Too much","changed":[],"duration_ms":1.636,"function_version":1},{"name":"Scope","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.035},{"name":"Files","event":"pre_tool_use","status":"DENIED","shadow":false,"reason":"The call names a sensitive file or folder (.env)","changed":[],"duration_ms":0.628}]', '{ALLOWED,ALLOWED:Rules,ALLOWED:Limit,ALLOWED:PII,ALLOWED:Refunds,ALLOWED:Scope,DENIED,DENIED:Files}');
INSERT INTO public.tool_calls VALUES ('01a290ab-0b55-73e5-ab49-ad1027f46209', '2026-12-19 23:37:38.389+00', 'agent@example.org', 'support', 'hr_remove', 'hr', 'DANGEROUS', 'mcp', 'tools/call', '01a290ab-0aeb-700e-9dbf-e781cc969016', NULL, NULL, 'DENIED', 'Approval is pending (request 01a290ab-0b5e-73a4-9e18-7ac13d88d108). A person must review this call. Try again later with exactly the same input', 16.73, '{}', 'whole', NULL, 'omitted', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.127},{"name":"Approval","event":"pre_tool_use","status":"DENIED","shadow":false,"reason":"Approval is pending (request 01a290ab-0b5e-73a4-9e18-7ac13d88d108). A person must review this call. Try again later with exactly the same input","changed":[],"duration_ms":16.315,"approval_id":"01a290ab-0b5e-73a4-9e18-7ac13d88d108"}]', '{ALLOWED,ALLOWED:Rules,DENIED,DENIED:Approval}');
INSERT INTO public.webhook_deliveries VALUES ('01a290ab-0b75-7348-8919-5d8e39da3837', '2026-12-19 23:37:38.422+00', 'onboard', '4bce3c24-258d-4a87-bb37-7bc7a7077436', '85ca46ab-3abb-4b3e-af44-f2d25e1457db', '85ca46ab-3abb-4b3e-af44-f2d25e1457db', 'sender', '127.0.0.1', 'accepted', 200, NULL, NULL, '01a290ab-0b75-7348-8919-62954b09ead9', '{"email":"new@example.org"}');
SELECT pg_catalog.setval('public.audit_receipts_id_seq', 9, true);
SELECT pg_catalog.setval('public.mcp_letters_id_seq', 1, false);
ALTER TABLE ONLY public._prisma_migrations
    ADD CONSTRAINT _prisma_migrations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (user_id);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.approvals
    ADD CONSTRAINT approvals_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_horizon
    ADD CONSTRAINT audit_horizon_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_receipts
    ADD CONSTRAINT audit_receipts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_seals
    ADD CONSTRAINT audit_seals_pkey PRIMARY KEY (chain, seq);
ALTER TABLE ONLY public.automation_definitions
    ADD CONSTRAINT automation_definitions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.automation_runs
    ADD CONSTRAINT automation_runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.call_stats
    ADD CONSTRAINT call_stats_pkey PRIMARY KEY (kind, period, subject, detail, user_id, status);
ALTER TABLE ONLY public.config_changes
    ADD CONSTRAINT config_changes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.function_versions
    ADD CONSTRAINT function_versions_pkey PRIMARY KEY (name, version);
ALTER TABLE ONLY public.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.mcp_letters
    ADD CONSTRAINT mcp_letters_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.mcp_sessions
    ADD CONSTRAINT mcp_sessions_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.oauth_connections
    ADD CONSTRAINT oauth_connections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.oauth_flows
    ADD CONSTRAINT oauth_flows_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.oauth_revocations
    ADD CONSTRAINT oauth_revocations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.password_links
    ADD CONSTRAINT password_links_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.rate_limit_hits
    ADD CONSTRAINT rate_limit_hits_pkey PRIMARY KEY (bucket, seq);
ALTER TABLE ONLY public.resources
    ADD CONSTRAINT resources_pkey PRIMARY KEY (section, name);
ALTER TABLE ONLY public.rest_executions
    ADD CONSTRAINT rest_executions_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.server_listings
    ADD CONSTRAINT server_listings_pkey PRIMARY KEY (server, address);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sign_in_attempts
    ADD CONSTRAINT sign_in_attempts_pkey PRIMARY KEY (bucket);
ALTER TABLE ONLY public.sign_in_records
    ADD CONSTRAINT sign_in_records_pkey PRIMARY KEY (kind, id_hash);
ALTER TABLE ONLY public.signed_in_clients
    ADD CONSTRAINT signed_in_clients_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sso_identities
    ADD CONSTRAINT sso_identities_pkey PRIMARY KEY (issuer, subject);
ALTER TABLE ONLY public.tool_calls
    ADD CONSTRAINT tool_calls_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.tool_catalog_listings
    ADD CONSTRAINT tool_catalog_listings_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (id);
CREATE UNIQUE INDEX api_keys_hash_key ON public.api_keys USING btree (hash);
CREATE INDEX approvals_run_id_idx ON public.approvals USING btree (run_id);
CREATE INDEX approvals_status_expires_at_idx ON public.approvals USING btree (status, expires_at);
CREATE INDEX approvals_subject_expires_at_idx ON public.approvals USING btree (subject, expires_at);
CREATE INDEX approvals_time_id_idx ON public.approvals USING btree ("time", id);
CREATE INDEX automation_runs_automation_due_at_idx ON public.automation_runs USING btree (automation, due_at);
CREATE INDEX automation_runs_automation_time_id_idx ON public.automation_runs USING btree (automation, "time", id);
CREATE INDEX automation_runs_time_id_idx ON public.automation_runs USING btree ("time", id);
CREATE INDEX config_changes_time_id_idx ON public.config_changes USING btree ("time", id);
CREATE INDEX mcp_letters_address_idx ON public.mcp_letters USING btree (address);
CREATE UNIQUE INDEX oauth_connections_slot_key ON public.oauth_connections USING btree (slot);
CREATE INDEX oauth_connections_time_id_idx ON public.oauth_connections USING btree ("time", id);
CREATE INDEX oauth_connections_user_id_idx ON public.oauth_connections USING btree (user_id);
CREATE INDEX oauth_flows_expires_at_idx ON public.oauth_flows USING btree (expires_at);
CREATE UNIQUE INDEX oauth_flows_share_key_key ON public.oauth_flows USING btree (share_key);
CREATE UNIQUE INDEX oauth_flows_state_hash_key ON public.oauth_flows USING btree (state_hash);
CREATE INDEX oauth_flows_user_id_idx ON public.oauth_flows USING btree (user_id);
CREATE INDEX rate_limit_hits_expires_at_idx ON public.rate_limit_hits USING btree (expires_at);
CREATE INDEX rest_executions_alive_at_idx ON public.rest_executions USING btree (alive_at);
CREATE INDEX sessions_user_id_idx ON public.sessions USING btree (user_id);
CREATE INDEX sign_in_records_grant_id_idx ON public.sign_in_records USING btree (grant_id);
CREATE INDEX sign_in_records_kind_anonymous_expires_at_idx ON public.sign_in_records USING btree (kind, anonymous, expires_at);
CREATE INDEX signed_in_clients_user_id_idx ON public.signed_in_clients USING btree (user_id);
CREATE UNIQUE INDEX sso_identities_user_id_issuer_key ON public.sso_identities USING btree (user_id, issuer);
CREATE INDEX tool_calls_hook_periods_idx ON public.tool_calls USING gin (hook_marks, (ARRAY[date_bin('24:00:00'::interval, "time", '1970-01-01 00:00:00+00'::timestamp with time zone)]), (ARRAY[date_bin('00:15:00'::interval, "time", '1970-01-01 00:00:00+00'::timestamp with time zone)]), (ARRAY[date_bin('00:00:10'::interval, "time", '1970-01-01 00:00:00+00'::timestamp with time zone)])) WITH (gin_pending_list_limit='64');
CREATE INDEX tool_calls_outcome_time_id_idx ON public.tool_calls USING btree (outcome, "time", id);
CREATE INDEX tool_calls_run_id_idx ON public.tool_calls USING btree (run_id) WHERE (run_id IS NOT NULL);
CREATE INDEX tool_calls_time_id_idx ON public.tool_calls USING btree ("time", id);
CREATE INDEX tool_calls_tool_time_id_idx ON public.tool_calls USING btree (tool, "time", id);
CREATE INDEX tool_calls_user_id_time_id_idx ON public.tool_calls USING btree (user_id, "time", id);
CREATE UNIQUE INDEX webhook_deliveries_listener_id_used_id_key ON public.webhook_deliveries USING btree (listener_id, used_id);
CREATE INDEX webhook_deliveries_status_automation_time_id_idx ON public.webhook_deliveries USING btree (status, automation, "time", id);
CREATE INDEX webhook_deliveries_time_id_idx ON public.webhook_deliveries USING btree ("time", id);
ALTER TABLE ONLY public.sign_in_records
    ADD CONSTRAINT sign_in_records_grant_id_fkey FOREIGN KEY (grant_id) REFERENCES public.signed_in_clients(id) ON UPDATE CASCADE ON DELETE CASCADE;
