import { describe, expect, test } from "vitest";
import { scrubValues } from "@/lib/engine/scrub";
import { runPost, runPre } from "@/lib/testing/engine";
import { expectFound } from "@/lib/testing/pii";

const options = { types: ["secret"] };
const expectSecrets = (marked) => expectFound("SECRET", marked, options);

test.each([
  "SMTP_PASS=⟦o7#kL;2(vq⟧\nSMTP_PORT=587",
  "export PGPASSWORD='⟦maple quartz 71⟧'",
  "JWT_SECRET=⟦long-and-very-secret⟧",
  "MAPS_KEY=⟦7c1e9a04b6d2f358⟧ # rotated",
  "@@ -1 +1 @@\n-ADMIN_PASSWORD=⟦Heron-41⟧\n+ADMIN_PASSWORD=⟦Heron-42⟧",
  "db:\n  user: app\n  password: ⟦marmalade⟧\n  pool: 5",
  "password: ⟦maple quartz heron violin⟧",
  "spring.datasource.password = ⟦Heron41⟧",
  '{"password":"⟦Password123!⟧","apiKey":"⟦k7Qm2xVb9Lp4⟧","token":"⟦7c1e9a04b6d2f358⟧"}',
  "{'user': 'app', 'passwd': '⟦Heron-41⟧'}",
  'const dbPassword: string = "⟦Heron-41⟧";',
  "$config['password'] = '⟦Heron-41⟧';",
  '<db user="app" password="⟦Heron-41⟧"/>',
  "<db><user>app</user><password>⟦Heron-41⟧</password></db>",
  "user,password\napp,⟦Heron-41⟧\n",
  "- name: DB_PASSWORD\n  value: ⟦Heron-41⟧",
  "relay:\n  pass: ⟦maple-Heron4⟧\n  port: 587",
  "amqp://app:⟦heron's41⟧@mq",
  "Passwort: ⟦Reiher-41⟧",
  "Mot de passe : ⟦Héron-41⟧",
  "Пароль: ⟦Heron-41⟧",
  "パスワードは⟦Heron-41⟧です",
  "dbtool --user app --password ⟦marmalade⟧ --api-key=⟦k7Qm2xVb9Lp4⟧ sync",
  "Sign in as oda with password ⟦)h7&Lq(2v⟧; then change it.",
  "The password for the router is ⟦Heron41⟧.",
  'The password is "⟦marmalade⟧".',
  "API token ⟦K7QM2XVB9LP4T6ZD⟧ was issued",
  "CREATE USER app WITH PASSWORD '⟦Heron-41⟧'; CREATE USER b IDENTIFIED BY '⟦Heron-42⟧';",
  "machine example.org login oda password ⟦marmalade⟧",
  "Server=db;User Id=app;Password=⟦He&ron(41⟧;Encrypt=true",
  "Driver=x;UID=app;PWD={⟦He;ron41⟧};",
  "host=db user=app password=⟦marmalade⟧ dbname=shop",
  "redis://:⟦He@ron41⟧@cache.example.org:6379 and app:⟦Heron-42⟧@tcp(db:3306)/shop",
  "https://example.org/cb?access_token=⟦k7Qm2xVb9Lp4⟧&state=1",
  "curl -s -u oda:⟦marmalade⟧ https://example.org",
  `Proxy-Authorization: Basic ⟦${btoa("oda:Heron-41")}⟧`,
  'curl -H "Authorization: Token ⟦7c1e9a04b6d2⟧" -H "X-Api-Key: ⟦k7Qm2xVb9Lp4⟧"',
  '{"headers":{"authorization":"Bearer ⟦k7Qm2xVb9Lp4⟧","cookie":"lang=en; sid=⟦7c1e9a04b6⟧"}}',
  "Set-Cookie: app_session=⟦k7Qm2xVb9Lp4⟧; Path=/; Expires=Wed, 09 Jun 2027 10:18:14 GMT",
])("%j", expectSecrets);

test.each([
  "DB_PASSWORD=\nAPI_KEY=your-api-key-here\nTOKEN=<token>\nSECRET=changeme\nAPP_SECRET=xxxxxxxx",
  "API_KEY=test-api-key-70\nAPI_KEY=123456789",
  "const secretKey = this.#input.uint32()",
  "const a = { signCredential: oauth2SignCredential, b: 1 };",
  "PASSWORD=${DB_PASSWORD} TOKEN=$CI_TOKEN SECRET=$(cat /run/secret) PASS=%DB_PASS%",
  "password: '{{ vault_db_password }}'\ntoken: ${{ secrets.TOKEN }}\nsecret: !Ref DbSecret",
  "PWD=/home/oda/shop\nPASSWORD_FILE=/run/secrets/db\nPASSWORD_MIN_LENGTH=12\nMAX_TOKENS=4096",
  "password: string;\ntoken?: Token\nsecret: Uint8Array\npassword: Optional[str] = None",
  "password = getpass()\nself.password = value\nconnect(password=password, token=args.token)",
  'password = os.environ["DB_PASSWORD"]\nconst apiKey = process.env.API_KEY;\nif (password == other1) {}',
  'log("password=" + password + "&user=" + user)',
  '{"password":"Password","confirmPassword":"Type it once more","wrongPassword":"Nope, try again"}',
  '{"password":"Mot de passe","newPassword":"Contraseña","token":"keyword","credentials":"same-origin"}',
  '{"password":"********","api_key":"sk-...9f2c","secret":null,"token":"[REDACTED]"}',
  '{"next_page_token":"k7Qm2xVb9Lp4T6zd","key":"7c1e9a04b6d2f358","public_key":"k7Qm2xVb9Lp4T6zd"}',
  "  --password PASSWORD   the password to use\n  --token string   a token",
  "The password is required. Reset password links last 24h. Your password was changed.",
  "Password: must be at least 12 characters",
  "const secret = random.bytes32(24).toString('hex');\nadduser --disabled-password $UserName",
  "hash([\n  secret,\n  principal,\n]);\nconst names = { 'allPass': 'overEvery' };",
  "--- PASS: TestLogin2 (0.01s)",
  "postgres://app:${PASSWORD}@db, mysql://%s:%s@%s, amqp://user:password@host, http://host:8080/a@b",
  "docker run -u 1000:1000 app; Basic authentication; Authorization: Bearer <token>",
  `ghp_${"x".repeat(36)}`,
  "self.signing_key = raw[:32]",
  "user_pwd *store_get1_by_name(store *all);",
])("leaves %j alone", expectSecrets);

describe("private keys", () => {
  const [begin, end] = ["BEGIN", "END"].map((edge) => `-----${edge} PRIVATE KEY-----`);
  const full = `MIIE${"k7Qm2xVb+Lp4".repeat(5)}`;
  const lines = [begin, full, full, "k7Qm2x==", end];

  test.each([
    `before\n⟦${lines.join("\n")}⟧\nafter`,
    `key: |\n    ⟦${lines.join("\n    ")}⟧\nnext: 1`,
    `KEY="⟦${lines.join("\\n")}⟧\\n"\nNEXT=1`,
    `const key = "⟦${lines.join('\\n" +\n  "')}⟧";\nrun();`,
    `⟦${lines.join(" ")}⟧ after`,
    `     1\t⟦${lines.join("\n     2\t")}⟧\n     6\tafter`,
    `app-1 | 10:15:32 ⟦${lines.join("\napp-1 | 10:15:32 ")}⟧\napp-1 | ready`,
    `⟦${begin}\nProc-Type: 4,ENCRYPTED\nDEK-Info: AES-128-CBC,7C1E9A04\n\n${full}\n${end}⟧`,
    `⟦${begin}\n${full}\nk7Qm2xV⟧\n[cut off]\nThe rest of the file`,
    `⟦${begin}\n${full}⟧\nDone\nexport const retries = 3;`,
    `⟦${begin}\n${full}⟧\nPORT=8080`,
    `tail:\n⟦${lines.slice(1).join("\n")}⟧\nafter`,
    `if (pem.includes("${begin}")) {\n  strip(pem);\n}\nconst last = "${end}";`,
    `A key opens with ${begin} and closes with ${end}.`,
    `${begin}\n...\n${end}`,
    `\`${begin}\\n\${body}\\n${end}\``,
  ])("%j", expectSecrets);

  const rewrapped = [begin, ...full.repeat(3).match(/.{32}/g), end];
  test.each([
    lines.map((line) => `out.append("${line}\\n");`).join("\n"),
    lines.map((line) => `echo "${line}" >> id.pem`).join("\n"),
    lines.map((line) => `<li><code>${line}</code></li>`).join(""),
    lines
      .map((line) => `msg="${line}" level=debug`)
      .slice(0, -1)
      .join("\n"),
    lines.join(";"),
    lines.join("%0A"),
    rewrapped.join("\n"),
    lines.join("\n").replaceAll("+", " "),
  ])("leaves no line of %j", (text) => expect(runPost("pii_detection", text, options).text).not.toContain("k7Qm2x"));

  test("replaces the lines of a key in a JSON list, which stays one", () => {
    const source = JSON.stringify([...lines, "after"].map((line) => `\t${line}\n`));
    const kept = [begin, ...Array(3).fill("[SECRET_REDACTED]"), end, "after"].map((line) => `\t${line}\n`);
    expect(JSON.parse(runPost("pii_detection", source, options).text)).toEqual(kept);
  });
});

describe("a password that is a plain word", () => {
  test.each([
    "postgres://postgres:⟦postgres⟧@db, image postgres:18",
    "POSTGRES_USER=postgres\nPOSTGRES_PASSWORD=⟦postgres⟧",
    '{"user":"postgres","password":"⟦postgres⟧"}',
  ])("is replaced only where it stands: %j", expectSecrets);

  test.each([
    { url: "amqp://app:guest@mq", note: "a guest" },
    { env: "MQ_PASSWORD=guest", note: "a guest" },
    { login: { password: "guest" }, note: "a guest" },
    { csv: "user,password\napp,guest\n", note: "a guest" },
  ])("is kept from the audit only where it stood: %j", (input) => {
    const kept = scrubValues(input, runPre("pii_detection", input, { ...options, mode: "block" }).sensitive);
    expect(kept.note).toBe("a guest");
    expect(JSON.stringify({ ...kept, note: "" })).not.toContain("guest");
  });

  test("any other password is followed", () => {
    expect(runPost("pii_detection", "PASSWORD=Heron-41\ntried Heron-41", options).text).not.toContain("Heron");
  });
});
