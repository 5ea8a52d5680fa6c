import type { PiiType } from "@/lib/contracts/hooks/patterns/pii-detection";

/** What public sets call each type, in lower case and without separators. A type's own name always counts. */
const LABELS: Record<PiiType, string> = {
  email: "emailaddress mail",
  ip_address: "ip ipv4 ipv6",
  ssn: "usssn socialsecuritynumber socialnum socialnumber",
  phone_number: "phone phonenum telephone telephonenum telephonenumber tel mobile fax faxnumber",
  credit_card: "creditcardnumber creditdebitcard cardnumber",
  date_of_birth: "dob bod birthdate birthday",
  secret: "password pass apikey securitytoken accesstoken token privatekey",
  iban: "ibancode",
  national_id:
    "nationalidnumber idcard idcardnum idnum passport passportid passportnum passportnumber uspassport " +
    "taxid taxnum taxnumber usitin driverlicense driverlicensenum driverlicensenumber driverslicense usdriverlicense",
  person_name:
    "per person name fullname firstname givenname middlename lastname surname familyname namestudent privateperson",
  street_address:
    "address street streetname building buildingnum buildingnumber housenumber secaddress secondaryaddress " +
    "privateaddress",
};

/** Also drops the `B-` of a tagged token and the number of `GIVENNAME1`. */
const plain = (label: string) =>
  label
    .replace(/^[BI]-/, "")
    .toLowerCase()
    .replace(/[^\p{L}\d]|(?<!ipv)\d+$/gu, "");

const TYPES = new Map(
  Object.entries(LABELS).flatMap(([type, labels]) =>
    [type, ...labels.split(" ")].map((label) => [plain(label), type as PiiType] as const),
  ),
);

export const typeOfLabel = (label: string): PiiType | undefined => TYPES.get(plain(label));
