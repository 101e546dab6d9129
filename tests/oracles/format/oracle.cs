// Answers one tab-separated question a line, with .NET's own formatting and colours.
using System.Drawing;
using System.Globalization;

var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
culture.NumberFormat.CurrencySymbol = "$";
culture.NumberFormat.CurrencyNegativePattern = 1;
culture.NumberFormat.PercentGroupSeparator = "";

using var output = new StreamWriter(Console.OpenStandardOutput());
while (Console.ReadLine() is string line)
{
    var parts = line.Split('\t');
    try
    {
        output.WriteLine(parts[0] switch
        {
            "colors" => string.Join(' ', Enum.GetValues<KnownColor>()
                .Select(Color.FromKnownColor).Select(color => $"{color.Name}={color.ToArgb():x8}")),
            "double" => string.Format(culture, parts[1], double.Parse(parts[2], culture)),
            "long" => string.Format(culture, parts[1], long.Parse(parts[2], culture)),
            _ => string.Format(culture, parts[1], "a", "bc", "{0}"),
        });
    }
    catch (FormatException)
    {
        output.WriteLine("FormatError");
    }
}
