import type { Field } from "../engine.ts";

const WORD_BITS = 32;
/** A narrower box has room for its name only. */
const MIN_BITS_FOR_TEXT = 8;

const widthOf = ({ bits, length }: Field) => bits?.[1] ?? length * 8;

/** Type and length first; the value starts on a row of its own, as in the RFCs' figures. */
function words(parts: Field[]): Field[][] {
  const rows: Field[][] = [];
  let used = WORD_BITS;
  for (const [index, part] of parts.entries()) {
    const startsValue = part.bits && !parts[index - 1]?.bits;
    if (startsValue || used + widthOf(part) > WORD_BITS) {
      rows.push([]);
      used = 0;
    }
    rows.at(-1)?.push(part);
    used += widthOf(part);
  }
  return rows;
}

function digitsOf(part: Field, octets: string[]): string[] {
  const own = octets.slice(part.offset, part.offset + part.length);
  const digits = own.flatMap((octet) => [
    ...Number.parseInt(octet, 16).toString(2).padStart(8, "0"),
  ]);
  const first = part.bits?.[0] ?? 0;
  return digits.slice(first, first + widthOf(part));
}

export function BitFigure({ field, octets }: { field: Field; octets: string[] }) {
  const ruler = Array.from({ length: WORD_BITS }, (_, bit) => bit);
  const summary = field.children.map(({ name, text }) => `${name} ${text}`).join(", ");
  return (
    <div class="bits" role="img" aria-label={summary}>
      <div class="ruler">
        {ruler.map((bit) => (
          <span key={bit}>
            {bit % 10 === 0 ? bit / 10 : ""}
            <br />
            {bit % 10}
          </span>
        ))}
      </div>
      {words(field.children).map((parts, row) => (
        <div key={row} class="word">
          {parts.map((part, place) => (
            <div
              key={place}
              class={
                part.name === "A" && part.value
                  ? "part anomalous"
                  : widthOf(part) > 16
                    ? "part value"
                    : "part"
              }
              style={{ gridColumn: `span ${widthOf(part)}` }}
              title={`${part.name}: ${part.text}`}
            >
              <div class="digits">
                {digitsOf(part, octets).map((digit, bit) => (
                  <span key={bit} class={digit === "1" ? "one" : undefined}>
                    {digit}
                  </span>
                ))}
              </div>
              {part.name}
              {widthOf(part) >= MIN_BITS_FOR_TEXT && <strong> {part.text}</strong>}
            </div>
          ))}
        </div>
      ))}
    </div>
  );
}
