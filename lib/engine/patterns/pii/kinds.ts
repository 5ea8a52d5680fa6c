import type { Passage } from "@/lib/engine/reading";
import { findCards, MAY_BE_CARD } from "./cards";
import type { Kind } from "./kind";
import { PERSON_NAME } from "./people/person-name";
import { STREET_ADDRESS } from "./people/street-address";
import { birthDateFinder, findEmails, findIpAddresses, findPhoneNumbers, findSsns } from "./personal-data";
import { findSecrets } from "./secrets";

const keyOf = ({ values }: Passage) => values[0]?.label;
const labelled = (label: RegExp) => ({ mayBeIn: (text: string) => label.test(text), has: () => true });

/** Of two findings that cover the same text, the one listed first names it. */
export const KINDS: readonly Kind[] = [
  {
    type: "secret",
    placeholder: "[SECRET_REDACTED]",
    labels: labelled(/secret/i),
    hint: /[^]{8}/,
    compile: () => (passage) => findSecrets(passage.text, keyOf(passage)),
  },
  {
    type: "email",
    placeholder: "[EMAIL_REDACTED]",
    hint: /@|%40/,
    compile: () => (passage) => findEmails(passage.text, keyOf(passage)),
  },
  {
    type: "credit_card",
    placeholder: "[CC_REDACTED]",
    hint: MAY_BE_CARD,
    compile: () => (passage) => findCards(passage.text),
  },
  {
    type: "ssn",
    placeholder: "[SSN_REDACTED]",
    labels: labelled(/ssn|social|ss[ _]?#/i),
    hint: /[-\u2010-\u2015]\d\d[-\u2010-\u2015]\d{4}/,
    compile: () => (passage) => findSsns(passage.text, keyOf(passage)),
  },
  {
    type: "ip_address",
    placeholder: "[IP_REDACTED]",
    hint: /\.\d{1,3}\.\d|:[\da-f]{0,4}:/i,
    compile: () => (passage) => findIpAddresses(passage.text, keyOf(passage)),
  },
  {
    type: "date_of_birth",
    placeholder: "[DOB_REDACTED]",
    labels: labelled(/born|birth|dob|d\.o\.b/i),
    hint: /[-/.]\d\d?\\*[-/.]\d/,
    compile: () => (passage, time) => birthDateFinder(new Date(time).getUTCFullYear())(passage.text, keyOf(passage)),
  },
  {
    type: "phone_number",
    placeholder: "[PHONE_REDACTED]",
    labels: labelled(/phone|tel|mobile|cell|fax|call|whatsapp/i),
    hint: /\d{3}[-. \xa0\u2010-\u2015]\d{4}|\).?\d{7}|\+[1-9]/,
    compile: () => (passage) => findPhoneNumbers(passage.text, keyOf(passage)),
  },
  STREET_ADDRESS,
  PERSON_NAME,
];
