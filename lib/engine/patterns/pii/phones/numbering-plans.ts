import type * as Library from "libphonenumber-js/core";
import { loadLibrary } from "@/lib/engine/patterns/pii/library";
import { digitsOf } from "@/lib/engine/patterns/pii/matching";

interface Region {
  readonly code: Library.CountryCode;
  readonly lengths: readonly number[];
}

const sizesOf = (written: string) =>
  written
    .match(/\d+/g)
    ?.map((group) => group.length)
    .join();

/** What the numbering plans say. Lengths are checked first, since parsing a number takes a hundred times as long. */
export class NumberingPlans {
  readonly #library = loadLibrary<typeof Library>("libphonenumber-js/core");
  readonly #metadata = loadLibrary<Library.MetadataJson>("libphonenumber-js/max/metadata");
  readonly #lengthsByCallingCode = new Map<string, number[]>();
  /** The chosen regions but North America's, whose numbers are known by their form alone. */
  readonly #regions: Region[] = [];
  readonly hasNorthAmerica: boolean = false;

  constructor(regions: readonly string[]) {
    const metadata = new this.#library.Metadata(this.#metadata);
    for (const code of this.#library.getCountries(this.#metadata)) {
      metadata.selectNumberingPlan(code);
      const lengths = metadata.numberingPlan?.possibleLengths() ?? [];
      const callingCode = this.#library.getCountryCallingCode(code, this.#metadata);
      // North America's plans also list local numbers, which cannot be dialled from abroad.
      const all = callingCode === "1" ? [10] : [...(this.#lengthsByCallingCode.get(callingCode) ?? []), ...lengths];
      this.#lengthsByCallingCode.set(callingCode, all);
      if (!regions.includes(code)) continue;
      if (callingCode === "1") this.hasNorthAmerica = true;
      else this.#regions.push({ code, lengths });
    }
  }

  get hasOtherRegions(): boolean {
    return this.#regions.length > 0;
  }

  callingCodeOf(digits: string): string | undefined {
    return [1, 2, 3].map((size) => digits.slice(0, size)).find((code) => this.#lengthsByCallingCode.has(code));
  }

  /** `digits` open with a calling code, and may keep the trunk's 0 after it. */
  isPossible(digits: string): boolean {
    const code = this.callingCodeOf(digits) ?? "";
    const national = digits.slice(code.length);
    const lengths = this.#lengthsByCallingCode.get(code) ?? [];
    return lengths.includes(national.length) || (national.startsWith("0") && lengths.includes(national.length - 1));
  }

  isValid(digits: string): boolean {
    return this.isPossible(digits) && this.#library.isValidPhoneNumber(`+${digits}`, this.#metadata);
  }

  /** Valid in a chosen region, however it is written. */
  isValidAtHome(digits: string): boolean {
    if (this.hasNorthAmerica && /^1?[2-9]\d\d[2-9]\d{6}$/.test(digits)) return true;
    return this.#someReading(digits, (number) => number.isValid());
  }

  /**
   * A number of a chosen region, written in a way that a quantity or an id is not: with its trunk prefix, or in groups.
   * Ranges that are kept for fiction are not valid, so the region's own grouping also does for validity.
   */
  isNational(written: string): boolean {
    const digits = digitsOf(written);
    const isGrouped = digits.length < written.length;
    const isDistinct = isGrouped || (digits.startsWith("0") && digits.length >= 9);
    if (!isDistinct && digits.length !== 8) return false;
    return this.#someReading(digits, (number) => {
      const usual = number.formatNational();
      const isAsUsual = sizesOf(usual) === sizesOf(written);
      if (!isDistinct || digits.length < 8) return isAsUsual && number.isValid();
      if (digitsOf(usual) === digits) return number.isValid() || (isAsUsual && digits.startsWith("0"));
      const abroad = number.formatInternational().replace(/^\S+ /, "");
      const isWithoutTrunk = digits === number.nationalNumber;
      return number.isValid() && digits.length >= 10 && (!isWithoutTrunk || sizesOf(abroad) === sizesOf(written));
    });
  }

  #someReading(digits: string, accept: (number: Library.PhoneNumber) => boolean): boolean {
    return this.#regions.some(({ code, lengths }) => {
      // Up to three digits may be a trunk's or a carrier's prefix.
      const spare = /^[08]/.test(digits) ? 3 : 0;
      if (!lengths.some((length) => digits.length >= length && digits.length <= length + spare)) return false;
      const number = this.#library.parsePhoneNumberFromString(digits, code, this.#metadata);
      return number !== undefined && number.isPossible() && accept(number);
    });
  }
}
