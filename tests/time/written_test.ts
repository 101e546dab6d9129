// @ts-nocheck: tests have no type annotations
// Dates as people and other programs write them. The inputs are model-labelled.
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { DateTime, DateTimeKind, FormatError } from "../../time/mod.ts";
import { seededRandom } from "../support/random.ts";
import { reads, refuses, show } from "./parsing.ts";
import { inZone } from "./support.ts";

const DATE = "2019-08-06T00:00:00";
const MINUTE = "2019-08-06T16:45:00";
const SECOND = "2019-08-06T16:45:03";

describe("DateTime.parse of a short year", () => {
  it("takes the day first around a month's name, also where the year comes first", () => {
    for (const locale of ["en-CA", "en-ZA", "sv-SE", "ja-JP", "ko", "zh", "hu", "lt", "th", "fa"]) {
      reads(DATE, ["6-Aug-19", "06-AUG-19", "06/Aug/19", "Aug-06-19"], { locale });
    }
    reads(DATE, ["6 Aug 19", "Aug 6, 19", "06AUG19", "19.08.06"], { locale: "ja" });
    reads(DATE, ["6 augusti 19", "19-08-06"], { locale: "sv" });
    reads(DATE, ["19. augusztus 6."], { locale: "hu" });
  });

  it("refuses one that may be a day or a month", () => {
    refuses("four digits", ["8/6/19", "08/06/19"], { locale: "sv" });
    refuses("four digits", ["06/08/19"], { locale: "en-ZA" });
    refuses("four digits", ["8/6/19", "1年8月6日"], { locale: "ja" });
    refuses("four digits", ["108年8月6日"]);
    refuses("four digits", ["16 Aug 19"], { locale: "hu" });
  });

  it("reads back the first years, which Keelson pads where they come first", () => {
    for (const locale of ["ja", "en-CA", "hu", "fa", "de"]) {
      for (const value of [DateTime.MinValue, new DateTime(8, 6, 19)]) {
        for (const letter of "GdDno") {
          const text = value.toString(letter, { locale });
          assertEquals(DateTime.parse(text, { locale }).ticks, value.ticks, text);
        }
      }
    }
    reads("0001-01-01T00:00:00", ["1/1/1"], { locale: "ja" });
  });
});

describe("DateTime.parse of another calendar", () => {
  it("converts its years", () => {
    reads(DATE, ["6/8/2562", "6 ส.ค. 2562", "6 สิงหาคม พ.ศ. 2562", "6 Aug 2562", "6/8/2019"], {
      locale: "th-TH",
    });
    reads("2020-02-29T00:00:00", ["29/2/2563"], { locale: "th" });
    reads(DATE, ["۱۳۹۸/۵/۱۵", "15 مرداد 1398", "2019/8/6"], { locale: "fa-IR" });
    reads("2019-07-22T00:00:00", ["1398/4/31"], { locale: "fa" });
    reads(DATE, ["5/12/1440"], { locale: "ar-SA" });
    reads(DATE, ["令和元年8月6日", "令和1年8月6日", "R1/8/6"], { locale: "ja" });
    reads("1989-01-07T00:00:00", ["昭和64年1月7日"], { locale: "ja" });
    reads(DATE, ["民國108年8月6日", "108/8/6"], { locale: "zh-TW" });
  });

  it("leaves ISO 8601, and a locale that names the Gregorian calendar, alone", () => {
    reads("2562-08-06T00:00:00", ["2562-08-06"], { locale: "th" });
    reads("2562-08-06T00:00:00", ["6/8/2562"], { locale: "th-u-ca-gregory" });
  });

  it("refuses what it cannot place", () => {
    refuses("Gregorian or of the buddhist", ["6/8/62", "6 ส.ค. 62"], { locale: "th" });
    refuses("not found in the persian", ["1398/12/30", "1398/7/31"], { locale: "fa" });
    refuses("year is missing", ["15 مرداد"], { locale: "fa" });
    refuses("not found in the japanese", ["昭和64年1月8日"], { locale: "ja" });
    assertThrows(
      () => DateTime.parseExact("06/08/2562", "%x", { locale: "th" }),
      FormatError,
      "buddhist",
    );
  });

  it("reads back Keelson's Gregorian text, whatever the year", () => {
    for (const locale of ["th", "fa", "ar-SA", "zh-TW", "ja"]) {
      for (const year of [108, 987, 1398, 1440, 1799, 2019, 2562, 9999]) {
        const value = new DateTime(year, 8, 6);
        for (const letter of year === 2019 ? "GNdDnof" : "GNdDno") {
          const text = value.toString(letter, { locale });
          assertEquals(DateTime.parse(text, { locale }).ticks, value.ticks, text);
        }
        for (const pattern of ["%c", "%x", "%d %B %Y"]) {
          const text = value.sprintf(pattern, { locale });
          assertEquals(DateTime.parseExact(text, pattern, { locale }).ticks, value.ticks, text);
        }
      }
    }
  });
});

describe("DateTime.parse of a zone", () => {
  it("takes no range of times for a time and an offset", () => {
    refuses("range of times", [
      "2019-08-06 08:30-16:45",
      "2019-08-06 08:30-10:00",
      "2019-08-06 08:30-10",
      "2019-08-06 22:00-06:00",
      "2019-08-06 08:30:00-10:00:00",
      "2019-08-06 08:30:00-16:45",
      "2019-08-06 0830-1000",
      "2019-08-06T08:30-16:45",
      "2019-08-06 08:30 -16:45",
      "6 Aug 2019 9:00-5:00 PM",
      "Saturday 10 August 2019 9:00 AM-11:00",
      "6 Aug 2019 08:30-10:00 EST",
    ]);
    refuses("Cannot parse", ["6 Aug 2019 9am-5pm", "6 Aug 2019 8:30 - 10:00", "6 Aug 2019 9h-11h"]);
    reads(`${MINUTE}Z`, [
      "2019-08-06 12:45-04:00",
      "2019-08-06T06:45-10:00",
      "2019-08-06 06:45:00-10:00",
      "2019-08-06 06:45 -10:00",
      "2019-08-06 06:45-1000",
    ]);
  });

  it("gives an abbreviation the meaning that the local zone has for it at that time", () => {
    for (
      const [zone, text, utc] of [
        ["Asia/Shanghai", "Tue Aug  6 16:45:00 CST 2019", "2019-08-06T08:45:00Z"],
        ["Asia/Shanghai", "Sat Aug  6 16:45:00 CDT 1988", "1988-08-06T07:45:00Z"],
        ["Asia/Shanghai", "Tue Aug  6 16:45:00 CDT 2019", "2019-08-06T21:45:00Z"],
        ["Asia/Taipei", "Tue Aug  6 16:45:00 CST 2019", "2019-08-06T08:45:00Z"],
        ["Asia/Singapore", "Tue Aug  6 16:45:00 CST 2019", "2019-08-06T22:45:00Z"],
        ["Asia/Manila", "Tue Aug  6 16:45:00 PST 2019", "2019-08-06T08:45:00Z"],
        ["Asia/Kolkata", "Tue Aug  6 16:45:00 IST 2019", "2019-08-06T11:15:00Z"],
        ["Europe/Dublin", "Tue Aug  6 16:45:00 IST 2019", "2019-08-06T15:45:00Z"],
        ["Europe/Moscow", "Mon Aug  6 16:45:00 MSK 2012", "2012-08-06T12:45:00Z"],
        ["America/Havana", "Sun Nov  3 00:30:00 CDT 2019", "2019-11-03T04:30:00Z"],
        ["America/Havana", "Sun Nov  3 00:30:00 CST 2019", "2019-11-03T05:30:00Z"],
      ]
    ) {
      inZone(zone, () => {
        assertEquals(show(DateTime.parse(text)), utc, `${text} in ${zone}`);
        assertEquals(show(DateTime.parseExact(text, "%a %b %e %T %Z %Y")), utc);
      });
    }
    inZone("Europe/London", () => refuses("no one known offset", ["6 Aug 2019 16:45 IST"]));
  });

  it("reads back the abbreviation that Keelson writes", () => {
    for (const zone of ["Asia/Dubai", "Asia/Dhaka", "Asia/Singapore", "Asia/Kathmandu"]) {
      inZone(zone, () => {
        const value = new DateTime(2019, 8, 6, 16, 45, 0, 0, DateTimeKind.Local);
        assertEquals(DateTime.parse(value.sprintf("%F %T %Z")).toJSON(), value.toJSON(), zone);
      });
    }
  });

  it("lets an offset decide over the name beside it", () => {
    reads(`${SECOND}Z`, [
      "2019-08-07 00:45:03 +0800 CST",
      "2019-08-06 22:15:03 +0530 IST",
      "2019-08-06 19:45:03 +0300 MSK",
      "2019-08-06 20:45:03 +0400 +04",
      "6 Aug 2019 18:45:03 CEST +02:00",
      "7 Aug 2019 00:45:03 CST +0800",
      "7 Aug 2019 00:45:03 CST UTC+8",
      "7 Aug 2019 00:45:03 CST (UTC+8)",
    ]);
    refuses("not expected", [
      "6 Aug 2019 16:45 +0100 +02",
      "6 Aug 2019 16:45 +0100 BC",
      "6 Aug 2019 16:45 +0100 next",
    ]);
  });
});

describe("DateTime.parse of everyday forms", () => {
  it("reads them with no locale", () => {
    reads(SECOND, ["2019-8-6 16:45:3", "20190806164503", "20190806_164503", "20190806-164503"]);
    reads(SECOND, ["2019-08-06_16-45-03", "2019:08:06 16:45:03", "2019年8月6日 16時45分3秒"]);
    reads(MINUTE, ["6 Aug 2019 4.45pm", "4.45 pm on 6 August 2019", "Aug 6, 2019 at 16.45"]);
    reads(MINUTE, ["201908061645", "20190806_1645", "6 Aug 2019 16h45", "8/6/2019 4:45 p. m."]);
    reads(`${SECOND}Z`, [
      "20190806164503Z",
      "20190806184503.0+0200",
      "[06/Aug/2019:12:45:03 -0400]",
    ]);
    // These twelve digits are also 2020-08-06 16:45:03, and the thirteen are milliseconds.
    refuses("Cannot parse", ["200806164503", "1565109903000", "6 Aug 2019 16:45.5", "6 Aug 16.45"]);
  });

  for (
    const [locale, texts] of Object.entries({
      ja: ["2019年8月6日(火) 16時45分", "2019年8月6日 火曜日 午後4時45分", "2019/8/6 火 16:45"],
      ko: ["2019년 8월 6일 오후 4시 45분", "2019년 8월 6일 (화) 16:45", "2019.08.06 오후 4:45"],
      zh: ["2019年8月6号 下午4点45分", "2019 年 8 月 6 日 星期二 16:45"],
      "es-MX": ["06/08/2019 04:45 p. m.", "martes 6 de agosto del 2019 a las 16:45 hrs."],
      da: ["tirsdag d. 6. august 2019 kl. 16.45", "6. august 2019 16.45", "06-08-2019 16.45"],
      fi: ["tiistaina 6. elokuuta 2019 klo 16.45", "klo 16.45 6.8.2019"],
      id: ["Selasa, 6 Agustus 2019 pukul 16.45", "6 Agustus 2019 16.45"],
      de: ["Dienstag, den 6. August 2019, 16:45 Uhr", "am 6.8.2019 um 16.45 Uhr"],
      fr: ["le 6 août 2019 à 16h45", "mardi 6 aout 2019 16 h 45", "16h45 06/08/2019"],
    })
  ) it(`reads them in ${locale}`, () => reads(MINUTE, texts, { locale }));

  it("tells the Korean and Japanese for month and day from Monday and Sunday", () => {
    reads("2019-08-05T00:00:00", ["2019년 8월 5일 월", "2019. 8. 5. (월)"], { locale: "ko" });
    refuses("not a Monday", ["2019년 8월 6일 월요일", "2019/8/6 월"], { locale: "ko" });
    refuses("not a Sunday", ["2019年8月6日(日)"], { locale: "ja" });
    reads("2019-08-06T12:30:00", ["2019年8月6日 午後0時30分"], { locale: "ja" });
  });

  it("takes no day for the minutes of an hour", () => {
    reads("2019-08-06T16:00:00", ["16h 06 août 2019", "6 août 2019 16h"], { locale: "fr" });
  });
});

describe("DateTime.parse of what toLocaleString writes", () => {
  const locales = Intl.DateTimeFormat.supportedLocalesOf(
    ("en-US en-GB en-CA en-ZA en-IN de-DE fr-FR fr-CA es-ES es-MX es-AR pt-BR it-IT nl-NL sv-SE " +
      "da-DK nb-NO fi-FI pl-PL cs-CZ hu-HU lt-LT bg-BG el-GR tr-TR ru-RU uk-UA he-IL ar-EG ar-SA " +
      "fa-IR hi-IN bn-BD th-TH vi-VN id-ID ja-JP ko-KR zh-CN zh-TW zh-SG").split(" "),
  );
  const styles = [
    {},
    ...["short", "medium", "long", "full"].flatMap((dateStyle) =>
      [undefined, "short", "medium"].map((timeStyle) => ({ dateStyle, timeStyle }))
    ),
  ];

  it("is never wrong, and reads at least 95%", () => {
    assert(locales.length >= 30);
    const random = seededRandom(15);
    let [count, read] = [0, 0];
    for (const locale of locales) {
      for (const style of styles) {
        const unit = !style.dateStyle ? 1 : { short: 60, medium: 1 }[style.timeStyle] ?? 86_400;
        for (let round = 0; round < 4; round++, count++) {
          // A year of two digits is one of 1950 to 2049.
          const seconds = Date.UTC(1950) / 1000 + random.below(36_524 * 86_400);
          const date = new Date(Math.floor(seconds / unit) * unit * 1000);
          const text = date.toLocaleString(locale, { ...style, timeZone: "UTC" });
          const value = DateTime.tryParse(text, { locale });
          if (value === null) continue;
          assertEquals(show(value), date.toISOString().slice(0, 19), `${text} in ${locale}`);
          read++;
        }
      }
    }
    assert(read >= 0.95 * count, `${read} of ${count} are read`);
  });
});
