// Answers questions about System.Uri, one a line. observe.ts asks Keelson the same ones.
// A question is tab-separated fields in UTF-16 hex, so that lone surrogates survive; an answer is JSON.
#pragma warning disable SYSLIB0013 // EscapeUriString is obsolete, but Keelson has it.
using System.Runtime.InteropServices;
using System.Text;

using var output = new StreamWriter(Console.OpenStandardOutput());
// All input is read first: a caller may write all of it before it reads any answer.
foreach (var line in Console.In.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries))
{
    var fields = line.Split('\t')
        .Select(hex => new string(MemoryMarshal.Cast<byte, char>(Convert.FromHexString(hex))))
        .ToArray();
    var answer = new List<string>();
    void Add(string name, Func<object> read) => answer.Add($"\"{name}\":{Quote(Attempt(read))}");

    Uri Create(string name, Func<Uri> create)
    {
        Uri uri = null;
        Add(name, () => (uri = create()).IsAbsoluteUri ? "absolute" : "relative");
        return uri;
    }

    void Describe(Uri uri)
    {
        Add("toString", uri.ToString);
        if (!uri.IsAbsoluteUri) return;
        Add("absoluteUri", () => uri.AbsoluteUri);
        Add("scheme", () => uri.Scheme);
        Add("userInfo", () => uri.UserInfo);
        Add("host", () => uri.Host);
        Add("hostNameType", () => (int)uri.HostNameType);
        Add("dnsSafeHost", () => uri.DnsSafeHost);
        Add("idnHost", () => uri.IdnHost);
        Add("port", () => uri.Port);
        Add("authority", () => uri.Authority);
        Add("absolutePath", () => uri.AbsolutePath);
        Add("localPath", () => uri.LocalPath);
        Add("segments", () => string.Join(" ", uri.Segments));
        Add("query", () => uri.Query);
        Add("pathAndQuery", () => uri.PathAndQuery);
        Add("fragment", () => uri.Fragment);
        Add("isDefaultPort", () => uri.IsDefaultPort);
        Add("isFile", () => uri.IsFile);
        Add("isLoopback", () => uri.IsLoopback);
        Add("isUnc", () => uri.IsUnc);
        for (var part = 0; part < 4; part++) Add($"getLeftPart{part}", () => uri.GetLeftPart((UriPartial)part));
    }

    switch (fields[0])
    {
        case "parse" when Create("result", () => new Uri(fields[1], (UriKind)int.Parse(fields[2]))) is Uri uri:
            Describe(uri);
            Add("originalString", () => uri.OriginalString);
            Add("isWellFormedOriginalString", () => uri.IsWellFormedOriginalString());
            Add("getComponents", () => uri.GetComponents((UriComponents)int.Parse(fields[3]), (UriFormat)int.Parse(fields[4])));
            break;
        case "combine" when Create("result", () => new Uri(new Uri(fields[1]), fields[2])) is Uri uri:
            Describe(uri);
            break;
        case "relate" when Create("result", () => new Uri(fields[1])) is Uri uri
            && Create("other", () => new Uri(fields[2], UriKind.RelativeOrAbsolute)) is Uri other:
            Add("equals", () => uri.Equals(other));
            Add("isBaseOf", () => uri.IsBaseOf(other));
            Add("makeRelativeUri", () => uri.MakeRelativeUri(other).OriginalString);
            break;
        case "text":
            Add("checkHostName", () => (int)Uri.CheckHostName(fields[1]));
            Add("checkSchemeName", () => Uri.CheckSchemeName(fields[1]));
            Add("escapeDataString", () => Uri.EscapeDataString(fields[1]));
            Add("escapeUriString", () => Uri.EscapeUriString(fields[1]));
            Add("unescapeDataString", () => Uri.UnescapeDataString(fields[1]));
            break;
    }
    output.WriteLine($"{{{string.Join(",", answer)}}}");
}

static string Attempt(Func<object> read)
{
    try
    {
        var value = read();
        return value is bool flag ? (flag ? "true" : "false") : value.ToString();
    }
    catch (Exception error)
    {
        return "!" + error.GetType().Name.Replace("Exception", "Error");
    }
}

static string Quote(string text)
{
    var json = new StringBuilder("\"");
    foreach (var c in text)
    {
        if (c is < ' ' or > '~' or '"' or '\\') json.Append($"\\u{(int)c:x4}");
        else json.Append(c);
    }
    return json.Append('"').ToString();
}
