/** The fewest letters to add, drop, change or swap to get from one word to the other. */
function slipsBetween(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, changed, swapped ? rows[i - 2][j - 2] + 1 : Infinity);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const MAX_LETTERS = 64;

/** Puts the nearest match, if one is near, before a remedy. */
export function suggesting(typed: string, known: Iterable<string>, remedy: string): string {
  let [nearest, fewest] = ['', Math.min(2, Math.floor(typed.length / 3)) + 1];
  for (const word of typed.length > MAX_LETTERS ? [] : known) {
    if (Math.abs(word.length - typed.length) >= fewest) continue;
    const slips = slipsBetween(typed.toLowerCase(), word.toLowerCase());
    if (slips < fewest) [nearest, fewest] = [word, slips];
  }
  return nearest ? `Did you mean "${nearest}"? ${remedy}`.trim() : remedy;
}
