// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertFalse, assertNotEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { inspect } from "node:util";
import { Color, FormatError } from "../../format/mod.ts";

describe("Color.parse", () => {
  it("reads names in any case, with spaces and underscores", () => {
    for (const text of ["AliceBlue", "aliceblue", "Alice Blue", "ALICE_BLUE", " alice _blue\n"]) {
      const color = Color.parse(text);
      assertEquals([color.name, color.toArgb()], ["AliceBlue", 0xfff0f8ff], text);
    }
  });

  it("knows the names of CSS, .NET and xtd", () => {
    for (
      const [text, name, argb] of [
        ["rebeccapurple", "RebeccaPurple", 0xff663399],
        ["transparent", "Transparent", 0x00ffffff],
        ["cyan", "Cyan", 0xff00ffff],
        ["aqua", "Aqua", 0xff00ffff],
        ["grey", "Gray", 0xff808080],
        ["light slate grey", "LightSlateGray", 0xff778899],
        ["control_text", "ControlText", 0xff000000],
        ["accent", "Accent", 0xff316ac5],
        ["accent_text", "AccentText", 0xffffffff],
        ["text_box", "TextBox", 0xffffffff],
        ["text_box_text", "TextBoxText", 0xff000000],
        ["active_text", "ActiveText", 0xffff0000],
        ["link_text", "LinkText", 0xff0000ff],
        ["visited_text", "VisitedText", 0xff800080],
        ["shadow_text", "ShadowText", 0xff696969],
      ]
    ) assertEquals([Color.parse(text).name, Color.parse(text).toArgb()], [name, argb]);
  });

  it("reads digits, with alpha first", () => {
    for (
      const [text, argb] of [
        ["80FF4001", 0x80ff4001],
        ["00000000", 0],
        ["10203040", 0x10203040],
        ["ff4001", 0xffff4001],
        ["#FF4001", 0xffff4001],
        ["#f4a", 0xffff44aa],
        ["128, 255, 64, 1", 0x80ff4001],
        [" 0,0 , 010,\t255 ", 0x00000aff],
      ]
    ) assertEquals(Color.parse(text).toArgb(), argb, text);
  });

  it("refuses anything else, where tryParse gives null", () => {
    const texts = "|_|reddish|alice-blue|constructor|__proto__|blac\u212a|f00|1234567|123456789|" +
      "0xff0000|ff 00 00|#|#red|#f00f|#ff000080|1,2,3|1,2,3,4,5|1,2,3,256|-1,2,3,4|1.0,2,3,4|1,,3,4|" +
      "rgb(1,2,3)";
    for (const text of texts.split("|")) {
      assertThrows(() => Color.parse(text), FormatError, JSON.stringify(text));
      assertEquals(Color.tryParse(text), null, text);
    }
    assertThrows(() => Color.parse("#ff000080"), FormatError, "AARRGGBB");
    assertThrows(() => Color.parse(0xff0000), TypeError, "not a string");
    assertEquals(Color.tryParse(undefined), null);
  });
});

describe("Color", () => {
  it("is made from 32 bits or from channels", () => {
    const color = Color.fromArgb(0x80ff4001);
    assertEquals([color.a, color.r, color.g, color.b], [128, 255, 64, 1]);
    assertEquals(Color.fromArgb(128, 255, 64, 1).toArgb(), 0x80ff4001);
    assertEquals(Color.fromArgb(255, 64, 1).toArgb(), 0xffff4001);
    assertEquals(Color.fromArgb(-65536).toArgb(), 0xffff0000);
  });

  it("refuses bad channels", () => {
    assertThrows(() => Color.fromArgb(0, 256, 0), RangeError, "g must be");
    assertThrows(() => Color.fromArgb(0.5, 0, 0, 0), RangeError, "a must be");
    assertThrows(() => Color.fromArgb(2 ** 32), RangeError);
    assertThrows(() => Color.fromArgb("red"), TypeError);
    assertThrows(() => Color.fromArgb(1, 2), TypeError);
    assertThrows(() => new Color(1, 2, 3), TypeError, "fromArgb");
  });

  it("compares by channels alone", () => {
    assert(Color.parse("aqua").equals(Color.parse("#0ff")));
    assertFalse(Color.parse("aqua").equals(Color.parse("fe00ffff")));
    assertFalse(Color.parse("aqua").equals("aqua"));
    assertNotEquals(Color.parse("aqua"), Color.parse("red"));
  });

  it("shows its name as text and in JSON", () => {
    const colors = [Color.parse("steel blue"), Color.fromArgb(0xab), Color.parse("#F00")];
    assertEquals(JSON.stringify(colors), '["SteelBlue","000000ab","ffff0000"]');
    assertEquals(colors.join(), "SteelBlue,000000ab,ffff0000");
    assertEquals(inspect(colors[0]), "SteelBlue");
  });

  it("is immutable", () => {
    const color = Color.parse("red");
    for (const key of ["r", "argb", "name"]) assertFalse(Reflect.set(color, key, 0), key);
  });
});
