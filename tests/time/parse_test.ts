// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { DateTime, DateTimeKind, FormatError, NotSupportedError } from "../../time/mod.ts";
import { fuzz } from "./fuzz.ts";
import { reads, refuses, show } from "./parsing.ts";
import { inZone } from "./support.ts";

const { Unspecified, Utc, Local } = DateTimeKind;
const sample = new DateTime(2008, 4, 1, 18, 7, 5);
const DATE = "2008-04-01T00:00:00";
const MINUTE = "2008-04-01T18:07:00";
const SECOND = "2008-04-01T18:07:05";

describe("DateTime.parse", () => {
  it("takes no range of days for a day and a year", () => {
    refuses("two days", ["1-15 April", "April 1-15", "Apr 1 - 2", "1st-15 April", "1/2 April"]);
    reads(DATE, ["Apr-01-08", "Apr/01/08", "1-Apr-08", "Apr 1, 08", "Apr 1-2008"]);
  });

  it("reads typographic hyphens, and takes a POSIX locale with a modifier", () => {
    reads(DATE, ["2008\u201104\u201101", "1\u2010Apr\u20102008"]);
    reads(DATE, ["1/4/2008"], { locale: "de_DE@euro" });
  });

  it("reads ISO 8601 and RFC 3339", () => {
    reads(DATE, [
      "2008-04-01",
      "20080401",
      "2008-092",
      "2008092",
      "2008-W14-2",
      "2008W142",
      "2008-04",
    ]);
    reads(MINUTE, ["2008-04-01T18:07", "20080401T1807", "2008-04-01 18:07"]);
    reads(SECOND, [SECOND, "2008-04-01 18:07:05", "2008-04-01t18:07:05", "20080401T180705"]);
    reads("2008-04-01T18:30:00", ["2008-04-01T18.5", "2008-04-01T18:30,0"]);
    reads("2008-04-01T18:07:06", ["2008-04-01T18:07.1"]);
    reads(`${SECOND}.5`, [`${SECOND}.5`, `${SECOND},50`]);
    reads(`${SECOND}.9999999`, [`${SECOND}.${"9".repeat(500)}`, ` ${SECOND}.99999999`]);
    reads(`${SECOND}Z`, [
      `${SECOND}Z`,
      `${SECOND}z`,
      `${SECOND}-00:00`,
      "2008-04-01T23:52:05+05:45",
      "2008-04-01T23:52:05+0545",
      "2008-04-01 13:07:05-05",
      "2008-04-01T13:07:05\u221205:00",
      "20080401T180705Z",
      "2008-04-01 20:07:05 +02:00",
      "2008-04-01T20:07:05+02:00[Europe/Paris]",
      "2008-04-01T18:07:35+00:00:30",
    ]);
  });

  it("reads a real leap second as the second before it", () => {
    reads("1990-12-31T23:59:59Z", ["1990-12-31T23:59:60Z", "1990-12-31T15:59:60-08:00"]);
    refuses("the second is 60", ["2008-04-01T18:07:60Z", "1990-12-31T23:59:60"]);
  });

  it("reads the forms of mail, HTTP, logs and Date", () => {
    reads(`${SECOND}Z`, [
      "Tue, 01 Apr 2008 18:07:05 GMT",
      "tue, 1 APR 2008 18:07:05 ut",
      "Tue, 1 Apr 2008 14:07:05 -0400",
      "1 Apr 08 14:07:05 EDT",
      "Tue, 1 Apr 2008 11:07:05 -0700 (PDT (summer))",
      "Tuesday, 01-Apr-08 18:07:05 GMT",
      "Tue Apr  1 20:07:05 CEST 2008",
      "Tue Apr 1 14:07:05 2008 -0400",
      "01/Apr/2008:11:07:05 -0700",
      "2008-04-01 20:07:05 +0200 CEST",
      "Tue Apr 01 2008 14:07:05 GMT-0400 (Eastern Daylight Time)",
      "4/1/2008 8:07:05 PM UTC+2",
      "2008-04-01 18:07:05 UTC",
      "1 Apr 2008 14:07:05 (EDT)",
    ]);
    reads(SECOND, ["Tue Apr  1 18:07:05 2008"]);
  });

  it("reads what people write", () => {
    reads(DATE, [
      "1 April 2008",
      "APRIL 1ST, 2008",
      "the 1st of April 2008",
      "Apr. 1, 2008",
      "2008/4/1",
      "2008.4.1",
      "2008-4-1",
      "2008 April 1",
      "1-Apr-2008",
      "01APR2008",
      "April 2008",
      "4/2008",
    ]);
    reads(MINUTE, [
      "Apr 1, 2008 6:07 PM",
      "April 1, 2008 at 6:07 p.m.",
      "4/1/2008 6:07pm",
      "18:07 1-Apr-2008",
      "2008-04-01 6:07 PM",
      "2008-04-01 06:07 PM",
      " \tApr\u00a01,\u00a0 2008\n6:07\u202fPM ",
    ]);
    reads("2008-04-01T18:00:00", ["1 Apr 2008 6 PM", "Apr 1 2008 6pm", "2008-04-01 06 pm"]);
    reads(DATE, ["1 Apr 2008 12:00 AM"]);
    reads("2008-04-01T12:00:00", ["1 Apr 2008 12:00 PM"]);
    reads("2049-01-01T00:00:00", ["1/1/49"]);
    reads("1950-01-01T00:00:00", ["1/1/50"]);
  });

  it("fills in this year, or today", () => {
    const before = DateTime.today();
    const [time, date] = [DateTime.parse("6:07 PM"), DateTime.parse("Apr  1 18:07:05")];
    assert(
      [before, DateTime.today()].some((day) =>
        day.addMinutes(1087).equals(time) && day.year === date.year
      ),
    );
  });

  it("takes slashes month first and dots day first, and never swaps", () => {
    reads(DATE, ["04/01/2008", "4/1/08", "04-01-2008", "01.04.2008", "1.4.08", "1. 4. 2008"]);
    refuses('{ locale: "en-GB" }', ["13/04/2008", "13-04-2008", "08-04-01", "1 4 2008"]);
    refuses('{ locale: "en-US" }', ["04.13.2008"]);
    refuses("no month 13", ["2008/13/04", "2008-13-04"]);
    refuses("no month 13", ["04/13/2008"], { locale: "en-GB" });
    refuses("no month 13", ["13/04/2008"], { locale: "en-US" });
    refuses("year, month, day", ["01/04/2008"], { locale: "ja" });
  });

  it("lets nothing roll over", () => {
    refuses("February 2008 has no day 30", [
      "2008-02-30",
      "2008-02-30T00:00:00Z",
      "30 February 2008",
      "2/30/2008",
      "Sat, 30 Feb 2008 00:00:00 GMT",
    ]);
    refuses("has no day", ["1900-02-29", "2008-04-00", "2007-366"]);
    refuses("has no week", ["2008-W53-1", "2008-W00-1"]);
    refuses("the hour is 24", ["2008-04-01T24:00:00"]);
    refuses("the minute is 60", ["2008-04-01T18:60:00"]);
    refuses("noon", ["1 Apr 2008 13:00 AM", "1 Apr 2008 0:30 PM"]);
    refuses("the year is", ["0000-01-01", "0000-001", "9999-W52-7"]);
    refuses("is a Tuesday, not a Monday", ["Mon, 01 Apr 2008 18:07:05 GMT", "Monday 1 April 2008"]);
    inZone(
      "UTC",
      () =>
        refuses("outside the years", ["9999-12-31T23:59:59-05:00", "0001-01-01T00:00:00+01:00"]),
    );
  });

  it("refuses text that it cannot account for in full", () => {
    refuses("Cannot parse", [
      "",
      " ",
      "0",
      "2008",
      "1.5",
      "4/1",
      "1207073225",
      "April",
      "Tuesday",
      "PM",
      "10000-01-01",
      "1 Apr 2008 PM",
      "1 Apr May 2008",
      "1 2 Apr 2008",
      "4/1.2008",
      "2008-04-01 junk",
      "Marching 1 2008",
      "2008-04-01T18:07:05.",
      "2008-04-01T",
      "2008-04-01T18:07:05+25:00",
      "2008-04-01T18:07:05+01:60",
      "2008-04-01T18:07:05Z+01:00",
      "2008-04-01T18:07:05ZZ",
      "2008-04-01 18:07 18:08",
      "2008-04-01 18:07 IST",
      "2008-04-01-05:00",
      "2008-04-01 18.07",
      "2008-04-01T18:07[Europe/Paris]",
      "2008-04-01\0",
      "1 Apr 2008 18:07 GMT (open",
      "2008-04-01 18:07:05 -",
      "-2008-04-01",
      "2008--04--01",
      "1 Apr -2008",
      "1st Apr 2nd",
      "April 1 at 6",
      "2008-04-01 18:07 EST-0100",
    ]);
    assertEquals(
      assertThrows(() => DateTime.parse("1 Avril 2008"), FormatError, '"Avril" at index 2')
        .position,
      2,
    );
    assertThrows(() => DateTime.parse(new Date()), TypeError);
    assertEquals(DateTime.tryParse(undefined), null);
  });

  it("gives local time for text with a zone, and an unspecified time for the rest", () => {
    inZone("Asia/Kathmandu", () => {
      assertEquals(DateTime.parse(`${SECOND}Z`).toJSON(), "2008-04-01T23:52:05.0000000+05:45");
      assertEquals(DateTime.parse("2008-04-01").kind, Unspecified);
    });
  });

  it("takes order and names from a locale", () => {
    reads(DATE, ["01/04/2008", "1.4.08", "2008-04-01", "2008/4/1", "April 1, 2008"], {
      locale: "en-GB",
    });
    reads(DATE, ["04.01.2008"], { locale: "en-US" });
    reads(DATE, ["1er AVRIL 2008", "mar. 1 avr. 2008", "mardi 1 avr 2008"], { locale: "fr" });
    reads(DATE, ["1 de abril de 2008", "mar 1 abr 2008"], { locale: "es" });
    reads("2008-03-04T00:00:00", ["mar 4 mar 2008", "4 mar 2008"], { locale: "es" });
    reads(DATE, ["1 апреля 2008 г.", "1 Апрель 2008"], { locale: "ru" });
    reads(DATE, ["2008年4月1日", "２００８／４／１", "08/04/01"], { locale: "ja" });
    reads(MINUTE, ["2008年4月1日 午後6:07"], { locale: "ja" });
    reads(MINUTE, ["1.4.2008 18.07"], { locale: "fi" });
    reads(`${SECOND}Z`, ["Tue, 1 Apr 2008 20:07:05 +0200", "1. April 2008 um 20:07:05 +0200"], {
      locale: "de",
    });
    assertThrows(() => DateTime.tryParse(SECOND, { locale: "zz" }), RangeError);
  });

  for (
    const locale of [
      undefined,
      ..."en-US en-GB en-CA de fr fr-CA es ca pt it nl sv fi da pl cs hu bg el tr ru he ar-EG fa hi bn th vi id ja ko zh zh-TW"
        .split(" "),
    ]
  ) {
    it(`reads back every complete format of ${locale ?? "the C locale"}`, () => {
      for (let month = 1; month <= 12; month++) {
        const value = new DateTime(
          month === 1 ? 987 : 2008,
          month,
          month * 2 + 1,
          month * 2 - 2,
          7,
          5,
        );
        for (const letter of "FGNUsudDnoO") {
          const text = value.toString(letter, { locale });
          assertEquals(
            show(DateTime.parse(text, { locale })),
            show("dDnoO".includes(letter) ? value.date : value),
            text,
          );
        }
        for (
          const pattern of [
            "%c",
            "%F %X",
            "%F %r",
            "%A %d %B %Y %T",
            "%a %d %b %Y %T",
            "%Y %Om %Od %OH %OM %OS",
          ]
        ) {
          const text = value.sprintf(pattern, { locale });
          assertEquals(show(DateTime.parseExact(text, pattern, { locale })), show(value), text);
        }
      }
    });
  }

  it("reads back both short dates of Maltese", {
    ignore: Intl.DateTimeFormat.supportedLocalesOf("mt").length === 0,
  }, () => {
    for (const letter of "dD") {
      const text = new DateTime(2009, 5, 11).toString(letter, { locale: "mt" });
      reads("2009-05-11T00:00:00", [text], { locale: "mt" });
    }
  });

  it("reads back both ends of the range", () => {
    for (const value of [DateTime.MinValue, DateTime.MaxValue.date]) {
      for (const letter of "GNsudDno") {
        assertEquals(DateTime.parse(value.toString(letter)).ticks, value.ticks, letter);
      }
    }
  });
});

describe("DateTime.fromJSON", () => {
  it("restores the ticks and the kind", () => {
    for (const zone of ["UTC", "America/New_York", "Asia/Kathmandu"]) {
      inZone(zone, () => {
        for (const ticks of [0n, sample.ticks + 1n, DateTime.MaxValue.ticks]) {
          for (const kind of [Unspecified, Utc, Local]) {
            const copy = DateTime.fromJSON(JSON.parse(JSON.stringify(new DateTime(ticks, kind))));
            assertEquals([copy.ticks, copy.kind], [ticks, kind]);
          }
        }
      });
    }
  });

  it("converts another zone's offset, and takes only ISO 8601", () => {
    assertEquals(show(DateTime.fromJSON("2008-04-01T20:07:05+02:00[Europe/Zurich]")), `${SECOND}Z`);
    assertThrows(() => DateTime.fromJSON("1 April 2008"), FormatError, "not ISO 8601");
    assertThrows(() => DateTime.fromJSON(null), TypeError);
  });
});

describe("DateTime.parseExact", () => {
  it("reads the codes of sprintf", () => {
    for (
      const [text, pattern, expected] of [
        ["20080401180705", "%Y%m%d%H%M%S", SECOND],
        [" 1/4/08  6:07 pm ", "%d/%m/%y %I:%M %p", MINUTE],
        ["TUESDAY apr 1 2008", "%a %B %e %Y", DATE],
        ["2008 092", "%Y %j", DATE],
        ["2008-W14-2", "%G-W%V-%u", DATE],
        ["2008 13 2", "%Y %U %w", DATE],
        ["2008 13 Tue", "%Y %W %a", DATE],
        ["20 08 4", "%C %y %m", DATE],
        ["69", "%y", "1969-01-01T00:00:00"],
        ["68", "%y", "2068-01-01T00:00:00"],
        ["2008-04-01 12 AM", "%F %I %p", DATE],
        ["100% 2008-04-01", "100%% %F", DATE],
        [`${SECOND}.016`, "%FT%T.%N", `${SECOND}.016`],
        ["1207073225", "%s", `${SECOND}Z`],
        [`${SECOND}Z`, "%FT%T%z", `${SECOND}Z`],
        ["2008-04-01 23:52:05+05:45", "%F %T%:z", `${SECOND}Z`],
        ["2008-04-01 14:07:05 EDT", "%F %T %Z", `${SECOND}Z`],
        ["2008-04-01 19:07:05 +0100 IST", "%F %T %z %Z", `${SECOND}Z`],
      ]
    ) assertEquals(show(DateTime.parseExact(text, pattern)), expected, text);
    assertEquals(String(DateTime.parseExact("18:07", "%R").timeOfDay), "18:07:00");
  });

  it("refuses text that does not match, or that disagrees with itself", () => {
    for (
      const [text, pattern, cause] of [
        ["2008-04-01 x", "%F", "the end of the text at index 11"],
        ["2008/04/01", "%F", '"-" at index 4'],
        ["2008-04-", "%F", "a number for %d"],
        ["April 2008", "%B %d %Y", "a space"],
        ["2008-02-30", "%F", "no day 30"],
        ["2007 366", "%Y %j", "2007 has no day 366"],
        ["2008 53 1", "%G %V %u", "no week 53"],
        ["Mon 2008-04-01", "%a %F", "is a Tuesday"],
        ["2008-04-01 093", "%F %j", "%j is 93"],
        ["2008-04-01 May", "%F %b", "two values"],
        ["13:00 PM", "%I:%M %p", "not 1 to 12"],
        ["18 AM", "%H %p", "not before noon"],
        ["18:07 IST", "%R %Z", '"IST"'],
        ["999999999999", "%s", "outside the years"],
        ["0 1", "%Y %j", "the year is 0"],
        ["1207073225 1999", "%s %Y", "%Y is 1999"],
      ]
    ) {
      assertThrows(() => DateTime.parseExact(text, pattern), FormatError, cause, text);
      assertEquals(DateTime.tryParseExact(text, pattern), null);
    }
  });

  it("throws for a bad pattern, even as tryParseExact", () => {
    assertThrows(() => DateTime.tryParseExact("", "%q"), FormatError, "no conversion");
    assertThrows(() => DateTime.parseExact("2008"), TypeError, "pattern");
    assertThrows(() => DateTime.parseExact("平成20年", "%EY", { locale: "ja" }), NotSupportedError);
  });
});

describe("fuzz", () => {
  it("finds no fault in a short run", () => fuzz(1, 1500));
});
