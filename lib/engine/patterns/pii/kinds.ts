import { DATE_OF_BIRTH } from "./birth-date";
import { CREDIT_CARD } from "./cards";
import { EMAIL } from "./email";
import { IBAN } from "./iban";
import { IP_ADDRESS } from "./ip-address";
import type { Kind } from "./kind";
import { NATIONAL_ID } from "./national-id";
import { PERSON_NAME } from "./people/person-name";
import { STREET_ADDRESS } from "./people/street-address";
import { PHONE_NUMBER } from "./phones";
import { SECRET } from "./secrets";
import { SSN } from "./ssn";

/** Of two findings that cover the same text, the one listed first names it. */
export const KINDS: readonly Kind[] = [
  SECRET,
  EMAIL,
  IBAN,
  NATIONAL_ID,
  CREDIT_CARD,
  SSN,
  IP_ADDRESS,
  DATE_OF_BIRTH,
  PHONE_NUMBER,
  STREET_ADDRESS,
  PERSON_NAME,
];
