import { expect, test } from "vitest";
import { addressProblem, clientAddress, inRanges, parseCidr, urlProblem } from "./addresses";

test.each([
  ["93.184.215.14", true, true],
  ["2606:2800:21f:cb07::1", true, true],
  ["127.0.0.1", true, false],
  ["::1", true, false],
  ["10.1.2.3", true, false],
  ["::ffff:192.168.0.1", true, false],
  ["100.64.0.1", true, false],
  ["0.0.0.0", true, false],
  ["64:ff9b::a00:1", true, false],
  ["169.254.169.254", false, false],
  ["::ffff:a9fe:a9fe", false, false],
  ["fe80::1", false, false],
  ["fd00:ec2::254", false, false],
])("%s: for an admin %s, for anyone else %s", (address, forAdmin, forAnyone) => {
  expect([!addressProblem(address, "admin"), !addressProblem(address, "public")]).toEqual([forAdmin, forAnyone]);
});

test("a link-local address is found however a URL spells it", () => {
  for (const url of ["http://169.254.1.1/", "http://0xa9fe0101/", "http://[fe80::1]:80/"])
    expect(urlProblem(url)).toMatch(/link-local/);
  expect(urlProblem("http://localhost:8080/")).toBeUndefined();
});

test("ranges are read strictly, and match across the two families", () => {
  for (const text of ["10.1", "010.0.0.1", "10.0.0.0/33", "10.0.0.0/", "host"])
    expect(parseCidr(text), text).toBeUndefined();
  const ranges = ["10.0.0.0/8", "2001:db8::/32", "::ffff:192.0.2.0/120", "198.51.100.7"].map(parseCidr);
  const inside = ["::ffff:10.9.9.9", "2001:db8::5", "192.0.2.9", "198.51.100.7"];
  expect([...inside, "198.51.100.8", "::1", "unknown"].filter((address) => inRanges(address, ranges))).toEqual(inside);
});

test.each([
  ["an untrusted peer is not believed", "203.0.113.9", "198.51.100.1", "203.0.113.9"],
  ["a trusted proxy is", "10.0.0.1", "198.51.100.1", "198.51.100.1"],
  ["what the client wrote itself is not", "10.0.0.1", "192.0.2.1, 198.51.100.1, 10.0.0.2", "198.51.100.1"],
  ["a port is dropped", "::ffff:10.0.0.1", "[2001:db8::1]:443", "2001:db8::1"],
  ["no header leaves the peer", "::ffff:10.0.0.1", undefined, "10.0.0.1"],
])("%s", (_name, peer, header, client) => {
  expect(clientAddress(peer, header, [parseCidr("10.0.0.0/8")])).toBe(client);
});
