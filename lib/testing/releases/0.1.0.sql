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
INSERT INTO public._prisma_migrations VALUES ('5ec00def-4eee-4ef3-8d29-d9c84e78a2ac', 'a134b53af5bca5ecc597cdd90eec72ad6c5bf895ad6e121d690e2626f5073019', '2026-12-18 21:36:57.569766+00', '20261218000000_core', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public._prisma_migrations VALUES ('34182130-24ac-4a83-b4d5-a2d65a2f79c5', 'ee0b697677e509af3fb6baba4f4b2f7bb579dacac94de0e63e1dca8a2442c1a8', '2026-12-18 21:36:57.574458+00', '20261218000100_catalog', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public._prisma_migrations VALUES ('c176eaaf-40c6-4794-ba0b-b421f707b3e6', 'd6bb3fa2f25022dc795a3d96ab4060db1f2f9c7b7a6d79f7d42bac6c40989a6d', '2026-12-18 21:36:57.578231+00', '20261218000100_seals', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public._prisma_migrations VALUES ('48c90afa-2ecf-4ce3-a880-518708f65fb2', '78fcdc642aa184e1c3d5984d9546528eeb89d99a36a7b74392075a641d71acc8', '2026-12-18 21:36:57.580873+00', '20261218203000_approvals', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public._prisma_migrations VALUES ('8c250e79-9686-4605-a5f0-5c3cda93a0a4', '6b6cfedb2ffeade259fe2c85747eea7c9166d63da6876148c933dcbd5925453f', '2026-12-18 21:36:57.586184+00', '20261218203000_oauth', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public._prisma_migrations VALUES ('d59d54d1-9e7f-4c49-82ab-b560816bd925', 'b6f7f3f2dc11d808c80afc443ee0a89eac84b3caecc4ecfa690bbf65225edad7', '2026-12-18 21:36:57.588769+00', '20261218203000_rate_limits_and_tool_catalogs', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public._prisma_migrations VALUES ('bbe7aad3-b640-4d18-8959-92b7d31ae614', '54bbb480d0f3e2a7eed7a924f13ac31bc4e75b5889142b282637ef9da0bde55b', '2026-12-18 21:36:57.593224+00', '20261218203500_automations', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public._prisma_migrations VALUES ('7fd9e3d3-862d-4fd2-bede-81c81b509c0e', '9b0e55115dfaf3b4e7cb7d3037813d9fce81d6b8ed5dbd5d37b0b0d7f5a5bbb0', '2026-12-18 21:36:57.595036+00', '20261218203500_function_versions', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public._prisma_migrations VALUES ('a58d83bc-2dbb-4fda-94d0-39974f5cbda1', 'fc8a6c837bcb773707c35bc4bb20db5c8ec1c062b966f922264236e5ffd9b53b', '2026-12-18 21:36:57.599729+00', '20261218210000_sign_in', NULL, NULL, '2026-12-18 21:36:57.547207+00', 1);
INSERT INTO public.accounts VALUES ('admin@example.org', 'scrypt$32768$8$3$xubQ5R_V-qCeueMbNtoVHw$UTp4ey8RkT7bCGTK1i7UtvCx4m9QqwGmdITRybKzoiw');
INSERT INTO public.api_keys VALUES ('01a28b16-38ee-7613-9704-7abeac22ed9b', 'test', 'agent', 'kk9Fwj-t0h0-JN_cwZh1yYyeLFAQzD4KMGOUNr5k0QQ', '6i-M', 'agent@example.org', 'support', NULL, '2026-12-18 21:36:59.118+00', NULL);
INSERT INTO public.approvals VALUES ('01a28b16-396c-7039-a47d-8c7f15985c3a', '2026-12-18 21:36:59.244+00', 'g_36Uw5Xqj6tqNXC5sYwf4ZH6ZvbmujwxbjCr-2W0Wk', 'pending', 3600, '2026-12-18 22:36:59.244+00', 'agent@example.org', '{}', 'support', 'hr_remove', 'DANGEROUS', 'Approval', 'v1.6q84XFsAZb8k2gpKjrHf6R4Q6AWE53fjnmHkbkgu', 2, '01a28b16-3965-7090-b955-47acec3d66f2', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.audit_seals VALUES ('calls', 1, '2026-12-18 21:36:59.43+00', '', '01a28b16-3902-7012-ad45-85c37fe2dc8d 2026-12-18T21:36:59.138Z p0hp5CANdXD-urvZmVNjYLl65I0Rg5NA14bwqt2ShA8 pending
01a28b16-3902-7012-ad45-85c37fe2dc8d 2026-12-18T21:36:59.138Z JiC66Y71bJZPir5L7dY1Qf-aLecZiccmx1CmjtjjTUU
01a28b16-3950-71ca-8a9e-8f9203549c22 2026-12-18T21:36:59.216Z yiG_C3Tyqp9wWU22756pJ9ZTYNpTdDCsu2eSrR_ziJQ
01a28b16-3965-7090-b955-47acec3d66f2 2026-12-18T21:36:59.237Z ZZtOZmHZrr2z4MAhFvcVW3n0PSFWYSYK1KDf1PpI5DM
', 'IQo77VtscBG2xciQN93N5u22o84lZBuBaTCn9TtQOf4', 'Ddf2KLNoRcEr1s3b2g6xfYKNH5h-OPlRuOt1zP5aLdN6sy5FDPE39zgI740lya6-a76x_KgA82ngJTHsxLigCQ');
INSERT INTO public.audit_seals VALUES ('changes', 1, '2026-12-18 21:36:59.435+00', '', '01a28b16-36b9-746a-a344-188540be2a21 2026-12-18T21:36:58.183Z Xx5s4Uk8MmPAQzDUh_KGp9SrhHSiCHUSaRzh2K45jl0
01a28b16-36b9-746a-a344-1c2ddd9c42b5 2026-12-18T21:36:58.183Z XTeZtABjFhDzo33Eghki9lwZ8PhyTMBi6z99togpOyU
01a28b16-36b9-746a-a344-218166b8a1c2 2026-12-18T21:36:58.183Z F2X90ceiLM7rgtGE2yM7hPMlpJt84V4lV2VrsmL57GA
01a28b16-36b9-746a-a344-247979a20aa6 2026-12-18T21:36:58.183Z 0pWoKZel4_t0qyjHd6xMjmffnidXF__Nm9c0p0cnnT0
01a28b16-36b9-746a-a344-2a9970c4dcd5 2026-12-18T21:36:58.183Z PiFMMi-zUBrUhsRVfjCPTZQWz33d2ej1WSFz65b-PH8
01a28b16-36b9-746a-a344-2ff64ba9201c 2026-12-18T21:36:58.183Z I9NRHJibziCbp-x39A2Hu7I8HVHzmaLlihJ8VV2sFbE
01a28b16-36b9-746a-a344-31ac7aa350da 2026-12-18T21:36:58.183Z 35x26iWOZFgNlUp9BlH6y2I4187lxhlQVFAoIoSPKXE
01a28b16-36b9-746a-a344-3488f4e50883 2026-12-18T21:36:58.183Z KHZcomdJgyh-e4waVU1ot-VVUWVCU3Y-AIxMPvSBo3E
01a28b16-36b9-746a-a344-3a094a5b2bbe 2026-12-18T21:36:58.183Z bahCsqG4YY86aQUSQ5w7mzy5W0kGET422Wn3-lG3LIM
01a28b16-36b9-746a-a344-3df153a6c58e 2026-12-18T21:36:58.183Z vl-i3sb8Je-eSN8KAxnXWdNM7QzwDeDAofzU2-EuCp4
01a28b16-36ba-7313-ba2e-6357ff8d29c3 2026-12-18T21:36:58.183Z OHWRMrJjNNa-q5FpxGMi_1-nClhCr05sJ3mASWpCWVs
01a28b16-36ba-7313-ba2e-676c76940088 2026-12-18T21:36:58.183Z F6uEP3sXm3ER-qAYOqLSmfWHO8_5TWp9DxM4IXUI5q4
01a28b16-36ba-7313-ba2e-6852090ef180 2026-12-18T21:36:58.183Z f7OIr4dVYiFLWxRytEsZ--7P1usFF40IdwmVuXQHce8
01a28b16-36ba-7313-ba2e-6d9ee5d4b394 2026-12-18T21:36:58.183Z nKQQtZIFn8pOAG47ibWqxdt2l0cnrHtG0F_5ErfW08o
01a28b16-36ba-7313-ba2e-7309d0129ca1 2026-12-18T21:36:58.183Z WxtzMmlVy3tl5a7uSYmSFXStPIvJ7J4cf2kq_FbP26U
01a28b16-36ba-7313-ba2e-77cb575fd2ca 2026-12-18T21:36:58.183Z ZfJrlAqrCMuEl0CtsYCX4ltGd3asCQ1aYXFOCBQ9mYk
01a28b16-36ba-7313-ba2e-7beb06d24309 2026-12-18T21:36:58.183Z 9QIptSMR5LccFSk_ktAPJ-CjgTv1kBjIcJSbbmZyuRI
01a28b16-36ba-7313-ba2e-7cfb50ad0003 2026-12-18T21:36:58.183Z hbc6u_StrH8xfFrTUn1A0s7c6P2Qx2kCBwYl2WBEPTM
01a28b16-36ba-7313-ba2e-82ff9e586efa 2026-12-18T21:36:58.183Z hBojEhgh4Co1SYpcBZz4gS_QAZjKqQL3TjbH9rBW7aA
01a28b16-36ba-7313-ba2e-841bbec16292 2026-12-18T21:36:58.183Z hlh20Ms1IF3Y6QfFN8iGz_B4miVAZNcoTCne4rdS4xs
01a28b16-36ba-7313-ba2e-8a56a1eb8ca0 2026-12-18T21:36:58.183Z rwRAYtSQEUUnoLxim7qg3iD5FWwXwwKR7ZyPcGgH_rs
01a28b16-36ba-7313-ba2e-8fbfbff2e0c1 2026-12-18T21:36:58.183Z O2a3PlF0AnCChqcNQnjOTcSvG1DHugTlV7xiNEXfRCQ
01a28b16-36ba-7313-ba2e-9316767ec45c 2026-12-18T21:36:58.183Z ezfwNvIEBWrxBjDWeLNEcKI9NTVmlMvKP3KvwlMR3f4
01a28b16-36ba-7313-ba2e-95dc8f21437e 2026-12-18T21:36:58.183Z EPMVnhsKJo6fUZVEnLyEayGK-5ME20pMIlDlbAwCaEk
01a28b16-36ba-7313-ba2e-98710751b235 2026-12-18T21:36:58.183Z xEf0enVnQSTejgasHuOkJxQ2TCDsJ0nwISEDHpJHje4
01a28b16-37aa-73d6-94ff-92a47877febb 2026-12-18T21:36:58.788Z VqwRGBbIHE5gLiOWK1Ec1-pvLhgrhwtLfITRbpeVRzk
01a28b16-38e2-7209-9805-a956ee60279c 2026-12-18T21:36:59.104Z ULFtBzRcx6QysKZHt1SDQ_8EUiOqjb_DqIMuVKxCb90
01a28b16-38f2-77bf-935b-f5b9bdadccb6 2026-12-18T21:36:59.121Z _W0xnljviQFJpql6tc0LkntMxVWGZlcHb543aTQYCjo
01a28b16-3998-7705-843c-46c442bbbd09 2026-12-18T21:36:59.278Z 67ePGKsIfyJJlQFMQAD4TYGqprBBOR33IyB8iw-2lQ0
', '4FmMN2gsHVL0Gh8wFubP8aPvWtjDvuMVUKtj99MGUH4', 'cOJM3eZV-sVNQgjYg2BLm4NdOW_IqxXZCNeua7_CaECkl5ncHtUa8-AHxDqkneeRxK8Ype3-iCvrOo6WykvzAA');
INSERT INTO public.automation_definitions VALUES ('TAd1QMgUWePOc5EH_PGSu0tebOrHfRozwxlPTBmGKxI', 'v1.VgfX2jlI4rfxdh34Ff06R2vh9smGT8VYUzqTdSFXvvEMLGK64ebN-4JbrxhoN33mJ6TlNB47Cl7D7H7fy8qieS4CGL01UPRltD9E1U4TTD1ICaKlJ6Y7L0gEHO78dwKnNoyYB54S8dUpuQUFJgob0HuyGJ7VpHplGIqY42kXTcU1Z3HmcsfC1OBhReH7SjX1', '2026-12-18 21:36:59.262+00');
INSERT INTO public.automation_runs VALUES ('01a28b16-397e-73f1-a0b6-e76dcbdf8c9c', '2026-12-18 21:36:59.263+00', 'onboard', 1, 'TAd1QMgUWePOc5EH_PGSu0tebOrHfRozwxlPTBmGKxI', 'webhook', '01a28b16-397e-73f1-a0b6-e1097f2d3265', NULL, '{"email":"new@example.org"}', 'waiting', '[{"id":"add","type":"upsert_user","status":"succeeded","attempts":1,"started_at":"2026-12-18T21:36:59.270Z","input":{"user":"new@example.org"},"output":{"user":"new@example.org","created":true,"groups":[]},"repeatable":true,"finished_at":"2026-12-18T21:36:59.306Z"},{"id":"pause","type":"wait","status":"waiting","attempts":0,"started_at":"2026-12-18T21:36:59.307Z","input":{"seconds":31536000},"resume_at":"2027-12-18T21:36:59.307Z","repeatable":true}]', NULL, NULL, '2027-12-18 21:36:59.307344+00', NULL);
INSERT INTO public.call_stats VALUES ('denial', '2026-12-18 21:00:00+00', 'Approval', 'hr_remove', '', 'DENIED', 1, 14.92, 14.92);
INSERT INTO public.call_stats VALUES ('denial', '2026-12-18 21:00:00+00', 'Files', 'hr_lookup', '', 'DENIED', 1, 14.55, 14.55);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Approval', 'enforce', '', 'DENIED', 1, 14.574, 14.574);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Cards', 'enforce', '', 'ALLOWED', 1, 12.827, 12.827);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Fields', 'enforce', '', 'MUTATED', 1, 2.412, 2.412);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Files', 'enforce', '', 'ALLOWED', 1, 0.784, 0.784);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Files', 'enforce', '', 'DENIED', 1, 0.407, 0.407);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Limit', 'enforce', '', 'ALLOWED', 2, 17.359, 9.329);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'PII', 'shadow', '', 'ALLOWED', 2, 0.36, 0.259);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Refunds', 'enforce', '', 'ALLOWED', 2, 12.387, 8.034);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Rules', 'enforce', '', 'ALLOWED', 3, 0.43199999999999994, 0.144);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Scope', 'enforce', '', 'ALLOWED', 1, 0.019, 0.019);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Scope', 'enforce', '', 'MUTATED', 1, 0.079, 0.079);
INSERT INTO public.call_stats VALUES ('outcome', '2026-12-18 21:36:00+00', '', '', '', 'DENIED', 2, 29.47, 14.92);
INSERT INTO public.call_stats VALUES ('outcome', '2026-12-18 21:36:00+00', '', '', '', 'MUTATED', 1, 60.17, 60.17);
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-188540be2a21', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'projects', 'support', 'create', NULL, '{"name":"support","description":"Support desk"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-1c2ddd9c42b5', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'admin@example.org', 'create', NULL, '{"id":"admin@example.org","role":"super_admin","status":"active","groups":[],"attributes":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-218166b8a1c2', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'agent@example.org', 'create', NULL, '{"id":"agent@example.org","role":"member","status":"active","groups":["support"],"attributes":{"team":"eu","badge":9007199254740993}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-247979a20aa6', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'gone@example.org', 'create', NULL, '{"id":"gone@example.org","role":"member","status":"suspended","groups":[],"attributes":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-2a9970c4dcd5', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'oauth_providers', 'own', 'create', NULL, '{"id":"own","client_id":"fixture","oauth2":{"authorization_request":{"endpoint":"http://127.0.0.1:45121/authorize","params":{"prompt":"consent"}},"token_request":{"endpoint":"http://127.0.0.1:45121/token"},"pkce":{"enabled":true}}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-2ff64ba9201c', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'servers', 'demo', 'create', NULL, '{"name":"demo","builtin":"demo","access":"everyone","timeout_ms":60000,"on_change":"flag","sessions":"shared","tools":{},"prefix":"demo_"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-31ac7aa350da', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'servers', 'hr', 'create', NULL, '{"name":"hr","url":"http://127.0.0.1:45121/mcp","headers":{"Authorization":null},"secrets":{"TOKEN":null},"access":"granted","timeout_ms":60000,"on_change":"quarantine","sessions":"shared","tools":{"remove":{"classification":"DANGEROUS"},"personal":{"auth":{"provider":"own","scopes":["read"]}}},"prefix":"hr_"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-3488f4e50883', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'grants', 'Support reads HR', 'create', NULL, '{"name":"Support reads HR","group":"support","server":"hr","expires_at":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-3a094a5b2bbe', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'functions', 'no-big-refunds', 'create', NULL, '{"name":"no-big-refunds","source":"export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })","timeout_ms":60000,"allowed_hosts":[],"version":1}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36b9-746a-a344-3df153a6c58e', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'extensions', 'dlp', 'create', NULL, '{"name":"dlp","project":null,"endpoints":{"pre":"http://127.0.0.1:45121/pre"},"auth":{"type":"bearer"},"timeout_ms":5000,"retries":0,"cache_ttl_s":60,"inputs_override":"replace"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-6357ff8d29c3', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Fields', 'create', NULL, '{"name":"Fields","event":"post_tool_use","pattern":"pii_field_redaction","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["ssn"],"placeholder":"[REDACTED]"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-676c76940088', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Cards', 'create', NULL, '{"name":"Cards","event":"post_tool_use","pattern":"credit_card_blocking","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"after","failure_mode":"closed","timeout_ms":null,"options":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-6852090ef180', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Scope', 'create', NULL, '{"name":"Scope","event":"pre_tool_use","pattern":"query_scope_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["limit","page_size","count","max_results"],"max":50}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-6d9ee5d4b394', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Files', 'create', NULL, '{"name":"Files","event":"pre_tool_use","pattern":"sensitive_file_guard","priority":100,"enabled":true,"mode":"enforce","project":"support","phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"patterns":[".env",".env.*",".env-*",".env~",".envrc","*.pem","*.key","*.p12","*.pfx","*.jks","*.ppk","id_rsa","id_dsa","id_ecdsa","id_ed25519",".ssh/",".aws/",".kube/",".gnupg/",".azure/",".config/gcloud/",".docker/config.json",".npmrc",".netrc",".pypirc",".pgpass",".git-credentials",".htpasswd","etc/shadow","proc/*/environ"]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-7309d0129ca1', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'PII', 'create', NULL, '{"name":"PII","event":"pre_tool_use","pattern":"pii_detection","priority":100,"enabled":true,"mode":"shadow","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"mode":"block","types":["email"],"custom_patterns":[]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-77cb575fd2ca', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Limit', 'create', NULL, '{"name":"Limit","event":"pre_tool_use","pattern":"rate_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"max_calls":1000,"window_s":60,"per":"user"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-7beb06d24309', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Refunds', 'create', NULL, '{"name":"Refunds","event":"pre_tool_use","function":"no-big-refunds","filter":"ctx.toolkit == \"hr\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-7cfb50ad0003', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'DLP', 'create', NULL, '{"name":"DLP","event":"pre_tool_use","extension":"dlp","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"open","timeout_ms":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-82ff9e586efa', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Hours', 'create', NULL, '{"name":"Hours","event":"pre_tool_use","pattern":"write_authorization","filter":"ctx.toolkit == \"demo\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"blocked_classifications":["WRITE","DESTRUCTIVE","DANGEROUS"],"business_hours":{"timezone":"Europe/London","start":"22:00","end":"06:00","days":["mon","fri"]}}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-841bbec16292', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Rules', 'create', NULL, '{"name":"Rules","event":"access","pattern":"rules","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"default_action":"allow","rules":[{"toolkit":"demo","tool":"delete_*","action":"deny"}]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-8a56a1eb8ca0', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Approval', 'create', NULL, '{"name":"Approval","event":"pre_tool_use","pattern":"require_approval","filter":"ctx.classification == \"DANGEROUS\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"wait_s":0,"expires_s":3600}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-8fbfbff2e0c1', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Canary', 'create', NULL, '{"name":"Canary","event":"pre_tool_use","pattern":"experiment","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"variants":[{"name":"old","weight":90,"server":"hr"},{"name":"new","weight":10,"server":"demo"}],"include":[],"exclude":[]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-9316767ec45c', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'automations', 'onboard', 'create', NULL, '{"name":"onboard","published":true,"trigger":{"type":"webhook","enabled":true,"auth":"hmac","allowed_cidrs":["127.0.0.0/8"],"listener_id":"a87e44d1-f7dc-4040-b6ae-425014b6b534","secret_generated":false},"steps":[{"id":"add","type":"upsert_user","user":"{{ ctx.trigger.email }}"},{"id":"pause","type":"wait","seconds":31536000}],"version":1}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-95dc8f21437e', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'tests', 'Limits are capped', 'create', NULL, '{"name":"Limits are capped","tool":"demo_search_tickets","user":"agent@example.org","project":"default","input":{"query":"x","limit":900},"expect":{"outcome":"MUTATED"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-36ba-7313-ba2e-98710751b235', '2026-12-18 21:36:58.183+00', 'GATEHOUSE_ADMIN_KEY', 'tool_catalogs', 'other', 'create', NULL, '{"name":"other","url":"http://127.0.0.1:45121","interval_s":300,"enabled":false}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-37aa-73d6-94ff-92a47877febb', '2026-12-18 21:36:58.788+00', 'GATEHOUSE_ADMIN_KEY', 'password_links', 'admin@example.org', 'create', NULL, NULL, '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-38e2-7209-9805-a956ee60279c', '2026-12-18 21:36:59.104+00', 'admin@example.org', 'passwords', 'admin@example.org', 'update', NULL, NULL, '["password"]');
INSERT INTO public.config_changes VALUES ('01a28b16-38f2-77bf-935b-f5b9bdadccb6', '2026-12-18 21:36:59.121+00', 'GATEHOUSE_ADMIN_KEY', 'keys', 'test', 'create', NULL, '{"id":"01a28b16-38ee-7613-9704-7abeac22ed9b","name":"test","kind":"agent","hint":"6i-M","user":"agent@example.org","project":"support","role":null,"created_at":"2026-12-18T21:36:59.118Z"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b16-3998-7705-843c-46c442bbbd09', '2026-12-18 21:36:59.278+00', 'automation onboard (run 01a28b16-397e-73f1-a0b6-e76dcbdf8c9c)', 'users', 'new@example.org', 'create', NULL, '{"id":"new@example.org","role":"member","status":"active","groups":[],"attributes":{}}', '[]');
INSERT INTO public.function_versions VALUES ('no-big-refunds', 1, 'export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })', 'GATEHOUSE_ADMIN_KEY', '2026-12-18 21:36:58.533+00');
INSERT INTO public.installation VALUES (1, 5, '{"audit_retention_days":null,"audit_payloads":true}', 'v1.1lXnFI22mMOFgcSaNPxM5aPMedc7cw_zNScJ61SalcdLHcf3frKwlrKB_RnRedUslUWPgcSWFqwF_u12KkwlD-mfLLtS9hs');
INSERT INTO public.rate_limit_hits VALUES ('p3xHp6ZgqVJjCZAB_1iYAS', 1, '2026-12-18 21:36:59.148231+00', '2026-12-18 21:37:59.148231+00');
INSERT INTO public.rate_limit_hits VALUES ('p3xHp6ZgqVJjCZAB_1iYAS', 2, '2026-12-18 21:36:59.219022+00', '2026-12-18 21:37:59.219022+00');
INSERT INTO public.resources VALUES ('projects', 'default', '{"name":"default"}', NULL, 0, '2026-12-18 21:36:57.547+00');
INSERT INTO public.resources VALUES ('projects', 'support', '{"name":"support","description":"Support desk"}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('users', 'admin@example.org', '{"id":"admin@example.org","role":"super_admin","status":"active","groups":[],"attributes":{}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('users', 'agent@example.org', '{"id":"agent@example.org","role":"member","status":"active","groups":["support"],"attributes":{"team":"eu","badge":9007199254740993}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('users', 'gone@example.org', '{"id":"gone@example.org","role":"member","status":"suspended","groups":[],"attributes":{}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('oauth_providers', 'own', '{"id":"own","client_id":"fixture","oauth2":{"authorization_request":{"endpoint":"http://127.0.0.1:45121/authorize","params":{"prompt":"consent"}},"token_request":{"endpoint":"http://127.0.0.1:45121/token"},"pkce":{"enabled":true}}}', 'v1.ap903u4gFWCHZO0Wu_5MNOaqcFm0LyW-8CMdoEKI9OlEOkTRTLIUVlRgjtnOy-3jHaT8Vo9BGyx_x75D-dFJYiLDAGwULljkaQ', 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('servers', 'demo', '{"name":"demo","builtin":"demo","access":"everyone","timeout_ms":60000,"on_change":"flag","sessions":"shared","tools":{},"prefix":"demo_"}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('servers', 'hr', '{"name":"hr","url":"http://127.0.0.1:45121/mcp","headers":{"Authorization":null},"secrets":{"TOKEN":null},"access":"granted","timeout_ms":60000,"on_change":"quarantine","sessions":"shared","tools":{"remove":{"classification":"DANGEROUS"},"personal":{"auth":{"provider":"own","scopes":["read"]}}},"prefix":"hr_"}', 'v1.VgtKToWEMHD-Y5BC0XLPHvzM0yZ2WGZty8pxU2DSfeHNTbDC9dFqBuiB92tq8Ms4-j9sOQ6XOXpfzY2rcqiC3fMXd0hB_GnPUVF3_bkkzC16ZOlds2WbCiMZGpMeqpyZxNn6blewPF2InIzozrHhK1wAHg-XfE_0ZcdE0-onQux8', 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('grants', 'Support reads HR', '{"name":"Support reads HR","group":"support","server":"hr","expires_at":null}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('functions', 'no-big-refunds', '{"name":"no-big-refunds","source":"export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })","timeout_ms":60000,"allowed_hosts":[],"version":1}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('extensions', 'dlp', '{"name":"dlp","project":null,"endpoints":{"pre":"http://127.0.0.1:45121/pre"},"auth":{"type":"bearer"},"timeout_ms":5000,"retries":0,"cache_ttl_s":60,"inputs_override":"replace"}', 'v1.QvXnj3DfilXivIkM8LD1pNiX0ieS7bfq6JPpw9XNgxoDcHfq8nq26d-BVfpdP1u3C6qDa_f9LYa9ztrtECm0PDj0oSe-SPOEFcM', 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Fields', '{"name":"Fields","event":"post_tool_use","pattern":"pii_field_redaction","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["ssn"],"placeholder":"[REDACTED]"}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Cards', '{"name":"Cards","event":"post_tool_use","pattern":"credit_card_blocking","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"after","failure_mode":"closed","timeout_ms":null,"options":{}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Scope', '{"name":"Scope","event":"pre_tool_use","pattern":"query_scope_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["limit","page_size","count","max_results"],"max":50}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Files', '{"name":"Files","event":"pre_tool_use","pattern":"sensitive_file_guard","priority":100,"enabled":true,"mode":"enforce","project":"support","phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"patterns":[".env",".env.*",".env-*",".env~",".envrc","*.pem","*.key","*.p12","*.pfx","*.jks","*.ppk","id_rsa","id_dsa","id_ecdsa","id_ed25519",".ssh/",".aws/",".kube/",".gnupg/",".azure/",".config/gcloud/",".docker/config.json",".npmrc",".netrc",".pypirc",".pgpass",".git-credentials",".htpasswd","etc/shadow","proc/*/environ"]}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'PII', '{"name":"PII","event":"pre_tool_use","pattern":"pii_detection","priority":100,"enabled":true,"mode":"shadow","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"mode":"block","types":["email"],"custom_patterns":[]}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Limit', '{"name":"Limit","event":"pre_tool_use","pattern":"rate_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"max_calls":1000,"window_s":60,"per":"user"}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Refunds', '{"name":"Refunds","event":"pre_tool_use","function":"no-big-refunds","filter":"ctx.toolkit == \"hr\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'DLP', '{"name":"DLP","event":"pre_tool_use","extension":"dlp","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"open","timeout_ms":null}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Hours', '{"name":"Hours","event":"pre_tool_use","pattern":"write_authorization","filter":"ctx.toolkit == \"demo\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"blocked_classifications":["WRITE","DESTRUCTIVE","DANGEROUS"],"business_hours":{"timezone":"Europe/London","start":"22:00","end":"06:00","days":["mon","fri"]}}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Rules', '{"name":"Rules","event":"access","pattern":"rules","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"default_action":"allow","rules":[{"toolkit":"demo","tool":"delete_*","action":"deny"}]}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Approval', '{"name":"Approval","event":"pre_tool_use","pattern":"require_approval","filter":"ctx.classification == \"DANGEROUS\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"wait_s":0,"expires_s":3600}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('hooks', 'Canary', '{"name":"Canary","event":"pre_tool_use","pattern":"experiment","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"variants":[{"name":"old","weight":90,"server":"hr"},{"name":"new","weight":10,"server":"demo"}],"include":[],"exclude":[]}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('automations', 'onboard', '{"name":"onboard","published":true,"trigger":{"type":"webhook","enabled":true,"auth":"hmac","allowed_cidrs":["127.0.0.0/8"],"listener_id":"a87e44d1-f7dc-4040-b6ae-425014b6b534","secret_generated":false},"steps":[{"id":"add","type":"upsert_user","user":"{{ ctx.trigger.email }}"},{"id":"pause","type":"wait","seconds":31536000}],"version":1}', 'v1.1uTM-LBhhuV0WHK-W-tJGmQMkfdT-CmBilHwtYbg3ldd1XQoDGH0H2YPCsqfthU7UtdcMF9riKNiEuuPCvfQhLvcAaCnd8Kqt1OYf6Y', 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('tests', 'Limits are capped', '{"name":"Limits are capped","tool":"demo_search_tickets","user":"agent@example.org","project":"default","input":{"query":"x","limit":900},"expect":{"outcome":"MUTATED"}}', NULL, 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('tool_catalogs', 'other', '{"name":"other","url":"http://127.0.0.1:45121","interval_s":300,"enabled":false}', 'v1.4LeZSwFKNQ0eYTIg3YEFvystAdM_0pwIUk3rQruyiT4xvnw4QWD9dIetUyBNW2YD4JX5Tc61SR3Yxax4Iw_uOAE', 1, '2026-12-18 21:36:58.183+00');
INSERT INTO public.resources VALUES ('users', 'new@example.org', '{"id":"new@example.org","role":"member","status":"active","groups":[],"attributes":{}}', NULL, 5, '2026-12-18 21:36:59.278+00');
INSERT INTO public.server_listings VALUES ('hr', 'yXbo1PUrzEQsg0W1RQEs1PNASu4l8VdowdVU2TpKeJc', '{"version":"1.2.3","capabilities":{"tools":{"listChanged":true},"logging":{}},"tools":[{"name":"lookup","description":"The lookup tool","inputSchema":{"type":"object"}},{"name":"remove","description":"The remove tool","inputSchema":{"type":"object"}},{"name":"personal","description":"The personal tool","inputSchema":{"type":"object"}}],"prompts":[],"resources":[],"templates":[],"warnings":[],"personal":[],"pins":[]}');
INSERT INTO public.tool_calls VALUES ('01a28b16-3902-7012-ad45-85c37fe2dc8d', '2026-12-18 21:36:59.138+00', 'agent@example.org', 'support', 'hr_lookup', 'hr', 'WRITE', 'mcp', 'tools/call', '01a28b16-38ee-7613-9704-7abeac22ed9b', NULL, NULL, 'MUTATED', NULL, 60.17, '{"limit":50,"note":"a\u0000é","id":9007199254740993}', 'changed', '{"content":[{"type":"text","text":"{\"limit\":50,\"note\":\"a\\u0000é\",\"id\":9007199254740992,\"ssn\":\"[REDACTED]\"}"}]}', 'changed', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.144},{"name":"Limit","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":8.03},{"name":"PII","event":"pre_tool_use","status":"ALLOWED","shadow":true,"reason":"","changed":[],"duration_ms":0.259},{"name":"Refunds","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"Too much","changed":[],"duration_ms":8.034,"function_version":1},{"name":"Scope","event":"pre_tool_use","status":"MUTATED","shadow":false,"reason":"Capped at 50","changed":["/limit"],"duration_ms":0.079},{"name":"Files","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.784},{"name":"Fields","event":"post_tool_use","status":"MUTATED","shadow":false,"reason":"Redacted listed fields","changed":["/ssn"],"duration_ms":2.412},{"name":"Cards","event":"post_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":12.827}]', '{ALLOWED,ALLOWED:Rules,ALLOWED:Limit,ALLOWED:PII,ALLOWED:Refunds,MUTATED,MUTATED:Scope,ALLOWED:Files,MUTATED:Fields,ALLOWED:Cards}');
INSERT INTO public.tool_calls VALUES ('01a28b16-3950-71ca-8a9e-8f9203549c22', '2026-12-18 21:36:59.216+00', 'agent@example.org', 'support', 'hr_lookup', 'hr', 'WRITE', 'mcp', 'tools/call', '01a28b16-38ee-7613-9704-7abeac22ed9b', NULL, NULL, 'DENIED', 'The call names a sensitive file or folder (.env)', 14.55, '{"path":".env"}', 'whole', NULL, 'omitted', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.144},{"name":"Limit","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":9.329},{"name":"PII","event":"pre_tool_use","status":"ALLOWED","shadow":true,"reason":"","changed":[],"duration_ms":0.101},{"name":"Refunds","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"Too much","changed":[],"duration_ms":4.353,"function_version":1},{"name":"Scope","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.019},{"name":"Files","event":"pre_tool_use","status":"DENIED","shadow":false,"reason":"The call names a sensitive file or folder (.env)","changed":[],"duration_ms":0.407}]', '{ALLOWED,ALLOWED:Rules,ALLOWED:Limit,ALLOWED:PII,ALLOWED:Refunds,ALLOWED:Scope,DENIED,DENIED:Files}');
INSERT INTO public.tool_calls VALUES ('01a28b16-3965-7090-b955-47acec3d66f2', '2026-12-18 21:36:59.237+00', 'agent@example.org', 'support', 'hr_remove', 'hr', 'DANGEROUS', 'mcp', 'tools/call', '01a28b16-38ee-7613-9704-7abeac22ed9b', NULL, NULL, 'DENIED', 'Approval is pending (request 01a28b16-396c-7039-a47d-8c7f15985c3a). A person must review this call. Try again later with exactly the same input', 14.92, '{}', 'whole', NULL, 'omitted', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.144},{"name":"Approval","event":"pre_tool_use","status":"DENIED","shadow":false,"reason":"Approval is pending (request 01a28b16-396c-7039-a47d-8c7f15985c3a). A person must review this call. Try again later with exactly the same input","changed":[],"duration_ms":14.574,"approval_id":"01a28b16-396c-7039-a47d-8c7f15985c3a"}]', '{ALLOWED,ALLOWED:Rules,DENIED,DENIED:Approval}');
INSERT INTO public.webhook_deliveries VALUES ('01a28b16-397e-73f1-a0b6-e1097f2d3265', '2026-12-18 21:36:59.263+00', 'onboard', 'a87e44d1-f7dc-4040-b6ae-425014b6b534', '42e4bc8d-9bdd-4c9a-9ab2-49d21852d875', '42e4bc8d-9bdd-4c9a-9ab2-49d21852d875', 'sender', '127.0.0.1', 'accepted', 200, NULL, NULL, '01a28b16-397e-73f1-a0b6-e76dcbdf8c9c', '{"email":"new@example.org"}');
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
CREATE INDEX tool_calls_hook_marks_idx ON public.tool_calls USING gin (hook_marks);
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
