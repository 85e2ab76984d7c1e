/** An early word on how long a long computation will take. */

/** It is given once the work has run this long, if ten times as much is to come. */
const PATIENCE_SECONDS = 2;

function spoken(seconds: number): string {
  const units = Object.entries({ years: 31_557_600, days: 86_400, hours: 3600, minutes: 60 });
  const [unit, size] = units.find(([, size]) => seconds >= 2 * size) ?? ["seconds", 1];
  return `${Math.round(seconds / size)} ${unit}`;
}

/** Returns the function to call with the share of the work that is done. That calls `say` at most once, with the time to come. */
export function forecast(say: (time: string) => void): (share: number) => void {
  const began = performance.now();
  let said = false;
  return (share) => {
    if (said) return;
    const seconds = (performance.now() - began) / 1000;
    const toCome = (seconds * (1 - share)) / share;
    said = seconds >= PATIENCE_SECONDS && toCome >= 10 * PATIENCE_SECONDS;
    if (said) say(spoken(toCome));
  };
}
