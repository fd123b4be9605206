// Shortens a text that is too long to show.

/**
 * The two ends of a long text.
 * @param {string} text
 * @param {number} room
 */
export function fold(text, room) {
  if (text.length <= room) return text;
  return `${text.slice(0, room / 2)} … ${(text.length - room).toLocaleString("en")} more … ${text.slice(-room / 2)}`;
}
