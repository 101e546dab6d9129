// Draws server CPU per datagram as bars.
import { type Outcome, titleOf } from "./report.ts";

const ROW = 22;
const LABELS = 250;
const BARS = 440;
const TOP = 56;

export function chart({ scenario, figures }: Outcome): string {
  const rows = [...figures].sort(([, a], [, b]) => a.cpu - b.cpu);
  const scale = BARS / rows.at(-1)![1].cpu;
  const [width, height] = [LABELS + BARS + 70, TOP + rows.length * ROW + 12];
  const title = `UDP echo: ${titleOf(scenario)}`;
  const bars = rows.flatMap(([name, { cpu }], index) => {
    const y = TOP + index * ROW;
    const length = Math.round(cpu * scale);
    const fill = name.startsWith("Keelson") ? "#1f6feb" : "#8c959f";
    return [
      `<text x="${LABELS - 8}" y="${y + 13}" text-anchor="end">${name}</text>`,
      `<rect x="${LABELS}" y="${y}" width="${length}" height="${ROW - 5}" fill="${fill}"/>`,
      `<text x="${LABELS + length + 6}" y="${y + 13}">${cpu.toFixed(2)}</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" ` +
    'font-family="sans-serif" font-size="13" fill="#1f2328" role="img">',
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="12" y="22" font-size="15" font-weight="bold">${title}</text>`,
    '<text x="12" y="42">Server CPU per datagram, in microseconds. Shorter is better.</text>',
    ...bars,
    "</svg>\n",
  ].join("\n");
}
