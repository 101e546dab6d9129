// Builds a one-file C# program outside the checkout. Shared by benchmark peers and oracles.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

const PROJECT = `<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <UseAppHost>false</UseAppHost>
    <NuGetAudit>false</NuGetAudit>
  </PropertyGroup>
</Project>
`;

/** Builds `source`, unless this text was built before, and gives the command that runs it. */
export function buildDotnet(source: URL): string[] {
  const text = readFileSync(source, "utf8");
  const hash = createHash("sha256").update(PROJECT + text).digest("hex").slice(0, 16);
  const folder = join(tmpdir(), `keelson-dotnet-${process.getuid?.()}-${hash}`);
  const program = join(folder, "out", "Program.dll");
  if (!existsSync(program)) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(join(folder, "Program.cs"), text);
    writeFileSync(join(folder, "Program.csproj"), PROJECT);
    // No package is needed, so the folder itself serves as the only package source.
    const options = ["-c", "Release", "-o", "out", "--source", folder, "--disable-build-servers"];
    const env = { ...process.env, DOTNET_CLI_TELEMETRY_OPTOUT: "1", DOTNET_NOLOGO: "1" };
    execFileSync("dotnet", ["build", ...options], { cwd: folder, env, encoding: "utf8" });
  }
  return ["dotnet", program];
}
