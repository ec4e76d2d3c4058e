/** How many messages have come on each kernel connection, by its address. */
const received = new Map<string, number>();

/**
 * A WebSocket that tells the server how many of a kernel's messages it has had.
 * The server then sends again those that were lost with the last connection.
 */
export class ResumingWebSocket extends WebSocket {
  constructor(url: string | URL, protocols?: string | string[]) {
    const key = url.toString();
    const address = new URL(url);
    if (address.pathname.endsWith('/channels')) {
      address.searchParams.set('received', String(received.get(key) ?? 0));
    }
    super(address, protocols);
    this.addEventListener('message', () => received.set(key, (received.get(key) ?? 0) + 1));
  }
}
