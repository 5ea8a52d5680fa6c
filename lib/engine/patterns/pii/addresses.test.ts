import { describe, test } from "vitest";
import { expectFound } from "@/lib/testing/pii";

describe("email", () => {
  test.each([
    "Oda <⟦oda@mail.corp.internal⟧>, ⟦2048193@163.com⟧, mailto:⟦rui@example.md⟧",
    "+⟦oda@example.org⟧",
    "exports/⟦oda@example.org.json⟧",
    "ssh-keygen -C ⟦oda@example.org⟧",
    "smtp://⟦oda@example.org⟧:pw@mail.example.org",
    "https://example.org/users/⟦oda@example.org⟧?x=1",
    "⟦oda@example.org⟧: delivered",
    "In reply to ⟦oda@example.org⟧",
    "⟦oda@np.edu.example⟧, ⟦hmac-team@example.org⟧",
  ])("%j", (marked) => expectFound("EMAIL", marked));

  test.each([
    "postgresql@16-main.service, backup@daily.timer, systemd-fsck@dev-sda1.service",
    "patches/@scope__kit@2.10.4.patch, uses: org/setup@v4.x, kit@next.tgz",
    "+@router.get('/')\n-@cache.memoize",
    "out = x@self.weight",
    "ssh -p 2222 deploy@build.example.org",
    "scp a.txt deploy@build.example.org:/srv",
    "amqp://app@queue.example.org/jobs",
    "Ciphers aes256-gcm@example.com",
    "Message-ID: <20481937.abc@mail.example.org>",
  ])("leaves %j alone", (text) => expectFound("EMAIL", text));
});

describe("ip_address", () => {
  test.each([
    "Update refused, connection from ⟦9.12.4.7⟧",
    "GET /hosts/⟦9.12.4.170⟧/status",
    "hosts.txt:14:⟦9.12.4.7⟧\nhosts.txt:15:⟦2001:db8::7c1e⟧",
    "inet ⟦10.4.7.21⟧/24 netmask 255.255.255.0",
    "via ⟦2001:db8::1⟧",
    "nameserver ⟦9.9.9.9⟧",
    "blocked ⟦5.6.7.8⟧ twice",
    '⟦5.6.7.8⟧ - - "GET / HTTP/1.1" 200 "Engine/124.0.0.0"',
    "update sent to ⟦84.17.3.9⟧ and http://⟦2.5.4.3⟧/",
    "⟦10.0.0.4⟧-⟦10.0.0.9⟧",
    "IP ⟦10.4.7.21⟧.50122 > ⟦10.4.7.1⟧.443: Flags [S]",
    "peer ⟦::ffff:198.51.100.7⟧, ⟦2a02:8108:1:2::7f⟧",
    '{"client_ip":"⟦1.3.6.9⟧","firmware":"84.17.3.10"}',
  ])("%j", (marked) => expectFound("IP", marked));

  test.each([
    "127.0.0.53 0.0.0.0:80 255.255.255.255 224.0.0.251 239.255.255.250 ::1 ff02::fb ::ffff:127.0.0.1",
    "allow 10.0.0.0/8, 192.168.4.0/24 and fe80::/10",
    "commonName 2.5.4.3, keyUsage 2.5.29.15, curve 1.3.101.112",
    "Version=4.0.30.1, kit==2.9.0.1, libkit 1:2.4.7.1-3, kit-1.18.2.4.jar",
    "// 7.3.2.1 Abstract operations\nSee RFC 5321, 4.1.2.3.",
    "kit       2.4.1\nkit-types 2.31.0.6\nother     0.9.12\n",
    "brd 10.4.7.255",
    "name,version\nkit,12.44.1.70\n",
    '<path d="M3.5 8c.2.9 1.4.6.7.2l-.3 12.4.8.1z"/>',
  ])("leaves %j alone", (text) => expectFound("IP", text));
});
