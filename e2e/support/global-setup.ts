import setUpPostgres from "@/lib/testing/global-setup";
import { ensureChromium } from "./chromium";

export default function setUp() {
  process.env.GATEHOUSE_CHROMIUM = ensureChromium();
  return setUpPostgres();
}
