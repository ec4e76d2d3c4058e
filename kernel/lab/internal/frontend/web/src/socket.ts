/** How many bytes of a cell's printed text the page can show and still answer the stop button. */
const textLimit = 500_000;

/** How many messages have come on each kernel connection, by its address. */
const received = new Map<string, number>();

/**
 * A WebSocket that tells the server how much text it can take, and how many of a
 * kernel's messages it has had. Those lost with the last connection then come again.
 */
export class KernelSocket extends WebSocket {
  constructor(url: string | URL, protocols?: string | string[]) {
    const key = url.toString();
    const address = new URL(url);
    if (address.pathname.endsWith('/channels')) {
      address.searchParams.set('received', String(received.get(key) ?? 0));
      address.searchParams.set('text_limit', String(textLimit));
    }
    super(address, protocols);
    this.addEventListener('message', () => received.set(key, (received.get(key) ?? 0) + 1));
  }
}
